package ledger

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

type slot struct {
	request   day.Request
	cancelled bool
	// standing says that a standing order made it what it is.
	standing bool
	pin      string
	// changed is the position of its last amendment, and moved that of the last
	// one of its site or its ready time.
	changed, moved uint64

	placement placement
	// promised is its arrival as first planned, or nil.
	promised *float64
	// firm says that a plan from before the day began left it unassigned.
	firm  bool
	steps []Step
}

// slot returns nil for an id that the day never held.
func (d *Day) slot(id string) *slot {
	if i, known := d.slotOf[id]; known {
		return &d.slots[i]
	}
	return nil
}

func (d *Day) put(step Step, q day.Request) *slot {
	if d.slot(q.ID) == nil {
		if d.slotOf == nil {
			d.slotOf = map[string]int{}
		}
		d.slotOf[q.ID] = len(d.slots)
		d.slots = append(d.slots, slot{cancelled: true})
	}
	s := d.slot(q.ID)
	step.Step = "amended"
	if s.cancelled {
		step.Step = string(StatusReceived)
		s.placement = placement{}
		d.open++
	}
	if s.cancelled || s.request.Site != q.Site || s.request.Ready != q.Ready {
		s.moved, s.promised = step.position, nil
	}
	if s.request.Site != q.Site && s.request.Site != "" {
		d.replayed = nil
	}
	s.request = q
	s.cancelled = false
	s.standing = false
	s.firm = false
	s.changed = step.position
	s.steps = append(s.steps, step)
	d.rearm(q.ID)
	return s
}

// cancel returns nil if there is nothing to cancel.
func (d *Day) cancel(step Step, id string) *slot {
	s := d.slot(id)
	if s == nil || s.cancelled {
		return nil
	}
	step.Step = string(StatusCancelled)
	s.cancelled = true
	s.standing = false
	s.pin = ""
	s.steps = append(s.steps, step)
	d.open--
	return s
}

func (d *Day) pin(step Step, p Pin) {
	step.Step = "pinned"
	step.Driver = p.Driver
	if p.Driver == "" {
		step.Step = "unpinned"
	}
	if s := d.slot(p.Request); s != nil {
		s.pin = p.Driver
		s.steps = append(s.steps, step)
		if p.Driver == "" {
			s.request.Driver = ""
		}
	}
}

// Pinned returns the driver to whom a request is pinned, or "".
func (d *Day) Pinned(id string) string {
	if s := d.slot(id); s != nil {
		return cmp.Or(s.pin, s.request.Driver)
	}
	return ""
}

// Request returns a request that the day holds or held.
func (d *Day) Request(id string) (day.Request, bool) {
	if s := d.slot(id); s != nil {
		return s.request, true
	}
	return day.Request{}, false
}

// Len counts the requests that are not cancelled.
func (d *Day) Len() int { return d.open }

// Lookup reports whether the day ever held a request with this id, and whether
// it is cancelled now.
func (d *Day) Lookup(id string) (known, cancelled bool) {
	i, known := d.slotOf[id]
	return known, known && d.slots[i].cancelled
}

// Requests returns a copy of the requests that are not cancelled, in the order
// of their first arrival.
func (d *Day) Requests() []day.Request {
	requests, _ := d.Page(0, d.open)
	return requests
}

// Page returns up to limit of [Day.Requests], starting at cursor, where 0 is
// the start. Next is the cursor of the following page, or 0 if there is none.
// Changes between two pages never repeat or skip a request that stays.
func (d *Day) Page(cursor, limit int) (requests []day.Request, next int) {
	requests = make([]day.Request, 0, min(limit, d.open))
	for i := cursor; i < len(d.slots); i++ {
		if d.slots[i].cancelled {
			continue
		}
		if len(requests) == limit {
			return requests, i
		}
		requests = append(requests, d.slots[i].request)
	}
	return requests, 0
}

// Changes returns those of batch that would change the day, and how many of
// them are new rather than amended. A request that says the same in other
// words, such as 540 for "09:00", changes nothing.
func (d *Day) Changes(batch []day.Request, clock day.Clock) (changes []day.Request, added int) {
	for _, q := range batch {
		i, known := d.slotOf[q.ID]
		if !known || d.slots[i].cancelled {
			added++
		} else if plain(d.slots[i].request, clock) == plain(q, clock) {
			continue
		}
		changes = append(changes, q)
	}
	return changes, added
}

// mostNeeds is the most different needs that package day lets a day hold.
const mostNeeds = 32

// CheckNeeds returns a [day.Faults] if a batch would give the day more different
// needs than it can hold.
func (d *Day) CheckNeeds(batch []day.Request) error {
	if !slices.ContainsFunc(batch, func(q day.Request) bool { return !q.Needs.IsZero() }) {
		return nil
	}
	lists := map[day.List[string]]bool{}
	needs := map[string]bool{}
	for _, q := range slices.Concat(d.Requests(), batch) {
		lists[q.Needs] = true
	}
	for list := range lists {
		for _, name := range list.Items() {
			needs[name] = true
		}
	}
	if len(needs) > mostNeeds {
		return day.Faults{
			{
				Place:   "requests",
				Message: fmt.Sprintf("the day would have %d different needs; the limit is %d", len(needs), mostNeeds),
			},
		}
	}
	return nil
}

// plain gives each meaning of a request one spelling.
func plain(q day.Request, clock day.Clock) day.Request {
	for _, t := range []*day.Time{&q.Ready, &q.Due, &q.DeliverBy, &q.CollectedAt} {
		if !t.IsZero() {
			*t = day.Minutes(clock.Minutes(*t, 0))
		}
	}
	windows := q.Windows.Items()
	for i, w := range windows {
		windows[i] = [2]day.Time{day.Minutes(clock.Minutes(w[0], 0)), day.Minutes(clock.Minutes(w[1], 0))}
	}
	q.Priority, q.Size, q.Windows = cmp.Or(q.Priority, day.Routine), cmp.Or(q.Size, 1), day.ListOf(windows...)
	return q
}
