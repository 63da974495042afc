package compare

import (
	"cmp"
	"fmt"
	"math"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
	"github.com/labroute/labroute/services/internal/domain/score"
)

// slack is how far, in minutes, a time may pass a limit. It is the checker's.
const slack = 1e-3

// Reason is a stable code for why a side does not deliver a request. The plan's
// are those of [day.Reason].
type Reason string

const (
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

// parcel is a request, with its limits in minutes and its fate on the fixed routes.
type parcel struct {
	day.Request
	ready, due, deadline, size, weight float64
	closed                             timing.Closed

	// driver is empty until it is collected. Closes is when its lab does.
	driver                    string
	pickup, delivered, closes float64
	// reason is why it was left at the time passed.
	reason Reason
	passed float64
}

func newParcel(d *day.Day, clock day.Clock, site day.Site, q day.Request) *parcel {
	return &parcel{
		Request:  q,
		ready:    clock.Minutes(q.Ready, 0),
		due:      q.LatestPickup(clock),
		deadline: d.Deadline(clock, q),
		size: cmp.Or(
			q.Size,
			1,
		),
		weight: float64(d.Weight(q.Priority)),
		closed: site.Closed(clock, q),
		reason: notVisited,
	}
}

// pickupFrom returns the first time from t on at which it can be picked up, late
// or not, or +Inf.
func (p *parcel) pickupFrom(t float64) float64 {
	return p.closed.Open(max(t, p.ready), slack)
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

func (p *parcel) outcome(driver string, pickup, delivered, closes float64) Outcome {
	return Outcome{Driver: driver, Turnaround: new(score.Round(delivered - p.ready)), Late: misses(
		day.Miss{Limit: "due", Minutes: pickup - p.due},
		day.Miss{Limit: "deliver_by", Minutes: delivered - p.deadline},
		day.Miss{Limit: "closes", Minutes: delivered - closes},
	)}
}

func (p *parcel) onFixedRoutes(clock day.Clock) Outcome {
	switch {
	case p.driver != "":
		return p.outcome(p.driver, p.pickup, p.delivered, p.closes)
	case p.reason == notVisited:
		return Outcome{Reason: p.reason, Detail: "No route calls at its site."}
	default:
		return Outcome{
			Reason: p.reason,
			Detail: fmt.Sprintf("At the last call, at %s, %s.", clock.Format(p.passed), reasonWords[p.reason]),
		}
	}
}

func (p *parcel) inPlan(ride score.Ride) Outcome {
	return p.outcome(ride.Driver, p.pickupFrom(ride.Reached), ride.Delivered, math.Inf(1))
}

// asLate returns the request with its limits moved to where the fixed routes
// keep them.
func (p *parcel) asLate() day.Request {
	q := p.Request
	if p.pickup > p.due {
		if windows := q.Windows.Items(); windows != nil {
			windows[len(windows)-1][1] = day.Minutes(p.pickup)
			q.Windows = day.ListOf(windows...)
		}
		q.Due = day.Minutes(p.pickup)
	}
	if p.delivered > p.deadline {
		q.Specimen, q.DeliverBy = "", day.Minutes(p.delivered)
	}
	return q
}

// misses keeps the limits that are missed.
func misses(all ...day.Miss) (missed []day.Miss) {
	for _, m := range all {
		if m.Minutes > slack {
			missed = append(missed, day.Miss{Limit: m.Limit, Minutes: score.Round(m.Minutes)})
		}
	}
	return missed
}
