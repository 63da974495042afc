package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// replays returns the queue that brings q's parked messages back to its handler.
// They cannot go back on their own stream: a log entry would be stored twice, an
// alert heard twice, and an old plan or instance would replace a newer one.
func (q queue) replays() queue {
	return queue{
		stream:  replaysStream,
		name:    q.stream + "-" + q.name,
		filter:  replaysPrefix + Encode(q.stream) + "." + Encode(q.name),
		workers: 1,
		inOrder: q.inOrder,
	}
}

// ReplayParked queues a parked message for its handler, and takes it off the
// list. If it still fails it is parked again, under a new id. The error may be
// [ErrNotFound].
func (s *Store) ReplayParked(ctx context.Context, id uint64) (Parked, error) {
	record, msg, err := s.readParked(ctx, id)
	if err != nil {
		return Parked{}, err
	}
	if record.Cause == CauseUnreadable {
		return Parked{}, fmt.Errorf("parked message %d: %w", id, ErrUnreadable)
	}
	replay := &nats.Msg{
		Subject: queue{stream: record.Stream, name: record.Consumer}.replays().filter,
		Data:    msg.Data,
		Header:  nats.Header{},
	}
	for _, name := range []string{formatHeader, objectHeader} {
		if value := msg.Header.Get(name); value != "" {
			replay.Header.Set(name, value)
		}
	}
	if _, err := s.publish(ctx, replay, jetstream.WithMsgID(fmt.Sprint(id, "-", msg.Time.UnixNano()))); err != nil {
		return Parked{}, err
	}
	return record.Parked, s.unpark(ctx, msg)
}

// tryReplay is [Store.try] for the message that a replay holds.
func (s *Store) tryReplay(ctx context.Context, q queue, d *delivery, handle handler) error {
	object := d.Headers().Get(objectHeader)
	record := &parkedRecord{}
	if err := s.decode(
		ctx, d.Headers(), d.Data(), record,
	); errors.Is(err, errObjectGone) &&
		d.meta.NumDelivered > failuresToPark {
		return nil // it was discarded too, or this replay is done already
	} else if err != nil {
		return err
	}
	meta := *d.meta
	meta.Stream, meta.Consumer, meta.Sequence.Stream, meta.Timestamp = record.Stream, record.Consumer, record.Sequence, record.StoredAt
	d.Msg = replayed{d.Msg, record}
	d.meta = &meta
	err := s.try(ctx, q, d, handle)
	if err == nil && object != "" {
		s.dropObject(ctx, object)
	}
	return err
}

// replayed reads as the message that was parked.
type replayed struct {
	jetstream.Msg
	record *parkedRecord
}

func (r replayed) Subject() string      { return r.record.Subject }
func (r replayed) Headers() nats.Header { return r.record.Header }
func (r replayed) Data() []byte         { return r.record.Data }
