// Package ledger folds a day's log into the day's state. It does no I/O and
// never looks at the clock: the same entries always give the same day.
package ledger

import (
	"fmt"
	"time"
)

// Day is the fold of a day's log. The zero value is the day with no entries.
// Even its reading methods are not safe for concurrent use.
type Day struct {
	// Head is the position of the last entry.
	Head uint64
	// Revision is the position of the last entry that asks for a new plan.
	Revision uint64
	// Edited is the position of the last change to the requests, drivers or network.
	Edited uint64
	// LastEvent is the position of the last event.
	LastEvent uint64
	// NetworkRevision names the network under which the day stands.
	NetworkRevision uint64
	// Planned says that a plan has been asked for.
	Planned bool
	// Touched is the time of the last entry that a person or a lab system caused,
	// other than a move to a new network.
	Touched time.Time
	// Origin is the last Origin that an entry gave.
	Origin string
	// Clock is the latest time that an event, a live entry or a set clock has given.
	// It is zero on a day that is not under way.
	Clock time.Time
	Plan  LastPlan

	// A request keeps its slot when it is amended or cancelled, which makes a slot's
	// index a stable cursor for paging.
	slots     []slot
	slotIndex map[string]int
	// openRequests counts the requests that are not cancelled.
	openRequests int

	events     []loggedEvent
	eventIndex map[eventKey]int
	// cachedReported is what the events add up to. It is nil when it is out of date.
	cachedReported *reportedState

	duties  map[string]Duty
	alerts  []Alert
	raised  map[alertKey]bool
	history history
}

// Apply folds in the entry at the given position. It fails, and changes
// nothing, if the entry does not follow Head or is of an unknown kind.
func (d *Day) Apply(position uint64, e *Entry) error {
	if e.Previous != d.Head {
		return fmt.Errorf("entry %d follows entry %d, not %d", position, e.Previous, d.Head)
	}
	if !e.isReadable() {
		return fmt.Errorf("entry %d is of a kind that this release cannot read: %q", position, e.Kind)
	}
	d.applyContent(position, e)

	edits := e.isEdit() || e.Standing != nil || e.NetworkRevision != d.NetworkRevision
	if edits {
		d.Edited = position
	}
	if edits || e.asksForPlan() {
		d.Revision = position
	}
	if !e.isAutomatic() {
		d.Touched = e.At
	}
	if e.Live {
		d.Clock = later(d.Clock, e.At)
	}
	d.Clock = later(d.Clock, e.Clock)
	if e.Origin != "" {
		d.Origin = e.Origin
	}
	d.Head = position
	d.NetworkRevision = e.NetworkRevision
	return nil
}

// applyContent does what is particular to an entry's kind.
func (d *Day) applyContent(position uint64, e *Entry) {
	step := Step{At: e.At, By: e.By, position: position}
	if e.Standing != nil {
		d.applyStanding(step, e.Standing)
	}
	switch e.Kind {
	case KindRequests:
		for _, request := range e.Requests {
			d.putRequest(step, request)
		}
	case KindCancel:
		d.cancelRequest(step, e.Cancel)
	case KindPin:
		d.applyPin(step, *e.Pin)
	case KindDuty:
		d.applyDuty(*e.Duty)
	case KindPlan:
		d.Planned = true
	case KindEvent:
		d.applyEvent(position, *e.Event)
	case KindPublished:
		d.history.add(e, d.changesBy(e.Published)) // first, as it compares with the plan before
		d.applyPlan(position, e.At, e.Published)
	case KindAlerts:
		d.applyAlerts(position, e)
	}
}
