package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// format is the version of every stored message that this release writes, and
// the only one that it reads.
const format = 1

const (
	formatHeader   = "Labroute-Format"
	objectHeader   = "Labroute-Object"
	revisionHeader = "Labroute-Revision"

	// headerRoom is kept free in a message for its headers and subject.
	headerRoom = 8 << 10
	maxInline  = 1<<20 - headerRoom
)

var (
	// ErrUnreadable means that a stored message is damaged or was written by a
	// newer release. Trying again will not help.
	ErrUnreadable = errors.New("stored data is unreadable")

	// errConflict means that another writer came first.
	errConflict = errors.New("another writer came first")
)

// encode makes a message of value. One too big for NATS goes to the object
// store, and the message names it.
func (s *Store) encode(ctx context.Context, subject string, value any) (*nats.Msg, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	msg := &nats.Msg{Subject: subject, Data: data, Header: nats.Header{formatHeader: {strconv.Itoa(format)}}}
	if int64(len(data)) > min(maxInline, s.conn.MaxPayload()-headerRoom) {
		name, err := s.putObject(ctx, data)
		if err != nil {
			return nil, err
		}
		msg.Header.Set(objectHeader, name)
		msg.Data = fmt.Appendf(nil, `{"format":%d,"object":%q}`, format, name)
	}
	return msg, nil
}

// body returns the JSON that encode was given.
func (s *Store) body(ctx context.Context, header nats.Header, data []byte) ([]byte, error) {
	if got := header.Get(formatHeader); got != strconv.Itoa(format) {
		return nil, fmt.Errorf("%w: its format is %q and this release reads %d", ErrUnreadable, got, format)
	}
	if name := header.Get(objectHeader); name != "" {
		return s.object(ctx, name)
	}
	return data, nil
}

func (s *Store) decode(ctx context.Context, header nats.Header, data []byte, into any) error {
	data, err := s.body(ctx, header, data)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return nil
}

// publish stores msg and returns its sequence. A failed expectation is
// errConflict.
func (s *Store) publish(ctx context.Context, msg *nats.Msg, opts ...jetstream.PublishOpt) (uint64, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	ack, err := s.js.PublishMsg(ctx, msg, opts...)
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		code := refusal.ErrorCode
		if code == jetstream.JSErrCodeStreamWrongLastSequence ||
			code == jetstream.JSErrCodeStreamWrongLastSequenceConstant {
			return 0, errConflict
		}
	}
	if err != nil {
		return 0, fmt.Errorf("write %s: %w", msg.Subject, err)
	}
	return ack.Sequence, nil
}

// append stores value if the subject's last message is still the one at
// sequence after, where 0 means that it has none.
func (s *Store) append(ctx context.Context, subject string, after uint64, value any) (uint64, error) {
	msg, err := s.encode(ctx, subject, value)
	if err != nil {
		return 0, err
	}
	return s.publish(ctx, msg, jetstream.WithExpectLastSequencePerSubject(after))
}

// replace stores msg if old, which may be nil, is still the subject's last
// message. It then frees old's object.
func (s *Store) replace(ctx context.Context, old *jetstream.RawStreamMsg, msg *nats.Msg) error {
	if old == nil {
		old = &jetstream.RawStreamMsg{}
	}
	if _, err := s.publish(ctx, msg, jetstream.WithExpectLastSequencePerSubject(old.Sequence)); err != nil {
		return err
	}
	if name := old.Header.Get(objectHeader); name != "" {
		s.dropObject(ctx, name)
	}
	return nil
}

// last returns a subject's last message, or nil if it has none.
func (s *Store) last(ctx context.Context, stream, subject string) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	msg, err := s.streams[stream].GetLastMsgForSubject(ctx, subject)
	if err != nil && !errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, fmt.Errorf("read %s: %w", subject, err)
	}
	return msg, nil
}

// newest decodes a subject's last message and returns it, or nil if it has none.
func (s *Store) newest(ctx context.Context, stream, subject string, into any) (*jetstream.RawStreamMsg, error) {
	for tried := uint64(0); ; {
		msg, err := s.last(ctx, stream, subject)
		if err != nil || msg == nil {
			return nil, err
		}
		err = s.decode(ctx, msg.Header, msg.Data, into)
		if err == nil {
			return msg, nil
		}
		if msg.Sequence == tried || msg.Header.Get(objectHeader) == "" {
			return nil, fmt.Errorf("read %s: %w", subject, err)
		}
		tried = msg.Sequence // its object may have been freed by a newer message
	}
}

// logged returns the message at a position of the log, which must be on subject.
func (s *Store) logged(ctx context.Context, subject string, position uint64) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	msg, err := s.streams[logStream].GetMsg(ctx, position)
	if errors.Is(err, jetstream.ErrMsgNotFound) || err == nil && msg.Subject != subject {
		err = fmt.Errorf("%w: entry %d is gone", ErrUnreadable, position)
	}
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", subject, err)
	}
	return msg, nil
}

// retry runs a read-then-write until it wins its compare-and-set.
func retry(ctx context.Context, attempt func() error) error {
	for wait := time.Millisecond; ; wait = min(2*wait, 20*time.Millisecond) {
		if err := attempt(); !errors.Is(err, errConflict) {
			return err
		}
		if !pause(ctx, rand.N(wait)) {
			return ctx.Err()
		}
	}
}
