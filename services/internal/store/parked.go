package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Why a message was parked.
const (
	CauseFailed   = "failed"
	CausePanicked = "panicked"
	CauseCrashed  = "crashed"
	// CauseUnreadable is that of a parked message whose own record cannot be read.
	CauseUnreadable = "unreadable"
)

// longestError bounds the text that is kept of a failure, in bytes.
const longestError = 2000

// Parked describes a message that was taken off its work queue because it
// always failed.
type Parked struct {
	ID       uint64    `json:"id,omitempty"`
	Stream   string    `json:"stream" doc:"The stream that it was taken from."`
	Consumer string    `json:"consumer"`
	Subject  string    `json:"subject"`
	Sequence uint64    `json:"sequence" doc:"Its place in that stream."`
	StoredAt time.Time `json:"stored_at"`
	ParkedAt time.Time `json:"parked_at"`
	Cause    string    `json:"cause" enum:"failed,panicked,crashed,unreadable"`
	Error    string    `json:"error" doc:"Its last failure."`
}

// parkedRecord holds the whole message, as a work queue deletes its own copy.
type parkedRecord struct {
	Format int `json:"format"`
	Parked
	Header nats.Header `json:"header,omitempty"`
	Data   []byte      `json:"data"`
}

// park stores a copy of a message, once however often it is called for it.
func (s *Store) park(ctx context.Context, q queue, d *delivery, cause, failure string) error {
	subject := parkedPrefix + d.id
	id, err := s.append(
		ctx,
		subject,
		0,
		parkedRecord{Format: format, Header: d.Headers(), Data: d.Data(), Parked: Parked{
			Stream:   q.stream,
			Consumer: q.name,
			Subject:  d.Subject(),
			Sequence: d.meta.Sequence.Stream,
			StoredAt: d.meta.Timestamp.UTC(),
			ParkedAt: time.Now().UTC(),
			Cause:    cause,
			Error:    failure[:min(len(failure), longestError)],
		}},
	)
	if errors.Is(err, errConflict) {
		var earlier *jetstream.RawStreamMsg
		if earlier, err = s.last(ctx, parkedStream, subject); earlier != nil {
			id = earlier.Sequence
		} else if err == nil {
			err = errConflict // the other write is not readable yet
		}
	}
	if err == nil && q.onParked != nil {
		// The message is safe, so only an outage is worth holding the queue for.
		if err = q.onParked(ctx, d, id); !outage(err) {
			err = nil
		}
	}
	if err != nil {
		return fmt.Errorf("park a message that %s (%s): %w", cause, failure, err)
	}
	s.logger.Error(
		`parked a message that always fails; see "labroute parked list"`,
		"id",
		id,
		"subject",
		d.Subject(),
		"cause",
		cause,
		"error",
		failure,
	)
	s.forgetTries(ctx, d.id)
	return nil
}

// ParkedCount returns how many messages are parked.
func (s *Store) ParkedCount(ctx context.Context) (int, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	stream, err := s.js.Stream(ctx, parkedStream)
	if err != nil {
		return 0, fmt.Errorf("count the parked messages: %w", err)
	}
	return int(stream.CachedInfo().State.Msgs), nil
}

// ListParked returns up to limit parked messages whose ids are above after, the
// oldest first. It is never nil.
func (s *Store) ListParked(ctx context.Context, after uint64, limit int) ([]Parked, error) {
	list := []Parked{}
	for len(list) < limit {
		record, _, err := s.readParked(ctx, after+1, jetstream.WithGetMsgSubject(parkedPrefix+">"))
		if errors.Is(err, ErrNotFound) {
			break
		} else if err != nil {
			return nil, err
		}
		list = append(list, record.Parked)
		after = record.ID
	}
	return list, nil
}

// ParkedMessage returns a parked message and its body, or [ErrNotFound].
func (s *Store) ParkedMessage(ctx context.Context, id uint64) (Parked, []byte, error) {
	record, _, err := s.readParked(ctx, id)
	return record.Parked, record.Data, err
}

// DiscardParked deletes a parked message, or returns [ErrNotFound].
func (s *Store) DiscardParked(ctx context.Context, id uint64) (Parked, error) {
	record, msg, err := s.readParked(ctx, id)
	if err == nil {
		err = s.unpark(ctx, msg)
	}
	if err != nil {
		return Parked{}, err
	}
	if name := msg.Header.Get(objectHeader); name != "" {
		s.dropObject(ctx, name)
	}
	return record.Parked, nil
}

// readParked describes a damaged record too, so that it can be discarded and
// hides no other.
func (s *Store) readParked(
	ctx context.Context,
	id uint64,
	opts ...jetstream.GetMsgOpt,
) (record parkedRecord, msg *jetstream.RawStreamMsg, err error) {
	if id == 0 {
		return record, nil, ErrNotFound
	}
	call, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	msg, err = s.streams[parkedStream].GetMsg(call, id, opts...)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return record, nil, ErrNotFound
	}
	if err == nil {
		err = s.decode(ctx, msg.Header, msg.Data, &record)
	}
	if errors.Is(err, ErrUnreadable) {
		record = parkedRecord{
			Data:   msg.Data,
			Parked: Parked{Subject: msg.Subject, ParkedAt: msg.Time.UTC(), Cause: CauseUnreadable, Error: err.Error()},
		}
	} else if err != nil {
		return record, nil, fmt.Errorf("read parked message %d: %w", id, err)
	}
	record.ID = msg.Sequence
	return record, msg, nil
}

// unpark succeeds if another caller has just done the same.
func (s *Store) unpark(ctx context.Context, msg *jetstream.RawStreamMsg) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	err := s.streams[parkedStream].Purge(
		ctx,
		jetstream.WithPurgeSubject(msg.Subject),
		jetstream.WithPurgeSequence(msg.Sequence+1),
	)
	if err != nil {
		return fmt.Errorf("delete parked message %d: %w", msg.Sequence, err)
	}
	return nil
}

// Queue names the work queue for people: "log" for LABROUTE_LOG.
func (p Parked) Queue() string { return strings.ToLower(strings.TrimPrefix(p.Stream, "LABROUTE_")) }
