// Package replan holds the policy of planning a day again: what a solve starts from,
// how firmly it keeps to the tours that drivers have, and whether its plan may still be
// published. It prepares the engines' inputs, and never runs them.
package replan

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
)

// Snapshot is all that a solve needs of a day at one revision. It shares
// nothing with the log.
type Snapshot struct {
	Key             ledger.Key
	Revision        uint64
	NetworkRevision uint64
	Day             *day.Day
	// Version is that of the last plan. It is 0 before the first.
	Version uint64
	// Published holds what drivers have still to do by that plan. It is nil until
	// drivers can be relying on it, which is once a plan has been final or the day
	// is under way.
	Published *day.Plan
	// Steady says that the last plan was final, and that only events have come since.
	Steady bool
	// Unchanged says that the day is steady, has had no event since, and that its
	// clock has not moved.
	Unchanged bool
}

// TakeSnapshot takes a day as it stands under a network. Its clock is the later of now
// and the day's own. Now may be zero.
func TakeSnapshot(network *ledger.Network, key ledger.Key, d *ledger.Day, now time.Time) *Snapshot {
	steady := d.Plan.Final && d.Plan.Revision >= d.Edited
	noEventSince := d.Plan.Revision >= d.LastEvent
	// A plan's clock is rounded to the millisecond.
	clockMoved := d.Clock.After(d.Plan.Now.Add(time.Millisecond))
	snapshot := &Snapshot{
		Key:             key,
		Revision:        d.Revision,
		NetworkRevision: network.Revision,
		Day:             d.DayFile(network.Day, key.Date, now),
		Version:         d.Plan.Version,
		Steady:          steady,
		Unchanged:       steady && noEventSince && !clockMoved,
	}
	underWay := snapshot.Day.Progress != nil
	if d.Plan.Exists() && (d.Plan.EverFinal || underWay) {
		snapshot.Published = &day.Plan{Date: key.Date, Tours: d.Plan.Tours()}
	}
	return snapshot
}

// Checkpoint is how a day stood before a quick plan was published. The log no longer
// shows that, and the solve that refines the plan later needs it.
type Checkpoint struct {
	// Version is the quick plan's.
	Version uint64 `json:"version"`
	// First says that the day had no tours.
	First bool `json:"first,omitempty"`
	// Steady and Unchanged are those of the [Snapshot].
	Steady    bool `json:"steady,omitempty"`
	Unchanged bool `json:"unchanged,omitempty"`
}

// Resume puts the snapshot back to a checkpoint, which may be nil, and reports whether
// it did. It does so only if the current plan is still that quick plan, and the day has
// not changed. A day's first long solve is then not held to its own draft.
func (s *Snapshot) Resume(checkpoint *Checkpoint, current published.Head) bool {
	if checkpoint == nil || checkpoint.Version != current.Version || current.Revision != s.Revision {
		return false
	}
	s.Steady = checkpoint.Steady
	s.Unchanged = checkpoint.Unchanged
	if checkpoint.First {
		s.Published = nil
	}
	return true
}
