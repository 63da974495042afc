package replan

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
)

// Freshness says how a plan stands against what has been logged since its solve began.
type Freshness int

const (
	// Fresh means that the plan may be published as it is.
	Fresh Freshness = iota
	// MissedEvents means that drivers have reported since. The plan must be fitted to
	// their events before it is published.
	MissedEvents
	// Superseded means that another solve has published a plan that must stay.
	Superseded
)

// Freshness judges a plan of this snapshot against the day as it now stands.
func (s *Snapshot) Freshness(d *ledger.Day) Freshness {
	finishedByAnother := d.Plan.Revision == s.Revision && d.Plan.Final && d.Plan.Version > s.Version
	switch {
	case d.Plan.Revision > s.Revision || finishedByAnother:
		return Superseded
	case d.LastEvent > s.Revision && d.Revision > s.Revision:
		return MissedEvents
	default:
		return Fresh
	}
}

// Publication returns a plan of this snapshot as it is to be published, and the entry
// that records it in the day's log. The version before is that of the stored plan when
// the solve began.
//
// It reports false if the plan adds nothing to that stored plan: it is of the same
// revision, is not final, has no bound, and changes no tour.
func (s *Snapshot) Publication(
	d *ledger.Day,
	plan *day.Plan,
	final bool,
	versionBefore uint64,
	now time.Time,
) (next *published.Plan, entry *ledger.Entry, isNews bool) {
	record := d.RecordOf(s.Day, plan)
	sameDay := d.Plan.Revision == s.Revision && d.Plan.Version == versionBefore
	sameTours := record.Tours == nil && record.Unassigned == nil
	if sameDay && sameTours && !final && plan.Bound == nil {
		return nil, nil, false
	}
	record.Version = max(d.Plan.Version, versionBefore) + 1
	record.Revision = s.Revision
	record.Final = final

	next = &published.Plan{
		Network:         s.Key.Network,
		Version:         record.Version,
		Revision:        s.Revision,
		NetworkRevision: s.NetworkRevision,
		Final:           final,
		PublishedAt:     now,
		Plan:            *plan,
	}
	entry = &ledger.Entry{Kind: ledger.KindPublished, At: now, NetworkRevision: d.NetworkRevision, Published: record}
	return next, entry, true
}
