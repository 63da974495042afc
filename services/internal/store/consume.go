package store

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
	// ackWait is how long the work of a process that died stays undone.
	ackWait = 5 * time.Second
	// progressEvery is how often a message in hand is reported as in progress.
	progressEvery = time.Second
	// pullWait bounds one wait for work, and so the delay after a pull is lost
	// in a restart of NATS.
	pullWait = 3 * time.Second

	firstRetry = 250 * time.Millisecond
	lastRetry  = time.Minute
)

// queue is a durable consumer that all copies of a service share.
type queue struct {
	stream, name string
	// workers is how many messages this process handles at once.
	workers int
	// inOrder allows one message in hand across all processes.
	inOrder bool
	// filter, if set, is the only subject of the stream that the queue takes.
	filter string
	// onParked, if set, is told of each message that is parked, at least once.
	onParked func(ctx context.Context, d *delivery, id uint64) error
}

type handler func(context.Context, jetstream.Msg, *jetstream.MsgMetadata) error

// consume runs a work queue, and beside it one worker for those of its messages
// that were parked and are replayed.
func (s *Store) consume(ctx context.Context, q queue, handle handler) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, source := range []queue{q, q.replays()} {
		group.Go(func() error { return s.take(ctx, source, func(msg jetstream.Msg) { s.work(ctx, q, msg, handle) }) })
	}
	return group.Wait()
}

// take gives a queue's messages to its workers. A worker holds only the message
// that it works on, so idle processes get the rest.
func (s *Store) take(ctx context.Context, q queue, work func(jetstream.Msg)) error {
	config := jetstream.ConsumerConfig{
		Durable:       q.name,
		FilterSubject: q.filter,
		AckPolicy:     jetstream.AckExplicitPolicy,
		AckWait:       ackWait,
		MaxAckPending: -1,
	}
	if q.inOrder {
		config.MaxAckPending = 1
	}
	var consumer jetstream.Consumer
	for began, tries := time.Now(), 1; consumer == nil; tries++ {
		created, err := s.js.CreateOrUpdateConsumer(ctx, q.stream, config)
		switch {
		case err == nil:
			consumer = created
		case !pause(ctx, firstRetry):
			return nil
		case triedEnough(began, tries) && s.conn.IsConnected():
			return fmt.Errorf("consume %s: %w", q.stream, err)
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	for range q.workers {
		group.Go(func() error {
			for ctx.Err() == nil {
				if msg, err := pull(ctx, consumer); msg != nil {
					work(msg)
				} else if err != nil && pause(ctx, firstRetry) && s.gone(ctx, q) {
					return fmt.Errorf("NATS has lost the stream %s or its consumer; a restart creates them again",
						q.stream)
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// pull waits a while for one message. It returns neither if none came.
func pull(ctx context.Context, consumer jetstream.Consumer) (jetstream.Msg, error) {
	ctx, cancel := context.WithTimeout(ctx, pullWait)
	defer cancel()
	msg, err := consumer.Next(jetstream.FetchContext(ctx))
	if errors.Is(err, nats.ErrTimeout) {
		err = nil
	}
	return msg, err
}

func (s *Store) gone(ctx context.Context, q queue) bool {
	_, err := s.js.Consumer(ctx, q.stream, q.name)
	return errors.Is(err, jetstream.ErrConsumerNotFound) || errors.Is(err, jetstream.ErrStreamNotFound)
}
