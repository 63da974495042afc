package health

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/store/broker"
)

// StreamLoad says how much a stream holds, and how much of that waits to be worked on.
type StreamLoad struct {
	// Name is the stream's [broker.ShortName].
	Name  string
	Bytes uint64
	// IsQueue says whether a service works through the stream.
	IsQueue bool
	// Pending counts the messages that wait or are in hand.
	Pending uint64
	// Oldest is when the first pending message was stored. It is zero if there is none.
	Oldest time.Time
}

// consumerOf names the consumer of each stream that keeps its messages after they
// have been worked on.
var consumerOf = map[string]string{
	broker.LogStream:    broker.IngestConsumer,
	broker.PlansStream:  broker.PublisherConsumer,
	broker.AlertsStream: broker.WebhookConsumer,
}

// Loads measures every stream, in a few round trips each.
func (c *Checker) Loads(ctx context.Context) ([]StreamLoad, error) {
	streams, err := broker.Streams(ctx, c.conn.JetStream)
	if err != nil {
		return nil, fmt.Errorf("list the streams: %w", err)
	}
	var loads []StreamLoad
	for _, info := range streams {
		load, err := c.measure(ctx, info)
		if err != nil {
			return nil, fmt.Errorf("measure %s: %w", info.Config.Name, err)
		}
		loads = append(loads, load)
	}
	return loads, nil
}

func (c *Checker) measure(ctx context.Context, info *jetstream.StreamInfo) (StreamLoad, error) {
	name := info.Config.Name
	load := StreamLoad{Name: broker.ShortName(name), Bytes: info.State.Bytes}
	if info.Config.Retention == jetstream.WorkQueuePolicy {
		// Such a stream holds only what is pending.
		load.IsQueue = true
		load.Pending = info.State.Msgs
		if load.Pending > 0 {
			load.Oldest = info.State.FirstTime
		}
		return load, nil
	}
	consumerName, isConsumed := consumerOf[name]
	if !isConsumed {
		return load, nil
	}

	var doneUpTo uint64
	stream := c.conn.Stream(name)
	consumer, err := stream.Consumer(ctx, consumerName)
	switch {
	case err == nil:
		state := consumer.CachedInfo()
		load.Pending = state.NumPending + uint64(state.NumAckPending)
		doneUpTo = state.AckFloor.Stream
	case !errors.Is(err, jetstream.ErrConsumerNotFound):
		return load, err
	case name == broker.AlertsStream:
		return load, nil // no webhook was ever set
	default:
		load.Pending = info.State.Msgs // its service has never run
	}
	load.IsQueue = true
	if load.Pending == 0 {
		return load, nil
	}
	oldest, err := broker.Next(ctx, stream, doneUpTo, ">")
	if oldest != nil {
		load.Oldest = oldest.Time
	}
	return load, err
}
