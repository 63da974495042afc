package store

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
)

const ingestConsumer = "ingest"

// cachedDay is a day folded as far as this process has read it.
type cachedDay struct {
	turn  chan struct{} // holds a token while the day is in use
	day   ledger.Day
	tally tally
}

// emptyDayBytes is the weight in the cache of a day with no entries.
const emptyDayBytes = 4 << 10

func (c *cachedDay) reset() { c.day, c.tally = ledger.Day{}, tally{} }

func (c *cachedDay) apply(position uint64, entry *ledger.Entry) error {
	err := c.day.Apply(position, entry)
	if err == nil {
		c.tally.add(entry)
	}
	return err
}

// ReadDay calls read with the day as it stands in the log. A day with no
// entries is empty, not an error. The day must not be changed or kept, and read
// must not call ReadDay or UpdateDay.
func (s *Store) ReadDay(ctx context.Context, key Key, read func(*ledger.Day) error) error {
	_, err := s.UpdateDay(ctx, key, func(d *ledger.Day) (*ledger.Entry, error) { return nil, read(d) })
	return err
}

// UpdateDay appends the entry that decide returns, unless that is nil, and
// returns the day's revision. If another process wrote first, decide is called
// again with the newer day. Its error is returned as it is. The rules of
// [Store.ReadDay] apply to decide. An entry past a limit is a [FullError].
func (s *Store) UpdateDay(
	ctx context.Context,
	key Key,
	decide func(*ledger.Day) (*ledger.Entry, error),
) (uint64, error) {
	cached := s.days.keep(key, &cachedDay{turn: make(chan struct{}, 1)}, emptyDayBytes)
	select {
	case cached.turn <- struct{}{}:
		defer func() { <-cached.turn }()
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	d := &cached.day
	subject := key.subject(logPrefix)
	defer func() { s.days.weigh(key, emptyDayBytes+cached.tally.bytes) }()
	err := retry(ctx, func() error {
		if err := s.catchUp(ctx, subject, cached); err != nil {
			return err
		}
		entry, err := decide(d)
		if entry == nil || err != nil {
			return err
		}
		if err := cached.tally.admit(entry, d.Planned); err != nil {
			return err
		}
		entry.Format = format
		entry.Previous = d.Head
		position, err := s.append(ctx, subject, d.Head, entry)
		if err != nil {
			return err
		}
		return cached.apply(position, entry)
	})
	return d.Revision, err
}

// catchUp folds into a day the entries that it has not seen. It follows their
// links back from the last, so a hole in the log is an error and never a day
// with fewer requests.
func (s *Store) catchUp(ctx context.Context, subject string, cached *cachedDay) error {
	d := &cached.day
	msg, err := s.last(ctx, logStream, subject)
	if err != nil {
		return err
	}
	if msg == nil || msg.Sequence < d.Head {
		cached.reset() // an operator purged the day
	}
	type positioned struct {
		position uint64
		entry    *ledger.Entry
	}
	var unseen []positioned
	for msg != nil && msg.Sequence != d.Head {
		entry := &ledger.Entry{}
		if err := s.decode(ctx, msg.Header, msg.Data, entry); err != nil {
			return fmt.Errorf("read %s: %w", subject, err)
		}
		unseen = append(unseen, positioned{msg.Sequence, entry})
		if entry.Previous < d.Head {
			cached.reset() // purged and begun again
		}
		if entry.Previous == d.Head || entry.Previous >= msg.Sequence {
			break
		}
		if msg, err = s.logged(ctx, subject, entry.Previous); err != nil {
			return err
		}
	}
	for _, e := range slices.Backward(unseen) {
		if err := cached.apply(e.position, e.entry); err != nil {
			return fmt.Errorf("%w: %s: %w", ErrUnreadable, subject, err)
		}
	}
	return nil
}

// Dates lists, in order, the dates on which a network has a log.
func (s *Store) Dates(ctx context.Context, network string) ([]string, error) {
	dates, err := s.children(ctx, logStream, logPrefix+Encode(network))
	return slices.DeleteFunc(dates, func(date string) bool { return date == networkToken }), err
}

// LastWritten returns when a day's last entry was stored, without folding the
// day. It is the zero time for a day with no entries.
func (s *Store) LastWritten(ctx context.Context, key Key) (time.Time, error) {
	msg, err := s.last(ctx, logStream, key.subject(logPrefix))
	if msg == nil {
		return time.Time{}, err
	}
	return msg.Time, nil
}

// Change tells of one write to the log.
type Change struct {
	// Key has an empty Date if the network itself was edited.
	Key      Key
	Position uint64
}

// ConsumeChanges calls handle for every write to the log, whichever process
// made it and however long ago. It is a work queue, as the package
// describes.
func (s *Store) ConsumeChanges(ctx context.Context, handle func(context.Context, Change) error) error {
	q := queue{stream: logStream, name: ingestConsumer, workers: 4}
	return s.consume(ctx, q, func(ctx context.Context, msg jetstream.Msg, meta *jetstream.MsgMetadata) error {
		key, ok := parseKey(msg.Subject(), logPrefix)
		if !ok {
			return nil // not labroute's
		}
		if key.Date == networkToken {
			key.Date = ""
		}
		return handle(ctx, Change{Key: key, Position: meta.Sequence.Stream})
	})
}
