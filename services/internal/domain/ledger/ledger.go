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
	// KindPin pins a request to a driver, or takes its pin away.
	KindPin Kind = "pin"
	// KindDuty changes a driver's work for the day.
	KindDuty Kind = "duty"
	// KindClock asks for a new plan because time has passed.
	KindClock Kind = "clock"
	// KindPublished records a plan that went out.
	KindPublished Kind = "published"
	// KindAlerts records alerts that were raised.
	KindAlerts Kind = "alerts"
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
	// Replan is set on an event that asks for a new plan.
	Replan    bool       `json:"replan,omitempty"`
	Pin       *Pin       `json:"pin,omitempty"`
	Duty      *Duty      `json:"duty,omitempty"`
	Published *Published `json:"published,omitempty"`
	Alerts    []Alert    `json:"alerts,omitempty"`
	// Standing may go with an entry of any kind, and is applied first.
	Standing *Standing `json:"standing,omitempty"`
	// Live says that At fell within the day, and so moves its clock.
	Live bool `json:"live,omitempty"`
	// Clock moves the clock of a day that is simulated or replayed.
	Clock time.Time `json:"clock,omitzero"`
	// By names who caused the entry, for custody trails.
	By string `json:"by,omitempty"`
	// Origin names the queued message that caused the entry, if one did.
	Origin string `json:"origin,omitempty"`
}

// Pin ties a request to a driver. An empty Driver unties it.
type Pin struct {
	Request string `json:"request"`
	Driver  string `json:"driver,omitempty"`
}

// Day is the fold of a day's log. The zero value is the day with no entries.
// Even its reading methods are not safe for concurrent use.
type Day struct {
	// Head is the position of the last entry.
	Head uint64
	// Revision is the position of the last entry that asks for a new plan.
	Revision uint64
	// Edited is that of the last change to the requests, drivers or network,
	// and LastEvent that of the last event.
	Edited, LastEvent uint64
	// NetworkRevision is 0 until the first entry.
	NetworkRevision uint64
	// Planned reports whether a plan was ever asked for.
	Planned bool
	// Touched is the time of the last entry that a person or a lab system caused,
	// other than a move to a new network.
	Touched time.Time
	// Origin is the last Origin that an entry gave.
	Origin string
	// Clock is the latest time of an event, a live entry or a set clock. It is zero on a day
	// that is not under way.
	Clock time.Time
	Plan  Plan

	// A request keeps its slot when amended or cancelled, which makes a slot's
	// number a stable cursor for paging.
	slots   []slot
	slotOf  map[string]int
	open    int
	events  []logged
	eventOf map[[2]string]int
	duties  map[string]Duty
	alerts  []Alert
	history history
	raised  map[alertKey]bool
	// replayed is nil when it is out of date.
	replayed *replayed
}

// Apply folds in the entry at the given position. It fails, and changes
// nothing, if the entry does not follow Head or is of an unknown kind.
func (d *Day) Apply(position uint64, e *Entry) error {
	if e.Previous != d.Head {
		return fmt.Errorf("entry %d follows entry %d, not %d", position, e.Previous, d.Head)
	}
	if !e.readable() {
		return fmt.Errorf("entry %d is of a kind that this release cannot read: %q", position, e.Kind)
	}
	step := Step{At: e.At, By: e.By, position: position}
	if e.Standing != nil {
		d.stand(step, e.Standing)
	}
	edits := e.Standing != nil || e.NetworkRevision != d.NetworkRevision
	replans := false
	touches := true
	switch e.Kind {
	case KindRequests:
		edits = true
		for _, q := range e.Requests {
			d.put(step, q)
		}
	case KindCancel:
		edits = true
		d.cancel(step, e.Cancel)
	case KindPin:
		edits = true
		d.pin(step, *e.Pin)
	case KindDuty:
		edits = true
		d.assign(*e.Duty)
	case KindNetwork:
		edits, touches = true, false
	case KindPlan:
		d.Planned, replans = true, true
	case KindEvent:
		replans = e.Replan
		d.record(position, *e.Event)
	case KindClock:
		replans, touches = true, false
	case KindPublished:
		touches = false
		d.history.remember(d, e)
		d.publish(position, e.At, e.Published)
	case KindAlerts:
		touches = false
		d.raise(position, e)
	}
	if edits {
		d.Edited = position
	}
	if edits || replans {
		d.Revision = position
	}
	if touches {
		d.Touched = e.At
	}
	if e.Live && e.At.After(d.Clock) {
		d.Clock = e.At
	}
	if e.Clock.After(d.Clock) {
		d.Clock = e.Clock
	}
	if e.Origin != "" {
		d.Origin = e.Origin
	}
	d.Head = position
	d.NetworkRevision = e.NetworkRevision
	return nil
}

func (e *Entry) readable() bool {
	return map[Kind]bool{
		KindRequests: true, KindCancel: true, KindPlan: true, KindNetwork: true, KindClock: true, KindAlerts: true,
		KindEvent: e.Event != nil, KindPin: e.Pin != nil, KindDuty: e.Duty != nil, KindPublished: e.Published != nil,
	}[e.Kind]
}
