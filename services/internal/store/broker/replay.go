package broker

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// ReplaySubject is where a [ParkedRecord] is sent to bring its message back to the
// handler of a work queue.
//
// The message cannot go back on its own stream. A log entry would be stored twice, an
// alert would be heard twice, and an old plan or instance would replace a newer one.
func ReplaySubject(stream, consumer string) string {
	return replaysPrefix + Escape(stream) + "." + Escape(consumer)
}

// replays returns the queue that takes q's [ReplaySubject].
func (q WorkQueue) replays() WorkQueue {
	return WorkQueue{
		Stream:   ReplaysStream,
		Consumer: q.Stream + "-" + q.Consumer,
		Workers:  1,
		InOrder:  q.InOrder,
		filter:   ReplaySubject(q.Stream, q.Consumer),
	}
}

// tryReplay makes d read as the parked message that it holds, and tries that.
func (c *Conn) tryReplay(ctx context.Context, q WorkQueue, d *Delivery, handle Handler) error {
	replayHeader := d.Headers()
	record := &ParkedRecord{}
	err := c.Decode(ctx, replayHeader, d.Data(), record)
	if errors.Is(err, ErrObjectGone) && d.Meta.NumDelivered > failuresToPark {
		return nil // the message was also discarded, or this replay is done already
	}
	if err != nil {
		return err
	}

	meta := *d.Meta
	meta.Stream = record.Stream
	meta.Consumer = record.Consumer
	meta.Sequence.Stream = record.Sequence
	meta.Timestamp = record.StoredAt
	d.Meta = &meta
	d.Msg = replayedMsg{Msg: d.Msg, record: record}

	if err := c.try(ctx, q, d, handle); err != nil {
		return err
	}
	c.FreeObjectOf(ctx, replayHeader)
	return nil
}

// replayedMsg reads as the message that was parked.
type replayedMsg struct {
	jetstream.Msg
	record *ParkedRecord
}

func (r replayedMsg) Subject() string      { return r.record.Subject }
func (r replayedMsg) Headers() nats.Header { return r.record.Header }
func (r replayedMsg) Data() []byte         { return r.record.Data }
