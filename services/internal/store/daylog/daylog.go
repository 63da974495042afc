// Package daylog stores each day's log of entries, which is the one source of truth
// about the day. It gives callers the log folded into a [ledger.Day].
package daylog

import (
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/internal/lru"
)

const (
	// cacheBytes bounds the memory of the folded days that a process keeps.
	cacheBytes = 512 << 20
	// emptyDayBytes is the size in the cache of a day with no entries.
	emptyDayBytes = 4 << 10
	// changeWorkers is how many changes a process handles at once.
	changeWorkers = 4
)

// Store reads and appends to days' logs. It is safe for concurrent use.
type Store struct {
	conn  *broker.Conn
	cache *lru.Cache[ledger.Key, *cachedDay]
}

// New returns a store with an empty cache.
func New(conn *broker.Conn) *Store {
	return &Store{conn: conn, cache: lru.New[ledger.Key, *cachedDay](cacheBytes)}
}

// ReadDay calls read with the day as it stands in the log. A day with no entries is
// empty, which is not an error. The day must not be changed or kept, and read must
// not call ReadDay or UpdateDay.
func (s *Store) ReadDay(ctx context.Context, key ledger.Key, read func(*ledger.Day) error) error {
	_, err := s.UpdateDay(ctx, key, func(d *ledger.Day) (*ledger.Entry, error) { return nil, read(d) })
	return err
}

// UpdateDay appends the entry that decide returns, unless that is nil, and returns
// the day's revision. If another process wrote first, decide is called again with the
// newer day. The rules of [Store.ReadDay] apply to decide, and its error is returned
// as it is. An entry that would pass a limit gives a [ledger.FullError].
func (s *Store) UpdateDay(
	ctx context.Context,
	key ledger.Key,
	decide func(*ledger.Day) (*ledger.Entry, error),
) (revision uint64, err error) {
	cached := s.cache.GetOrAdd(key, newCachedDay(), emptyDayBytes)
	if err := cached.lock(ctx); err != nil {
		return 0, err
	}
	defer cached.unlock()

	subject := broker.DaySubject(broker.LogPrefix, key)
	err = broker.RetryOnConflict(ctx, func() error {
		if err := s.catchUp(ctx, subject, cached); err != nil {
			return err
		}
		entry, err := decide(&cached.day)
		if err != nil || entry == nil {
			return err
		}
		return s.appendEntry(ctx, subject, cached, entry)
	})
	s.cache.Resize(key, emptyDayBytes+cached.usage.Bytes())
	return cached.day.Revision, err
}

// appendEntry stores an entry if the cached day's last entry is still the log's last.
func (s *Store) appendEntry(ctx context.Context, subject string, cached *cachedDay, entry *ledger.Entry) error {
	if err := cached.usage.CheckLimits(entry, cached.day.Planned); err != nil {
		return err
	}
	entry.Format = broker.Format
	entry.Previous = cached.day.Head
	position, err := s.conn.Append(ctx, subject, cached.day.Head, entry)
	if err != nil {
		return err
	}
	return cached.apply(position, entry)
}

// Dates lists, in order, the dates on which a network has a log.
func (s *Store) Dates(ctx context.Context, network string) ([]string, error) {
	dates, err := s.conn.Children(ctx, broker.LogStream, broker.LogPrefix+broker.Escape(network))
	return slices.DeleteFunc(dates, func(date string) bool { return date == broker.NetworkToken }), err
}

// LastWritten returns when a day's last entry was stored, without folding the
// day. It is the zero time for a day with no entries.
func (s *Store) LastWritten(ctx context.Context, key ledger.Key) (time.Time, error) {
	msg, err := s.conn.Last(ctx, broker.LogStream, broker.DaySubject(broker.LogPrefix, key))
	if err != nil || msg == nil {
		return time.Time{}, err
	}
	return msg.Time, nil
}

// Change tells of one write to the log.
type Change struct {
	Key      ledger.Key
	Position uint64
	// OfNetwork says that the network itself was edited. Key then has no Date.
	OfNetwork bool
}

// ConsumeChanges calls handle for every write to the log, whichever process made it
// and however long ago. It runs a work queue, as [broker.Conn.Consume] describes.
func (s *Store) ConsumeChanges(ctx context.Context, handle func(context.Context, Change) error) error {
	q := broker.WorkQueue{Stream: broker.LogStream, Consumer: broker.IngestConsumer, Workers: changeWorkers}
	return s.conn.Consume(ctx, q, func(ctx context.Context, d *broker.Delivery) error {
		key, ok := broker.ParseDaySubject(broker.LogPrefix, d.Subject())
		if !ok {
			return nil // labroute did not write it
		}
		change := Change{Key: key, Position: d.Meta.Sequence.Stream}
		if key.Date == broker.NetworkToken {
			change.OfNetwork = true
			change.Key.Date = ""
		}
		return handle(ctx, change)
	})
}
