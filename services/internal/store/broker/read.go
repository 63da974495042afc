package broker

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// Last returns a subject's last message, or nil if it has none.
func (c *Conn) Last(ctx context.Context, stream, subject string) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	msg, err := c.streams[stream].GetLastMsgForSubject(ctx, subject)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", subject, err)
	}
	return msg, nil
}

// DecodeLast decodes a subject's last message and returns it, or nil if it has none.
func (c *Conn) DecodeLast(ctx context.Context, stream, subject string, into any) (*jetstream.RawStreamMsg, error) {
	var failed *jetstream.RawStreamMsg
	for {
		msg, err := c.Last(ctx, stream, subject)
		if err != nil || msg == nil {
			return nil, err
		}
		err = c.Decode(ctx, msg.Header, msg.Data, into)
		if err == nil {
			return msg, nil
		}
		failedTwice := failed != nil && failed.Sequence == msg.Sequence
		if failedTwice || msg.Header.Get(ObjectHeader) == "" {
			return nil, fmt.Errorf("read %s: %w", subject, err)
		}
		// A newer message may have freed this one's object, so look again.
		failed = msg
	}
}

// LogMessage returns the message at a position of the log. If that is gone, or is
// not on subject, the error is [ErrUnreadable].
func (c *Conn) LogMessage(ctx context.Context, subject string, position uint64) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	msg, err := c.streams[LogStream].GetMsg(ctx, position)
	if errors.Is(err, jetstream.ErrMsgNotFound) || err == nil && msg.Subject != subject {
		err = fmt.Errorf("%w: entry %d is gone", ErrUnreadable, position)
	}
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", subject, err)
	}
	return msg, nil
}

// Next returns the first message beyond the sequence after that matches filter, or
// nil if there is none.
func Next(ctx context.Context, stream jetstream.Stream, after uint64, filter string) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	msg, err := stream.GetMsg(ctx, after+1, jetstream.WithGetMsgSubject(filter))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	return msg, err
}
