// Package ledger folds a day's log into the day's state. It does no I/O and
// never looks at the clock: the same entries always give the same day.
package ledger

import (
	"fmt"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// Kind says what an entry records.
type Kind string

// The kinds of entry.
const (
	// KindRequests adds requests, or amends those whose ids the day holds.
	KindRequests Kind = "requests"
	// KindCancel cancels one request.
	KindCancel Kind = "cancel"
	// KindPlan asks for a plan, now and after every later change.
	KindPlan Kind = "plan"
	// KindNetwork moves the day to another revision of its network.
	KindNetwork Kind = "network"
	// KindEvent records what a driver reported.
	KindEvent Kind = "event"
)

// Entry is one record of a day's log. Its JSON form is stored for ever.
type Entry struct {
	Format int  `json:"format"`
	Kind   Kind `json:"kind"`
	// Previous is the position of the day's entry before this one, or 0.
	Previous uint64    `json:"previous"`
	At       time.Time `json:"at"`
	// NetworkRevision names the network under which the day stands from here on.
	NetworkRevision uint64        `json:"network_revision"`
	Requests        []day.Request `json:"requests,omitempty"`
	// Cancel is the id of the cancelled request.
	Cancel string `json:"cancel,omitempty"`
	Event  *Event `json:"event,omitempty"`
	// Origin names the queued message that caused the entry, if one did.
	Origin string `json:"origin,omitempty"`
}

// Day is the fold of a day's log. The zero value is the day with no entries.
type Day struct {
	// Head is the position of the last entry.
	Head uint64
	// Revision is the position of the last entry that changed what is planned.
	Revision uint64
	// NetworkRevision is 0 until the first entry.
	NetworkRevision uint64
	// Planned reports whether a plan was ever asked for.
	Planned bool
	// Touched is the time of the last entry other than a move to a new network.
	Touched time.Time
	// Origin is the last Origin that an entry gave.
	Origin string

	// A request keeps its slot when amended or cancelled, which makes a slot's
	// number a stable cursor for paging.
	slots   []slot
	slotOf  map[string]int
	open    int
	events  []Event
	eventOf map[[2]string]int
}

type slot struct {
	request   day.Request
	cancelled bool
}

// Apply folds in the entry at the given position. It fails, and changes
// nothing, if the entry does not follow Head or is of an unknown kind.
func (d *Day) Apply(position uint64, e *Entry) error {
	if e.Previous != d.Head {
		return fmt.Errorf("entry %d follows entry %d, not %d", position, e.Previous, d.Head)
	}
	switch {
	case e.Kind == KindRequests:
		for _, q := range e.Requests {
			d.put(q)
		}
	case e.Kind == KindCancel:
		if i, ok := d.slotOf[e.Cancel]; ok && !d.slots[i].cancelled {
			d.slots[i].cancelled = true
			d.open--
		}
	case e.Kind == KindPlan:
		d.Planned = true
	case e.Kind == KindEvent && e.Event != nil:
		d.record(*e.Event)
	case e.Kind != KindNetwork:
		return fmt.Errorf("entry %d is of a kind that this release cannot read: %q", position, e.Kind)
	}
	if e.Kind != KindEvent || e.NetworkRevision != d.NetworkRevision {
		d.Revision = position
	}
	if e.Kind != KindNetwork {
		d.Touched = e.At
	}
	if e.Origin != "" {
		d.Origin = e.Origin
	}
	d.Head, d.NetworkRevision = position, e.NetworkRevision
	return nil
}
