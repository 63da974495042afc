package store

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// delivery is a message in hand. A replayed one reads as it did at first, and
// is acknowledged to the queue of replays.
type delivery struct {
	jetstream.Msg
	meta *jetstream.MsgMetadata
	// id is one token of a subject. It is the same on every delivery of this
	// message, and differs for each replay.
	id string
}

// work handles one message. Errors in reporting back are dropped: JetStream
// then delivers the message again, which every handler allows for.
func (s *Store) work(ctx context.Context, q queue, msg jetstream.Msg, handle handler) {
	meta, err := msg.Metadata()
	if err != nil {
		return
	}
	d := &delivery{
		Msg:  msg,
		meta: meta,
		id:   fmt.Sprintf("%s-%d-%d", meta.Stream, meta.Sequence.Stream, meta.Timestamp.UnixNano()),
	}
	stop := reportProgress(msg)
	if meta.Stream == replaysStream {
		err = s.tryReplay(ctx, q, d, handle)
	} else {
		err = s.try(ctx, q, d, handle)
	}
	stop()
	switch {
	case err == nil:
		_ = msg.Ack()
	case ctx.Err() != nil:
		_ = msg.Nak()
	case errors.Is(err, ErrOutdated):
		// Not acknowledged: what took its place may be this message, delivered again.
		_ = msg.NakWithDelay(ackWait)
	default:
		delay := q.retryDelay(meta.NumDelivered, err)
		s.logger.Error(
			"work failed and will be tried again",
			"subject",
			d.Subject(),
			"tries",
			meta.NumDelivered,
			"in",
			delay,
			"error",
			err,
		)
		_ = msg.NakWithDelay(delay)
	}
}

// reportProgress keeps a message from other workers until stop returns.
func reportProgress(msg jetstream.Msg) (stop func()) {
	working, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		for pause(working, progressEvery) {
			_ = msg.InProgress()
		}
	}()
	return func() {
		cancel()
		<-done // or a late report would undo the delay of a retry
	}
}

func (q queue) retryDelay(tries uint64, err error) time.Duration {
	delay := firstRetry << min(tries-1, 10)
	switch {
	case q.inOrder && q.blames(err):
		return firstRetry // the rest wait until it is parked
	case q.callsOut():
		return min(delay, lastRetry)
	}
	return min(delay, ackWait) // drivers should not wait long after an outage has ended
}

// try calls the handler, and parks the message if that has failed or ended the
// process too often. It returns nil if the queue is done with the message.
func (s *Store) try(ctx context.Context, q queue, d *delivery, handle handler) error {
	// A first delivery is not marked, so healthy work costs no write.
	if d.meta.NumDelivered > 1 {
		crashes, end := s.beginTry(ctx, d.id)
		defer end()
		if crashes >= crashesToPark {
			return s.park(
				ctx,
				q,
				d,
				CauseCrashed,
				fmt.Sprintf("%d processes in turn ended while they worked on it", crashes+1),
			)
		}
	}
	err := s.call(ctx, d, handle)
	switch {
	case err == nil && d.meta.NumDelivered > 1:
		s.forgetTries(ctx, d.id)
	case err != nil && ctx.Err() == nil && q.blames(err) && s.failTry(ctx, d.id) >= failuresToPark:
		cause := CauseFailed
		if errors.Is(err, errPanic) {
			cause = CausePanicked
		}
		return s.park(ctx, q, d, cause, err.Error())
	}
	return err
}

// call turns a handler's panic into an error.
func (s *Store) call(ctx context.Context, d *delivery, handle handler) (err error) {
	defer func() {
		if value := recover(); value != nil {
			s.logger.Error("work panicked", "subject", d.Subject(), "panic", value, "stack", string(debug.Stack()))
			err = fmt.Errorf("%w: %v", errPanic, value)
		}
	}()
	return handle(ctx, d.Msg, d.meta)
}
