package ledger

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// slot holds one request id for the whole day, through its amendments and cancellations.
type slot struct {
	request   day.Request
	cancelled bool
	// fromStandingOrder says that a standing order made the last change to it.
	fromStandingOrder bool
	// pin is the driver whom a pin entry named. It overrides the request's own.
	pin string
	// amended is the position of its last amendment.
	amended uint64
	// moved is the position of the last amendment of its site or its ready time.
	moved uint64

	placement placement
	// promisedArrival is its arrival at the lab as first planned, in minutes, or nil.
	promisedArrival *float64
	// firm says that a plan from before the day began left it unassigned.
	firm  bool
	steps []Step
}

func (s *slot) pinnedDriver() string { return cmp.Or(s.pin, s.request.Driver) }

// isPostponed reports whether a driver found the request not ready, and it has not been
// given a new site or ready time since.
func (s *slot) isPostponed(state *requestState) bool { return state.postponed > s.moved }

// slot returns nil for an id that the day never held.
func (d *Day) slot(id string) *slot {
	if i, known := d.slotIndex[id]; known {
		return &d.slots[i]
	}
	return nil
}

func (d *Day) addSlot(id string) *slot {
	if d.slotIndex == nil {
		d.slotIndex = map[string]int{}
	}
	d.slotIndex[id] = len(d.slots)
	d.slots = append(d.slots, slot{})
	return d.slot(id)
}

// putRequest adds or amends a request. A cancelled one that is sent again counts as new.
func (d *Day) putRequest(step Step, request day.Request) *slot {
	s := d.slot(request.ID)
	isNew := s == nil || s.cancelled
	if s == nil {
		s = d.addSlot(request.ID)
	}
	step.Step = "amended"
	if isNew {
		step.Step = string(StatusReceived)
		s.placement = placement{}
		d.openRequests++
	}
	if isNew || s.request.Site != request.Site || s.request.Ready != request.Ready {
		s.moved = step.position
		s.promisedArrival = nil
	}
	if s.request.Site != "" && s.request.Site != request.Site {
		d.cachedReported = nil // the stops that drivers made depend on the sites
	}
	s.request = request
	s.cancelled = false
	s.fromStandingOrder = false
	s.firm = false
	s.amended = step.position
	s.steps = append(s.steps, step)
	d.allowAlertsAgain(request.ID)
	return s
}

// cancelRequest returns nil if there is nothing to cancel.
func (d *Day) cancelRequest(step Step, id string) *slot {
	s := d.slot(id)
	if s == nil || s.cancelled {
		return nil
	}
	step.Step = string(StatusCancelled)
	s.cancelled = true
	s.fromStandingOrder = false
	s.pin = ""
	s.steps = append(s.steps, step)
	d.openRequests--
	return s
}

func (d *Day) applyPin(step Step, pin Pin) {
	s := d.slot(pin.Request)
	if s == nil {
		return
	}
	s.pin = pin.Driver
	step.Driver = pin.Driver
	step.Step = "pinned"
	if pin.Driver == "" {
		step.Step = "unpinned"
		s.request.Driver = ""
	}
	s.steps = append(s.steps, step)
}

// Pinned returns the driver to whom a request is pinned. It is empty if there is none.
func (d *Day) Pinned(id string) string {
	if s := d.slot(id); s != nil {
		return s.pinnedDriver()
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
func (d *Day) Len() int { return d.openRequests }

// Lookup reports whether the day ever held a request with this id, and whether
// it is cancelled now.
func (d *Day) Lookup(id string) (known, cancelled bool) {
	i, known := d.slotIndex[id]
	return known, known && d.slots[i].cancelled
}

// Requests returns a copy of the requests that are not cancelled, in the order
// of their first arrival.
func (d *Day) Requests() []day.Request {
	requests, _ := d.Page(0, d.openRequests)
	return requests
}

// Page returns up to limit of [Day.Requests], starting at cursor, where 0 is
// the start. Next is the cursor of the following page, or 0 if there is none.
// Changes between two pages never repeat or skip a request that stays.
func (d *Day) Page(cursor, limit int) (requests []day.Request, next int) {
	requests = make([]day.Request, 0, min(limit, d.openRequests))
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
	for _, request := range batch {
		i, known := d.slotIndex[request.ID]
		if !known || d.slots[i].cancelled {
			added++
		} else if canonical(d.slots[i].request, clock) == canonical(request, clock) {
			continue
		}
		changes = append(changes, request)
	}
	return changes, added
}

// maxNeeds is the most different needs that package day lets a day hold.
const maxNeeds = 32

// CheckNeeds returns a [day.Faults] if a batch would give the day more different
// needs than it can hold.
func (d *Day) CheckNeeds(batch []day.Request) error {
	if !slices.ContainsFunc(batch, func(request day.Request) bool { return !request.Needs.IsZero() }) {
		return nil
	}
	lists := map[day.List[string]]bool{}
	needs := map[string]bool{}
	for _, request := range slices.Concat(d.Requests(), batch) {
		lists[request.Needs] = true
	}
	for list := range lists {
		for _, name := range list.Items() {
			needs[name] = true
		}
	}
	if len(needs) > maxNeeds {
		message := fmt.Sprintf("the day would have %d different needs; the limit is %d", len(needs), maxNeeds)
		return day.Faults{{Place: "requests", Message: message}}
	}
	return nil
}

// canonical spells a request in one fixed way, so that two which mean the same are equal.
func canonical(request day.Request, clock day.Clock) day.Request {
	for _, t := range []*day.Time{&request.Ready, &request.Due, &request.DeliverBy, &request.CollectedAt} {
		if !t.IsZero() {
			*t = day.Minutes(clock.Minutes(*t, 0))
		}
	}
	windows := request.Windows.Items()
	for i, w := range windows {
		windows[i] = [2]day.Time{day.Minutes(clock.Minutes(w[0], 0)), day.Minutes(clock.Minutes(w[1], 0))}
	}
	request.Windows = day.ListOf(windows...)
	request.Priority = cmp.Or(request.Priority, day.Routine)
	request.Size = cmp.Or(request.Size, 1)
	return request
}
