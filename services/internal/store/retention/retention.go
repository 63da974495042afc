// Package retention removes old days from every stream, and then the networks'
// revisions and the objects that nothing needs any longer.
package retention

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/networks"
)

// dayEndsAfter is how long after its midnight in UTC a date is over in every zone.
const dayEndsAfter = 36 * time.Hour

// dayParts lists where a day is kept, apart from its log.
var dayParts = []struct {
	stream    string
	prefix    string
	perDriver bool
}{
	{stream: broker.InstancesStream, prefix: broker.InstancesPrefix},
	{stream: broker.DraftsStream, prefix: broker.DraftsPrefix},
	{stream: broker.RefinementsStream, prefix: broker.RefinementsPrefix},
	{stream: broker.PlansStream, prefix: broker.PlansPrefix},
	{stream: broker.ToursStream, prefix: broker.StoredToursPrefix, perDriver: true},
	{stream: broker.SeenStream, prefix: broker.StoredSeenPrefix, perDriver: true},
	{stream: broker.AlertsStream, prefix: broker.AlertsPrefix},
	{stream: broker.ReceiptsStream, prefix: broker.ReceiptsPrefix},
}

// Remover removes old data. It is safe for concurrent use.
type Remover struct {
	conn     *broker.Conn
	days     *daylog.Store
	networks *networks.Store
}

// New returns a remover for the stores on a connection.
func New(conn *broker.Conn, dayStore *daylog.Store, networkStore *networks.Store) *Remover {
	return &Remover{conn: conn, days: dayStore, networks: networkStore}
}

// Removed counts what [Remover.RemoveOld] took away.
type Removed struct {
	Days      int
	Revisions int
	Objects   int
}

// RemoveOld removes each day that had ended, and was last written, before cutoff.
// It then removes the networks' revisions that were replaced before cutoff, and
// the objects stored before it, unless something that remains names them.
//
// It may be interrupted, and may run in several processes at once. One network's
// failure does not stop the rest.
func (r *Remover) RemoveOld(ctx context.Context, cutoff time.Time) (Removed, error) {
	var removed Removed
	ids, err := r.networks.ListNetworks(ctx)
	if err != nil {
		return removed, err
	}
	var failures []error
	for id := range ids {
		if ctx.Err() != nil {
			return removed, ctx.Err()
		}
		if err := r.removeFromNetwork(ctx, id, cutoff, &removed); err != nil {
			failures = append(failures, fmt.Errorf("network %q: %w", id, err))
		}
	}
	removed.Objects, err = r.freeUnusedObjects(ctx, cutoff)
	return removed, errors.Join(append(failures, err)...)
}

// removeFromNetwork removes one network's old days and revisions, and adds them to removed.
func (r *Remover) removeFromNetwork(ctx context.Context, id string, cutoff time.Time, removed *Removed) error {
	dates, err := r.days.Dates(ctx, id)
	if err != nil {
		return err
	}
	var keptDays []ledger.Key
	for _, date := range dates {
		key := ledger.Key{Network: id, Date: date}
		gone, err := r.removeDayIfOld(ctx, key, cutoff)
		if err != nil {
			return err
		}
		if gone {
			removed.Days++
		} else {
			keptDays = append(keptDays, key)
		}
	}

	revisions, err := r.replacedRevisions(ctx, id, cutoff)
	if err != nil {
		return err
	}
	if err := r.excludeRevisionsInUse(ctx, revisions, keptDays); err != nil {
		return err
	}
	for revision := range revisions {
		deleted, err := r.networks.DeleteRevision(ctx, id, revision)
		if err != nil {
			return err
		}
		if deleted {
			removed.Revisions++
		}
	}
	return nil
}

// removeDayIfOld removes the log last, since the log is how a later run finds the day.
func (r *Remover) removeDayIfOld(ctx context.Context, key ledger.Key, cutoff time.Time) (removed bool, err error) {
	if !endedBy(key.Date, cutoff) {
		return false, nil
	}
	idle, err := r.isIdleSince(ctx, key, cutoff)
	if err != nil || !idle {
		return false, err
	}
	for _, part := range dayParts {
		subject := broker.DaySubject(part.prefix, key)
		if part.perDriver {
			subject += ".*"
		}
		if err := r.purge(ctx, part.stream, subject); err != nil {
			return false, err
		}
	}
	// Somebody may have written to the day in the meantime.
	idle, err = r.isIdleSince(ctx, key, cutoff)
	if err != nil || !idle {
		return false, err
	}
	// The log goes whole, and not up to a sequence, as it is unreadable without its first entries.
	err = r.purge(ctx, broker.LogStream, broker.DaySubject(broker.LogPrefix, key))
	return err == nil, err
}

// endedBy reports whether date is a valid one that was over in every zone at cutoff.
func endedBy(date string, cutoff time.Time) bool {
	midnight, err := time.Parse(time.DateOnly, date)
	return err == nil && !midnight.Add(dayEndsAfter).After(cutoff)
}

func (r *Remover) purge(ctx context.Context, stream, subject string) error {
	if err := r.conn.Stream(stream).Purge(ctx, jetstream.WithPurgeSubject(subject)); err != nil {
		return fmt.Errorf("remove %s: %w", subject, err)
	}
	return nil
}

// isIdleSince reports whether a day has a log, none of it later than cutoff, and no
// submission waiting.
func (r *Remover) isIdleSince(ctx context.Context, key ledger.Key, cutoff time.Time) (bool, error) {
	waiting, err := r.conn.Last(ctx, broker.RequestsStream, broker.DaySubject(broker.RequestsPrefix, key))
	if err != nil || waiting != nil {
		return false, err
	}
	written, err := r.days.LastWritten(ctx, key)
	if err != nil {
		return false, err
	}
	return !written.IsZero() && written.Before(cutoff), nil
}

// replacedRevisions returns the revisions of a network that were replaced before cutoff.
func (r *Remover) replacedRevisions(ctx context.Context, id string, cutoff time.Time) (map[uint64]bool, error) {
	replaced := map[uint64]bool{}
	previous := broker.EmptySubject
	for {
		msg, err := broker.Next(ctx, r.conn.Stream(broker.LogStream), previous, broker.NetworkSubject(id))
		if err != nil {
			return nil, err
		}
		if msg == nil || !msg.Time.Before(cutoff) {
			return replaced, nil
		}
		if previous != broker.EmptySubject {
			replaced[previous] = true
		}
		previous = msg.Sequence
	}
}

// excludeRevisionsInUse deletes from revisions each that one of the days, or its
// newest plan, stands under.
func (r *Remover) excludeRevisionsInUse(ctx context.Context, revisions map[uint64]bool, days []ledger.Key) error {
	prefixOf := map[string]string{broker.LogStream: broker.LogPrefix, broker.PlansStream: broker.PlansPrefix}
	for _, key := range days {
		if len(revisions) == 0 {
			break
		}
		for stream, prefix := range prefixOf {
			var entryOrPlan struct {
				NetworkRevision uint64 `json:"network_revision"`
			}
			if _, err := r.conn.DecodeLast(ctx, stream, broker.DaySubject(prefix, key), &entryOrPlan); err != nil {
				return err
			}
			delete(revisions, entryOrPlan.NetworkRevision)
		}
	}
	return nil
}
