package store

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// Snapshot is all that a solve needs of a day at one revision. It shares
// nothing with the log.
type Snapshot struct {
	Key                       Key
	Revision, NetworkRevision uint64
	Day                       *day.Day
	// Version is that of the last plan, or 0.
	Version uint64
	// Published holds what drivers have still to do by that plan. It is nil
	// until drivers can be relying on it: once a plan has been final, or the
	// day is under way.
	Published *day.Plan
	// Steady says that the last plan was final, and that since then only events
	// have come. Unchanged says that not even those have, nor has time passed.
	Steady, Unchanged bool
}

// Snapshot takes a day as it stands under the network that its log names, which
// must have an entry. Its clock is at least now, which may be zero.
func (s *Store) Snapshot(ctx context.Context, key Key, d *ledger.Day, now time.Time) (*Snapshot, error) {
	network, err := s.NetworkAt(ctx, key.Network, d.NetworkRevision)
	if err != nil {
		return nil, err
	}
	return SnapshotOn(network, key, d, now), nil
}

// SnapshotOn is [Store.Snapshot] under a given network.
func SnapshotOn(network *Network, key Key, d *ledger.Day, now time.Time) *Snapshot {
	shot := &Snapshot{
		Key: key, Revision: d.Revision, NetworkRevision: network.Revision, Version: d.Plan.Version,
		Day: d.On(network.Day, key.Date, now), Steady: d.Plan.Final && d.Plan.Revision >= d.Edited,
	}
	shot.Unchanged = shot.Steady && d.Plan.Revision >= d.LastEvent && !d.Clock.After(d.Plan.Now.Add(time.Millisecond))
	if d.Plan.Version > 0 && (d.Plan.Settled || shot.Day.Progress != nil) {
		shot.Published = &day.Plan{Date: key.Date, Tours: d.Plan.Tours()}
	}
	return shot
}
