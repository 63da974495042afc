package broker

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// EmptySubject is the sequence to give [Conn.Append] for a subject that must have no
// message yet. JetStream counts sequences from 1.
const EmptySubject uint64 = 0

// Publish stores msg and returns its sequence. If an expectation among the options
// does not hold, the error is [ErrConflict].
func (c *Conn) Publish(ctx context.Context, msg *nats.Msg, options ...jetstream.PublishOpt) (uint64, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	ack, err := c.JetStream.PublishMsg(ctx, msg, options...)
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		code := refusal.ErrorCode
		if code == jetstream.JSErrCodeStreamWrongLastSequence ||
			code == jetstream.JSErrCodeStreamWrongLastSequenceConstant {
			return 0, ErrConflict
		}
	}
	if err != nil {
		return 0, fmt.Errorf("write %s: %w", msg.Subject, err)
	}
	return ack.Sequence, nil
}

// Put encodes value and publishes it.
func (c *Conn) Put(ctx context.Context, subject string, value any, options ...jetstream.PublishOpt) (uint64, error) {
	msg, err := c.Encode(ctx, subject, value)
	if err != nil {
		return 0, err
	}
	return c.Publish(ctx, msg, options...)
}

// Append stores value if the subject's last message is still the one at the
// sequence after. Otherwise the error is [ErrConflict].
func (c *Conn) Append(ctx context.Context, subject string, after uint64, value any) (uint64, error) {
	return c.Put(ctx, subject, value, jetstream.WithExpectLastSequencePerSubject(after))
}

// Replace stores msg if old is still its subject's last message, and then frees old's
// object. A nil old stands for an empty subject. Otherwise the error is [ErrConflict].
func (c *Conn) Replace(ctx context.Context, old *jetstream.RawStreamMsg, msg *nats.Msg) error {
	if old == nil {
		old = &jetstream.RawStreamMsg{Sequence: EmptySubject}
	}
	if _, err := c.Publish(ctx, msg, jetstream.WithExpectLastSequencePerSubject(old.Sequence)); err != nil {
		return err
	}
	c.FreeObjectOf(ctx, old.Header)
	return nil
}

// RetryOnConflict runs a read followed by a write until it returns anything but
// [ErrConflict]. It waits a short random time between attempts.
func RetryOnConflict(ctx context.Context, attempt func() error) error {
	const maxWait = 20 * time.Millisecond
	for wait := time.Millisecond; ; wait = min(2*wait, maxWait) {
		if err := attempt(); !errors.Is(err, ErrConflict) {
			return err
		}
		if !Sleep(ctx, rand.N(wait)) {
			return ctx.Err()
		}
	}
}
