package broker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

const (
	// AckWait is how long the work of a process that died stays undone.
	AckWait = 5 * time.Second
	// pullWait bounds one wait for work. It is therefore also the delay after a pull
	// is lost in a restart of NATS.
	pullWait = 3 * time.Second

	minRetryDelay = 250 * time.Millisecond
	maxRetryDelay = time.Minute
)

// WorkQueue describes a durable consumer that all copies of a service share.
type WorkQueue struct {
	Stream   string
	Consumer string
	// Workers is how many messages this process handles at once.
	Workers int
	// InOrder allows only one message in hand across all processes.
	InOrder bool
	// CallsOut says that the handler calls another system. Its errors then park
	// nothing, and it decides for itself when to give up on that system.
	CallsOut bool
	// OnParked, if set, is told of each message that is parked, at least once.
	OnParked func(ctx context.Context, d *Delivery, parkedID uint64) error

	// filter, if set, is the only subject of the stream that the queue takes.
	filter string
}

// Delivery is a message in hand. A replayed message reads as it did at first, but is
// acknowledged to the queue of replays.
type Delivery struct {
	jetstream.Msg
	Meta *jetstream.MsgMetadata

	// id is one token of a subject. It is the same on every delivery of this
	// message, and differs for each replay.
	id string
}

// Handler does the work of one message. It must be safe to call twice with the same one.
type Handler func(context.Context, *Delivery) error

// Consume runs a work queue, which gives each message to one process at least once.
//
// A message whose handler fails comes back after a growing delay, or at once if the
// context had ended. A message that always fails is parked. One extra worker takes the
// parked messages that an operator replays. A handler that gives way to newer work
// returns [ErrOutdated], which does not count as a failure.
//
// Consume returns nil when ctx has ended and every handler has returned. It returns
// an error if its stream has been deleted.
func (c *Conn) Consume(ctx context.Context, q WorkQueue, handle Handler) error {
	group, ctx := errgroup.WithContext(ctx)
	work := func(msg jetstream.Msg) { c.work(ctx, q, msg, handle) }
	group.Go(func() error { return c.runWorkers(ctx, q, work) })
	group.Go(func() error { return c.runWorkers(ctx, q.replays(), work) })
	return group.Wait()
}

// runWorkers gives a queue's messages to its workers. A worker holds only the
// message that it works on, so idle processes get the rest.
func (c *Conn) runWorkers(ctx context.Context, q WorkQueue, work func(jetstream.Msg)) error {
	consumer, err := c.createConsumer(ctx, q)
	if err != nil || consumer == nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	for range q.Workers {
		group.Go(func() error { return c.runWorker(ctx, q, consumer, work) })
	}
	return group.Wait()
}

// createConsumer keeps trying while NATS starts or is away. It returns neither a
// consumer nor an error if ctx ends first.
func (c *Conn) createConsumer(ctx context.Context, q WorkQueue) (jetstream.Consumer, error) {
	const unlimited = -1
	config := jetstream.ConsumerConfig{
		Durable:       q.Consumer,
		FilterSubject: q.filter,
		AckPolicy:     jetstream.AckExplicitPolicy,
		AckWait:       AckWait,
		MaxAckPending: unlimited,
	}
	if q.InOrder {
		config.MaxAckPending = 1
	}
	began := time.Now()
	for tries := 1; ; tries++ {
		consumer, err := c.JetStream.CreateOrUpdateConsumer(ctx, q.Stream, config)
		if err == nil {
			return consumer, nil
		}
		if !Sleep(ctx, minRetryDelay) {
			return nil, nil
		}
		if triedEnough(began, tries) && c.NATS.IsConnected() {
			return nil, fmt.Errorf("consume %s: %w", q.Stream, err)
		}
	}
}

func (c *Conn) runWorker(ctx context.Context, q WorkQueue, from jetstream.Consumer, work func(jetstream.Msg)) error {
	for ctx.Err() == nil {
		msg, err := pull(ctx, from)
		if msg != nil {
			work(msg)
			continue
		}
		if err != nil && Sleep(ctx, minRetryDelay) && c.isDeleted(ctx, q) {
			return fmt.Errorf("NATS has lost the stream %s or its consumer; a restart creates them again", q.Stream)
		}
	}
	return nil
}

// pull waits a while for one message. If none comes, it returns nil and no error.
func pull(ctx context.Context, consumer jetstream.Consumer) (jetstream.Msg, error) {
	ctx, cancel := context.WithTimeout(ctx, pullWait)
	defer cancel()
	msg, err := consumer.Next(jetstream.FetchContext(ctx))
	if errors.Is(err, nats.ErrTimeout) {
		err = nil
	}
	return msg, err
}

// isDeleted reports whether a queue's stream or consumer no longer exists.
func (c *Conn) isDeleted(ctx context.Context, q WorkQueue) bool {
	_, err := c.JetStream.Consumer(ctx, q.Stream, q.Consumer)
	return errors.Is(err, jetstream.ErrConsumerNotFound) || errors.Is(err, jetstream.ErrStreamNotFound)
}
