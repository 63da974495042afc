// Package parked lets an operator list, replay and discard the messages that work
// queues have parked because they always failed.
package parked

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/store/broker"
)

// Store reads and removes parked messages. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the parked messages on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

// ParkedCount returns how many messages are parked.
func (s *Store) ParkedCount(ctx context.Context) (int, error) {
	info, err := s.conn.StreamInfo(ctx, broker.ParkedStream)
	if err != nil {
		return 0, fmt.Errorf("count the parked messages: %w", err)
	}
	return int(info.State.Msgs), nil
}

// ListParked returns up to limit parked messages whose ids are above after, the
// oldest first. The list is never nil.
func (s *Store) ListParked(ctx context.Context, after uint64, limit int) ([]broker.Parked, error) {
	found := []broker.Parked{}
	orNext := jetstream.WithGetMsgSubject(broker.ParkedPrefix + ">")
	for len(found) < limit {
		record, _, err := s.read(ctx, after+1, orNext)
		if errors.Is(err, broker.ErrNotFound) {
			break
		}
		if err != nil {
			return nil, err
		}
		found = append(found, record.Parked)
		after = record.ID
	}
	return found, nil
}

// ParkedMessage returns a parked message and its body, or [broker.ErrNotFound].
func (s *Store) ParkedMessage(ctx context.Context, id uint64) (broker.Parked, []byte, error) {
	record, _, err := s.read(ctx, id)
	return record.Parked, record.Data, err
}

// DiscardParked deletes a parked message, or returns [broker.ErrNotFound].
func (s *Store) DiscardParked(ctx context.Context, id uint64) (broker.Parked, error) {
	record, msg, err := s.read(ctx, id)
	if err != nil {
		return broker.Parked{}, err
	}
	if err := s.remove(ctx, msg); err != nil {
		return broker.Parked{}, err
	}
	s.conn.FreeObjectOf(ctx, msg.Header)
	return record.Parked, nil
}

// ReplayParked queues a parked message for its handler, and takes it off the list. If
// it still fails it is parked again, under a new id. The error may be [broker.ErrNotFound].
func (s *Store) ReplayParked(ctx context.Context, id uint64) (broker.Parked, error) {
	record, msg, err := s.read(ctx, id)
	if err != nil {
		return broker.Parked{}, err
	}
	if record.Cause == broker.CauseUnreadable {
		return broker.Parked{}, fmt.Errorf("parked message %d: %w", id, broker.ErrUnreadable)
	}
	replay := &nats.Msg{
		Subject: broker.ReplaySubject(record.Stream, record.Consumer),
		Data:    msg.Data,
		Header:  nats.Header{},
	}
	for _, name := range []string{broker.FormatHeader, broker.ObjectHeader} {
		if value := msg.Header.Get(name); value != "" {
			replay.Header.Set(name, value)
		}
	}
	onlyOnce := jetstream.WithMsgID(fmt.Sprint(id, "-", msg.Time.UnixNano()))
	if _, err := s.conn.Publish(ctx, replay, onlyOnce); err != nil {
		return broker.Parked{}, err
	}
	return record.Parked, s.remove(ctx, msg)
}

// read returns a parked message's record, and the stored message that holds it. It
// describes a damaged record too, so that this can be discarded and hides no other.
func (s *Store) read(
	ctx context.Context,
	id uint64,
	options ...jetstream.GetMsgOpt,
) (record broker.ParkedRecord, msg *jetstream.RawStreamMsg, err error) {
	if id == 0 { // ids count from 1
		return record, nil, broker.ErrNotFound
	}
	getCtx, cancel := context.WithTimeout(ctx, broker.CallTimeout)
	defer cancel()
	msg, err = s.conn.Stream(broker.ParkedStream).GetMsg(getCtx, id, options...)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return record, nil, broker.ErrNotFound
	}
	if err == nil {
		err = s.conn.Decode(ctx, msg.Header, msg.Data, &record)
	}
	if errors.Is(err, broker.ErrUnreadable) {
		record = describeDamaged(msg, err)
	} else if err != nil {
		return record, nil, fmt.Errorf("read parked message %d: %w", id, err)
	}
	record.ID = msg.Sequence
	return record, msg, nil
}

func describeDamaged(msg *jetstream.RawStreamMsg, damage error) broker.ParkedRecord {
	return broker.ParkedRecord{
		Data: msg.Data,
		Parked: broker.Parked{
			Subject:  msg.Subject,
			ParkedAt: msg.Time.UTC(),
			Cause:    broker.CauseUnreadable,
			Error:    damage.Error(),
		},
	}
}

// remove purges rather than deletes, so that it succeeds even if another caller has
// just removed the same message.
func (s *Store) remove(ctx context.Context, msg *jetstream.RawStreamMsg) error {
	ctx, cancel := context.WithTimeout(ctx, broker.CallTimeout)
	defer cancel()
	stream := s.conn.Stream(broker.ParkedStream)
	err := stream.Purge(ctx, jetstream.WithPurgeSubject(msg.Subject), jetstream.WithPurgeSequence(msg.Sequence+1))
	if err != nil {
		return fmt.Errorf("delete parked message %d: %w", msg.Sequence, err)
	}
	return nil
}
