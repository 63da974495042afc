package broker

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// progressInterval is how often a message in hand is reported as in progress.
const progressInterval = time.Second

// work handles one message, and tells JetStream how that went. Errors in telling it
// are dropped. JetStream then delivers the message again, which every handler allows for.
func (c *Conn) work(ctx context.Context, q WorkQueue, msg jetstream.Msg, handle Handler) {
	meta, err := msg.Metadata()
	if err != nil {
		return
	}
	d := &Delivery{
		Msg:  msg,
		Meta: meta,
		id:   fmt.Sprintf("%s-%d-%d", meta.Stream, meta.Sequence.Stream, meta.Timestamp.UnixNano()),
	}
	stopReporting := reportProgress(msg)
	if meta.Stream == ReplaysStream {
		err = c.tryReplay(ctx, q, d, handle)
	} else {
		err = c.try(ctx, q, d, handle)
	}
	stopReporting()

	switch {
	case err == nil:
		_ = msg.Ack()
	case ctx.Err() != nil:
		_ = msg.Nak()
	case errors.Is(err, ErrOutdated):
		// It is not acknowledged, because the work that took its place may be this
		// same message, delivered again.
		_ = msg.NakWithDelay(AckWait)
	default:
		delay := q.retryDelay(meta.NumDelivered, err)
		c.Logger.Error("work failed and will be tried again",
			"subject", d.Subject(), "tries", meta.NumDelivered, "in", delay, "error", err)
		_ = msg.NakWithDelay(delay)
	}
}

// reportProgress keeps a message from other workers until stop returns.
func reportProgress(msg jetstream.Msg) (stop func()) {
	working, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		for Sleep(working, progressInterval) {
			_ = msg.InProgress()
		}
	}()
	return func() {
		cancel()
		<-done // a late report would undo the delay of a retry
	}
}

// retryDelay is how long a message waits after its handler has returned err. It
// doubles with each try, up to a limit.
func (q WorkQueue) retryDelay(tries uint64, err error) time.Duration {
	doubled := minRetryDelay << min(tries-1, 10)
	switch {
	case q.InOrder && q.countsTowardsParking(err):
		return minRetryDelay // all other messages wait until this one is parked
	case q.CallsOut:
		return min(doubled, maxRetryDelay)
	default:
		return min(doubled, AckWait) // drivers should not wait long after an outage has ended
	}
}

// try calls the handler, and parks the message if that has failed or ended the
// process too often. It returns nil if the queue is done with the message.
func (c *Conn) try(ctx context.Context, q WorkQueue, d *Delivery, handle Handler) error {
	// A first delivery is not marked, so healthy work costs no write.
	redelivered := d.Meta.NumDelivered > 1
	if redelivered {
		crashes, endTry := c.beginTry(ctx, d.id)
		defer endTry()
		if crashes >= crashesToPark {
			failure := fmt.Sprintf("%d processes in turn ended while they worked on it", crashes+1)
			return c.park(ctx, q, d, CauseCrashed, failure)
		}
	}

	err := c.callHandler(ctx, d, handle)
	if err == nil {
		if redelivered {
			c.forgetTries(ctx, d.id)
		}
		return nil
	}
	if ctx.Err() != nil || !q.countsTowardsParking(err) {
		return err
	}
	if failures := c.recordFailure(ctx, d.id); failures < failuresToPark {
		return err
	}
	cause := CauseFailed
	if errors.Is(err, errPanic) {
		cause = CausePanicked
	}
	return c.park(ctx, q, d, cause, err.Error())
}

// callHandler turns a handler's panic into an error.
func (c *Conn) callHandler(ctx context.Context, d *Delivery, handle Handler) (err error) {
	defer func() {
		if value := recover(); value != nil {
			c.Logger.Error("work panicked", "subject", d.Subject(), "panic", value, "stack", string(debug.Stack()))
			err = fmt.Errorf("%w: %v", errPanic, value)
		}
	}()
	return handle(ctx, d)
}
