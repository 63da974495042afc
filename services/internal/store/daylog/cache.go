package daylog

import (
	"context"
	"fmt"
	"slices"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// cachedDay is a day folded as far as this process has read it.
type cachedDay struct {
	// inUse is a lock whose wait a context can end. It guards the other fields.
	inUse chan struct{}
	day   ledger.Day
	usage ledger.Usage
}

func newCachedDay() *cachedDay { return &cachedDay{inUse: make(chan struct{}, 1)} }

func (c *cachedDay) lock(ctx context.Context) error {
	select {
	case c.inUse <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (c *cachedDay) unlock() { <-c.inUse }

func (c *cachedDay) reset() {
	c.day = ledger.Day{}
	c.usage = ledger.Usage{}
}

func (c *cachedDay) apply(position uint64, entry *ledger.Entry) error {
	if err := c.day.Apply(position, entry); err != nil {
		return err
	}
	c.usage.Add(entry)
	return nil
}

// positionedEntry is an entry with its position in the log.
type positionedEntry struct {
	position uint64
	entry    *ledger.Entry
}

// catchUp folds into a day the entries that it has not seen. It follows their links
// back from the last one, so that a hole in the log gives an error and never a day
// with fewer requests.
func (s *Store) catchUp(ctx context.Context, subject string, cached *cachedDay) error {
	msg, err := s.conn.Last(ctx, broker.LogStream, subject)
	if err != nil {
		return err
	}
	if msg == nil || msg.Sequence < cached.day.Head {
		cached.reset() // an operator purged the day
	}

	var unseen []positionedEntry // the newest first
	for msg != nil && msg.Sequence != cached.day.Head {
		entry := &ledger.Entry{}
		if err := s.conn.Decode(ctx, msg.Header, msg.Data, entry); err != nil {
			return fmt.Errorf("read %s: %w", subject, err)
		}
		unseen = append(unseen, positionedEntry{position: msg.Sequence, entry: entry})
		if entry.Previous < cached.day.Head {
			cached.reset() // the day was purged and begun again
		}
		linksForward := entry.Previous >= msg.Sequence // damage, which apply reports
		if entry.Previous == cached.day.Head || linksForward {
			break
		}
		msg, err = s.conn.LogMessage(ctx, subject, entry.Previous)
		if err != nil {
			return err
		}
	}

	for _, next := range slices.Backward(unseen) {
		if err := cached.apply(next.position, next.entry); err != nil {
			return fmt.Errorf("%w: %s: %w", broker.ErrUnreadable, subject, err)
		}
	}
	return nil
}
