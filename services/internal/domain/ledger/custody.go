package ledger

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
	"github.com/labroute/labroute/services/internal/domain/round"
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

// The names of a request's two time limits, as in [day.Miss].
const (
	limitDue       = "due"
	limitDeliverBy = "deliver_by"
)

const (
	// lateTolerance is less than any lateness that a plan flags, and more than the
	// rounding of an instant.
	lateTolerance = 30 * time.Millisecond
	// closingTolerance is how many minutes a site counts as open after it has closed.
	closingTolerance = 1e-3
)

// Step is one line of a request's custody trail.
type Step struct {
	Step        string    `json:"step" enum:"received,amended,cancelled,pinned,unpinned,planned,unassigned,not_ready,picked_up,stranded,delivered"`
	At          time.Time `json:"at"`
	By          string    `json:"by,omitempty" doc:"Who did it: a token's holder, a driver, nats, schedule or solver."`
	Driver      string    `json:"driver,omitempty"`
	PlanVersion uint64    `json:"plan_version,omitempty"`
	Detail      string    `json:"detail,omitempty"`

	// position is that of the entry which caused the step.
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
	// PromisedAt is what a day's report compares ArriveAt with.
	PromisedAt time.Time  `json:"promised_at,omitzero" doc:"The arrival by the last plan before the day's first event, or else by the first plan that held it."`
	Late       []day.Miss `json:"late,omitempty"`

	Reason day.Reason `json:"reason,omitempty" doc:"Why it is unassigned."`
	Detail string     `json:"detail,omitempty"`
	Trail  []Step     `json:"trail,omitempty"`
}

// Custody returns what is known of a request, with its trail, if the day ever
// held it. The network is the one that the day stands under.
func (d *Day) Custody(network *day.Day, clock day.Clock, id string) (Custody, bool) {
	s := d.slot(id)
	if s == nil {
		return Custody{}, false
	}
	c := d.custody(network, clock, s)
	c.Trail = slices.Concat(s.steps, d.reported().request(id).steps)
	slices.SortStableFunc(c.Trail, func(a, b Step) int { return cmp.Compare(a.position, b.position) })
	return c, true
}

// Custodies returns what is known of every request, cancelled ones included, without
// the trails.
func (d *Day) Custodies(network *day.Day, clock day.Clock) []Custody {
	all := make([]Custody, len(d.slots))
	for i := range d.slots {
		all[i] = d.custody(network, clock, &d.slots[i])
	}
	return all
}

// custody begins from the request, adds what the last plan says, and then lets what
// drivers have reported override that.
func (d *Day) custody(network *day.Day, clock day.Clock, s *slot) Custody {
	request := s.request
	state := d.reported().request(request.ID)
	c := Custody{
		Request:   request,
		Status:    StatusReceived,
		Pinned:    s.pinnedDriver(),
		ReadyAt:   instant(clock, clock.Minutes(request.Ready, 0)),
		DueAt:     instant(clock, request.LatestPickup(clock)),
		DeliverBy: instant(clock, network.Deadline(clock, request)),
	}
	if s.isPostponed(state) {
		c.NotBefore = state.notBefore
	}
	if s.promisedArrival != nil {
		c.PromisedAt = instant(clock, *s.promisedArrival)
	}

	if planned := s.placement; planned.isAssigned() && (state.isCollected() || !s.cancelled) {
		c.Status = StatusPlanned
		c.Driver = planned.driver
		c.Lab = planned.lab
		c.ArriveAt = instant(clock, planned.arriveMin)
		earliest := later(later(instant(clock, planned.pickupMin), c.ReadyAt), c.NotBefore)
		c.PickupAt = nextOpening(network, clock, request, earliest)
	}

	switch {
	case state.isDelivered():
		c.Status = StatusDelivered
		c.ArriveAt = state.deliveredAt
		c.Lab = state.lab
	case state.isCollected() && d.reported().driver(state.driver).brokenDown:
		c.Status = StatusStranded
		c.ArriveAt = time.Time{}
	case state.isCollected():
		c.Status = StatusPickedUp
	case s.cancelled:
		c.Status = StatusCancelled
	case s.placement.isUnassigned():
		c.Status = StatusUnassigned
		c.Reason = s.placement.unassigned.Reason
		c.Detail = s.placement.unassigned.Detail
	}
	if state.isCollected() {
		c.Driver = state.driver
		c.PickupAt = state.pickedUpAt
	}
	c.flagIfLate(limitDue, c.PickupAt, c.DueAt)
	c.flagIfLate(limitDeliverBy, c.ArriveAt, c.DeliverBy)
	return c
}

// instant turns minutes of the day into a time in UTC. +Inf, which means no limit,
// becomes the zero time.
func instant(clock day.Clock, minutes float64) time.Time {
	if math.IsInf(minutes, 1) {
		return time.Time{}
	}
	return clock.At(minutes).UTC()
}

// minutesOf turns a time into minutes of the day.
func minutesOf(clock day.Clock, t time.Time) float64 { return t.Sub(clock.At(0)).Minutes() }

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// nextOpening returns the first time, from a given one on, at which a request can be
// picked up. If its site never opens again, that is the given time.
func nextOpening(network *day.Day, clock day.Clock, request day.Request, from time.Time) time.Time {
	minutes := minutesOf(clock, from)
	for i := range network.Sites {
		site := &network.Sites[i]
		everClosed := !site.Hours.IsZero() || !request.Windows.IsZero()
		if everClosed && site.ID == request.Site {
			minutes = timing.Closed(site.Closed(clock, request)).Open(minutes, closingTolerance)
		}
	}
	return cmp.Or(instant(clock, minutes), from)
}

func (c *Custody) flagIfLate(limit string, at, deadline time.Time) {
	if deadline.IsZero() || !isLate(at, deadline) {
		return
	}
	minutes := round.TenThousandths(at.Sub(deadline).Minutes())
	c.Late = append(c.Late, day.Miss{Request: c.Request.ID, Limit: limit, Minutes: minutes})
}

func isLate(at, deadline time.Time) bool { return at.Sub(deadline) > lateTolerance }
