package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// StreamLoad says how much a stream holds, and how much of that waits to be worked on.
type StreamLoad struct {
	// Name is short: "log" for LABROUTE_LOG.
	Name  string
	Bytes uint64
	// Queue says whether a service works through the stream.
	Queue bool
	// Undone counts the messages that wait or are in hand. Oldest is when the
	// first of them was stored, or zero.
	Undone uint64
	Oldest time.Time
}

// Loads measures every stream, in a few round trips each.
func (s *Store) Loads(ctx context.Context) (loads []StreamLoad, err error) {
	streams, err := Streams(ctx, s.js)
	if err != nil {
		return nil, fmt.Errorf("list the streams: %w", err)
	}
	for _, info := range streams {
		name := info.Config.Name
		_, short, _ := strings.Cut(name, "LABROUTE_")
		load := StreamLoad{Name: strings.ToLower(short), Bytes: info.State.Bytes}
		if info.Config.Retention == jetstream.WorkQueuePolicy {
			load.Queue = true
			load.Undone = info.State.Msgs
			if load.Undone > 0 {
				load.Oldest = info.State.FirstTime
			}
		} else if consumer, ok := followers[name]; ok {
			if err := s.measureFollower(ctx, info, consumer, &load); err != nil {
				return nil, fmt.Errorf("measure %s: %w", name, err)
			}
		}
		loads = append(loads, load)
	}
	return loads, nil
}

// followers names the consumers of the streams that keep what has been worked on.
var followers = map[string]string{logStream: "ingest", plansStream: "publisher", alertsStream: "webhook"}

func (s *Store) measureFollower(ctx context.Context, info *jetstream.StreamInfo, name string, load *StreamLoad) error {
	stream := s.streams[info.Config.Name]
	done := uint64(0)
	switch consumer, err := stream.Consumer(ctx, name); {
	case err == nil:
		state := consumer.CachedInfo()
		load.Undone = state.NumPending + uint64(state.NumAckPending)
		done = state.AckFloor.Stream
	case !errors.Is(err, jetstream.ErrConsumerNotFound):
		return err
	case info.Config.Name == alertsStream:
		return nil // no webhook was ever set
	default:
		load.Undone = info.State.Msgs // its service has never run
	}
	load.Queue = true
	if load.Undone == 0 {
		return nil
	}
	oldest, err := next(ctx, stream, done, ">")
	if oldest != nil {
		load.Oldest = oldest.Time
	}
	return err
}
