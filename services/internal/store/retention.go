package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// dayEnds is how long after its midnight in UTC a date is over in every zone.
const dayEnds = 36 * time.Hour

// dayParts lists where a day is kept, apart from its log.
var dayParts = []struct{ stream, prefix, suffix string }{
	{instancesStream, instancesPrefix, ""},
	{Drafts.stream, Drafts.prefix, ""},
	{Refinements.stream, Refinements.prefix, ""},
	{plansStream, plansPrefix, ""},
	{toursStream, storedToursPrefix, ".*"},
	{seenStream, storedSeenPrefix, ".*"},
	{alertsStream, alertsPrefix, ""},
	{receiptsStream, receiptsPrefix, ""},
}

// Removed counts what [Store.RemoveOld] took away.
type Removed struct{ Days, Revisions, Objects int }

// RemoveOld removes each day that had ended, and was last written, before cutoff.
// It then removes the networks' revisions that were replaced before cutoff, and
// the objects stored before it, unless something that remains names them.
//
// It may be interrupted, and may run in several processes at once. One network's
// failure does not stop the rest.
func (s *Store) RemoveOld(ctx context.Context, cutoff time.Time) (removed Removed, err error) {
	networks, err := s.Networks(ctx)
	if err != nil {
		return removed, err
	}
	for id := range networks {
		if ctx.Err() != nil {
			return removed, ctx.Err()
		}
		if failure := s.removeOldOf(ctx, id, cutoff, &removed); failure != nil {
			err = errors.Join(err, fmt.Errorf("network %q: %w", id, failure))
		}
	}
	var failure error
	removed.Objects, failure = s.collectObjects(ctx, cutoff)
	return removed, errors.Join(err, failure)
}

func (s *Store) removeOldOf(ctx context.Context, id string, cutoff time.Time, removed *Removed) error {
	dates, err := s.Dates(ctx, id)
	if err != nil {
		return err
	}
	var kept []Key
	for _, date := range dates {
		key := Key{Network: id, Date: date}
		if gone, err := s.removeDay(ctx, key, cutoff); err != nil {
			return err
		} else if gone {
			removed.Days++
		} else {
			kept = append(kept, key)
		}
	}
	spare, err := s.spareRevisions(ctx, id, kept, cutoff)
	if err != nil {
		return err
	}
	for revision := range spare {
		if err := s.streams[logStream].DeleteMsg(ctx, revision); err == nil {
			removed.Revisions++
		} else if _, gone := s.logged(ctx, networkSubject(id), revision); !errors.Is(gone, ErrUnreadable) {
			return err // and it is not that another process came first
		}
		s.networks.forget(revision)
	}
	return nil
}

// removeDay takes the log last, since that is how a day is found.
func (s *Store) removeDay(ctx context.Context, key Key, cutoff time.Time) (bool, error) {
	if date, err := time.Parse(time.DateOnly, key.Date); err != nil || date.Add(dayEnds).After(cutoff) {
		return false, nil
	}
	if idle, err := s.idleSince(ctx, key, cutoff); !idle {
		return false, err
	}
	for _, part := range dayParts {
		if err := s.streams[part.stream].Purge(
			ctx,
			jetstream.WithPurgeSubject(key.subject(part.prefix)+part.suffix),
		); err != nil {
			return false, fmt.Errorf("remove %s: %w", key.subject(part.prefix), err)
		}
	}
	if idle, err := s.idleSince(ctx, key, cutoff); !idle {
		return false, err
	}
	// Whole, and not up to a sequence: a log without its first entries is unreadable.
	if err := s.streams[logStream].Purge(ctx, jetstream.WithPurgeSubject(key.subject(logPrefix))); err != nil {
		return false, fmt.Errorf("remove %s: %w", key.subject(logPrefix), err)
	}
	return true, nil
}

// idleSince reports whether a day has a log, none of it later than cutoff, and no
// submission waiting.
func (s *Store) idleSince(ctx context.Context, key Key, cutoff time.Time) (bool, error) {
	if waiting, err := s.last(ctx, requestsStream, key.subject(requestsPrefix)); err != nil || waiting != nil {
		return false, err
	}
	written, err := s.LastWritten(ctx, key)
	return err == nil && !written.IsZero() && written.Before(cutoff), err
}

// spareRevisions returns the revisions that were replaced before cutoff, and that
// no day or its newest plan stands under. The newest has not been replaced.
func (s *Store) spareRevisions(ctx context.Context, id string, days []Key, cutoff time.Time) (map[uint64]bool, error) {
	spare := map[uint64]bool{}
	for before := uint64(0); ; {
		msg, err := next(ctx, s.streams[logStream], before, networkSubject(id))
		if err != nil {
			return nil, err
		}
		if msg == nil || !msg.Time.Before(cutoff) {
			break
		}
		if before != 0 {
			spare[before] = true
		}
		before = msg.Sequence
	}
	for _, key := range days {
		if len(spare) == 0 {
			break
		}
		for stream, prefix := range map[string]string{logStream: logPrefix, plansStream: plansPrefix} {
			var under struct {
				Revision uint64 `json:"network_revision"`
			}
			if _, err := s.newest(ctx, stream, key.subject(prefix), &under); err != nil {
				return nil, err
			}
			delete(spare, under.Revision)
		}
	}
	return spare, nil
}
