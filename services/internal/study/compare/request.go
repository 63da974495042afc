package compare

import (
	"cmp"
	"fmt"
	"math"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
	"github.com/labroute/labroute/services/internal/domain/round"
	"github.com/labroute/labroute/services/internal/domain/score"
)

// tolerance is how far, in minutes, a time may pass a limit. It is the checker's.
const tolerance = 1e-3

// Reason is a stable code for why a side does not deliver a request. The plan's
// are those of [day.Reason].
type Reason string

const (
	noReason   Reason = ""
	notVisited Reason = "not_visited"
	tooEarly   Reason = "not_ready"
	closed     Reason = "site_closed"
	full       Reason = "full"
	noAbility  Reason = "no_ability"
	noLab      Reason = "no_lab"
	pinned     Reason = "pinned"
)

var reasonWords = map[Reason]string{
	tooEarly:  "it is not ready yet",
	closed:    "the site or the request's window is closed",
	full:      "the vehicle has no room for it",
	noAbility: "the driver lacks an ability that it needs",
	noLab:     "the route goes on to no lab that takes it",
	pinned:    "it is pinned to another driver",
}

// requestState is a request, with its limits in minutes and its fate on the fixed routes.
type requestState struct {
	day.Request
	ready, due, deadline, size, weight float64
	closed                             timing.Closed

	// driver is empty until the request is collected.
	driver            string
	pickup, delivered float64
	// labCloses is the closing time of the lab that it was delivered to.
	labCloses float64
	// reason is why a driver last left it behind, and leftAt is when.
	reason Reason
	leftAt float64
}

func newRequestState(d *day.Day, clock day.Clock, site day.Site, q day.Request) *requestState {
	return &requestState{
		Request:  q,
		ready:    clock.Minutes(q.Ready, 0),
		due:      q.LatestPickup(clock),
		deadline: d.Deadline(clock, q),
		size:     cmp.Or(q.Size, 1),
		weight:   float64(d.Weight(q.Priority)),
		closed:   site.Closed(clock, q),
		reason:   notVisited,
	}
}

// leaveBehind notes why a driver did not take the request. Any other reason says
// more than that the driver came too early, and so is not replaced by that one.
func (p *requestState) leaveBehind(reason Reason, now float64) {
	if reason != tooEarly || p.reason == notVisited || p.reason == tooEarly {
		p.reason = reason
		p.leftAt = now
	}
}

// pickupFrom returns the first time from t on at which it can be picked up, late
// or not, or +Inf.
func (p *requestState) pickupFrom(t float64) float64 {
	return p.closed.Open(max(t, p.ready), tolerance)
}

// Outcome is what one side does with a request. Turnaround is nil, and Reason is
// set, if it does not deliver it.
type Outcome struct {
	Driver     string     `json:"driver,omitempty"`
	Turnaround *float64   `json:"turnaround_minutes"`
	Late       []day.Miss `json:"late,omitempty"`
	Reason     Reason     `json:"reason,omitempty"`
	Detail     string     `json:"detail,omitempty"`
}

func (p *requestState) outcome(driver string, pickup, delivered, closes float64) Outcome {
	return Outcome{Driver: driver, Turnaround: new(round.TenThousandths(delivered - p.ready)), Late: misses(
		day.Miss{Limit: "due", Minutes: pickup - p.due},
		day.Miss{Limit: "deliver_by", Minutes: delivered - p.deadline},
		day.Miss{Limit: "closes", Minutes: delivered - closes},
	)}
}

func (p *requestState) onFixedRoutes(clock day.Clock) Outcome {
	switch {
	case p.driver != "":
		return p.outcome(p.driver, p.pickup, p.delivered, p.labCloses)
	case p.reason == notVisited:
		return Outcome{Reason: p.reason, Detail: "No route calls at its site."}
	default:
		return Outcome{
			Reason: p.reason,
			Detail: fmt.Sprintf("At the last call, at %s, %s.", clock.Format(p.leftAt), reasonWords[p.reason]),
		}
	}
}

func (p *requestState) inPlan(ride score.Ride) Outcome {
	return p.outcome(ride.Driver, p.pickupFrom(ride.Reached), ride.Delivered, math.Inf(1))
}

// asLate returns the request with its limits relaxed to the times at which the
// fixed routes pick it up and deliver it.
func (p *requestState) asLate() day.Request {
	q := p.Request
	if p.pickup > p.due {
		if windows := q.Windows.Items(); windows != nil {
			windows[len(windows)-1][1] = day.Minutes(p.pickup)
			q.Windows = day.ListOf(windows...)
		}
		q.Due = day.Minutes(p.pickup)
	}
	if p.delivered > p.deadline {
		q.Specimen = ""
		q.DeliverBy = day.Minutes(p.delivered)
	}
	return q
}

// misses keeps the limits that are missed.
func misses(all ...day.Miss) (missed []day.Miss) {
	for _, m := range all {
		if m.Minutes > tolerance {
			missed = append(missed, day.Miss{Limit: m.Limit, Minutes: round.TenThousandths(m.Minutes)})
		}
	}
	return missed
}
