package ledger

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
)

// Status says where a request stands.
type Status string

// The statuses.
const (
	StatusReceived   Status = "received"
	StatusPlanned    Status = "planned"
	StatusUnassigned Status = "unassigned"
	StatusPickedUp   Status = "picked_up"
	StatusStranded   Status = "stranded"
	StatusDelivered  Status = "delivered"
	StatusCancelled  Status = "cancelled"
)

// Step is one line of a request's custody trail.
type Step struct {
	Step        string    `json:"step" enum:"received,amended,cancelled,pinned,unpinned,planned,unassigned,not_ready,picked_up,stranded,delivered"`
	At          time.Time `json:"at"`
	By          string    `json:"by,omitempty" doc:"Who did it: a token's holder, a driver, nats, schedule or solver."`
	Driver      string    `json:"driver,omitempty"`
	PlanVersion uint64    `json:"plan_version,omitempty"`
	Detail      string    `json:"detail,omitempty"`

	position uint64
}

// Custody is what is known of one request.
type Custody struct {
	Request day.Request `json:"request"`
	Status  Status      `json:"status" enum:"received,planned,unassigned,picked_up,stranded,delivered,cancelled"`
	Driver  string      `json:"driver,omitempty" doc:"Who is to collect it, has it, or delivered it."`
	Lab     string      `json:"lab,omitempty" doc:"Where it is to be delivered, or was."`
	// Pinned also holds a pin that was set apart from the request.
	Pinned string `json:"pinned,omitempty" doc:"The driver to whom it is pinned."`

	ReadyAt   time.Time `json:"ready_at"`
	NotBefore time.Time `json:"not_before,omitzero" doc:"Set if a driver found it not ready."`
	DueAt     time.Time `json:"due_at,omitzero"`
	DeliverBy time.Time `json:"deliver_by,omitzero" doc:"The sooner of its own deliver_by and the end of its stability."`

	PickupAt time.Time `json:"pickup_at,omitzero" doc:"The pickup, as it happened or else as planned."`
	ArriveAt time.Time `json:"arrive_at,omitzero" doc:"The arrival at the lab, as it happened or else as planned."`
	// PromisedAt is the measure that a day's report holds ArriveAt against.
	PromisedAt time.Time  `json:"promised_at,omitzero" doc:"The arrival by the last plan before the day's first event, or else by the first plan that held it."`
	Late       []day.Miss `json:"late,omitempty"`

	Reason day.Reason `json:"reason,omitempty" doc:"Why it is unassigned."`
	Detail string     `json:"detail,omitempty"`
	Trail  []Step     `json:"trail,omitempty"`
}

// Custody returns what is known of a request, with its trail, if the day ever
// held it. Network is the one that the day stands under.
func (d *Day) Custody(network *day.Day, clock day.Clock, id string) (Custody, bool) {
	s := d.slot(id)
	if s == nil {
		return Custody{}, false
	}
	c := d.custody(network, clock, s)
	c.Trail = slices.Concat(s.steps, d.replay().parcel(id).steps)
	slices.SortStableFunc(c.Trail, func(a, b Step) int { return cmp.Compare(a.position, b.position) })
	return c, true
}

// Custodies returns the same of every request, cancelled ones included, without
// the trails.
func (d *Day) Custodies(network *day.Day, clock day.Clock) []Custody {
	all := make([]Custody, len(d.slots))
	for i := range d.slots {
		all[i] = d.custody(network, clock, &d.slots[i])
	}
	return all
}

func (d *Day) custody(network *day.Day, clock day.Clock, s *slot) Custody {
	at := func(minutes float64) time.Time {
		if math.IsInf(minutes, 1) {
			return time.Time{}
		}
		return clock.At(minutes).UTC()
	}
	q := s.request
	p := d.replay().parcel(s.request.ID)
	c := Custody{
		Request: q,
		Status:  StatusReceived,
		Pinned:  cmp.Or(s.pin, q.Driver),
		ReadyAt: at(
			clock.Minutes(q.Ready, 0),
		),
		DueAt:     at(q.LatestPickup(clock)),
		DeliverBy: at(network.Deadline(clock, q)),
	}
	if p.putOff > s.moved {
		c.NotBefore = p.notBefore
	}
	if s.promised != nil {
		c.PromisedAt = at(*s.promised)
	}
	if s.placement.driver != "" && (p.driver != "" || !s.cancelled) {
		c.Status, c.Driver, c.ArriveAt = StatusPlanned, s.placement.driver, at(s.placement.arrive)
		c.Lab, c.PickupAt = s.placement.lab, slices.MaxFunc(
			[]time.Time{at(s.placement.pickup), c.ReadyAt, c.NotBefore},
			time.Time.Compare,
		)
		c.PickupAt = cmp.Or(at(opening(network, clock, q, c.PickupAt)), c.PickupAt)
	}
	switch u := s.placement.unassigned; {
	case !p.delivered.IsZero():
		c.Status = StatusDelivered
		c.ArriveAt = p.delivered
		c.Lab = p.lab
	case p.driver != "" && d.replay().of(p.driver).brokenDown:
		c.Status = StatusStranded
		c.ArriveAt = time.Time{}
	case p.driver != "":
		c.Status = StatusPickedUp
	case s.cancelled:
		c.Status = StatusCancelled
	case u.Reason != "":
		c.Status = StatusUnassigned
		c.Reason = u.Reason
		c.Detail = u.Detail
	}
	if p.driver != "" {
		c.Driver = p.driver
		c.PickupAt = p.pickedUp
	}
	c.miss("due", c.PickupAt, c.DueAt)
	c.miss("deliver_by", c.ArriveAt, c.DeliverBy)
	return c
}

// opening returns the first minute from a time on at which a request can be
// picked up, or +Inf.
func opening(network *day.Day, clock day.Clock, q day.Request, from time.Time) float64 {
	t := from.Sub(clock.At(0)).Minutes()
	for i := range network.Sites {
		if site := &network.Sites[i]; (!site.Hours.IsZero() || !q.Windows.IsZero()) && site.ID == q.Site {
			t = timing.Closed(site.Closed(clock, q)).Open(t, 1e-3)
		}
	}
	return t
}

// grace is less than any lateness that a plan flags, and more than the rounding
// of an instant.
const grace = 30 * time.Millisecond

func (c *Custody) miss(limit string, at, by time.Time) {
	if !by.IsZero() && at.Sub(by) > grace {
		c.Late = append(
			c.Late,
			day.Miss{Request: c.Request.ID, Limit: limit, Minutes: math.Round(at.Sub(by).Minutes()*1e4) / 1e4},
		)
	}
}
