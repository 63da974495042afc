package task

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// The engines know only hard limits. On a day under way a limit that cannot be
// kept is therefore lifted before they run, and the objective, which counts
// every minute, then makes the request as little late as the others allow.

// waiver says which of a request's limits are lifted.
type waiver uint8

const (
	waiveDue waiver = 1 << iota
	waiveDeadline
	// withhold keeps the request from the engines, so that it takes neither
	// overtime nor another's place.
	withhold
)

// relaxation is how far a task departs from the day's limits.
type relaxation struct {
	waivers  []waiver  // by the day's request
	overtime []float64 // by driver
}

func (lifted relaxation) clone() relaxation {
	return relaxation{slices.Clone(lifted.waivers), slices.Clone(lifted.overtime)}
}

// unavoidableLateness lifts the limits that no driver could keep even with nothing else
// to do.
func (t *Task) unavoidableLateness() relaxation {
	lifted := relaxation{make([]waiver, len(t.Day.Requests)), make([]float64, len(t.Day.Drivers))}
	p := t.live.strict
	earliest := p.Earliest()
	home := p.Shortest().Home
	for j, i := range t.live.open {
		r := &p.Requests[j]
		if t.live.firm[i] {
			lifted.waivers[i] = withhold
			continue
		}
		pickup := t.pickupAt(&t.Day.Requests[i], earliest[r.Place])
		if pickup > r.Due+model.Slack {
			lifted.waivers[i] |= waiveDue
		}
		if pickup+home[j] > r.DeliverBy+model.Slack {
			lifted.waivers[i] |= waiveDeadline
		}
	}
	return lifted
}

// relaxed returns the task of the same day under l.
func (t *Task) relaxed(lifted relaxation) *Task {
	p := *t.live.strict
	p.Requests = nil
	p.Drivers = slices.Clone(p.Drivers)
	next := *t
	next.Problem = &p
	next.relaxation = lifted
	next.Requests = nil
	next.reasons = slices.Clone(t.reasons)
	for k := range p.Drivers {
		d := &p.Drivers[k]
		d.Until += lifted.overtime[k]
		d.Grace = max(d.Grace, lifted.overtime[k])
		if d.OnRoad() { // the way straight back is always allowed
			state := d.Start
			p.Step(d, &state, model.Delivery(d.WayBack))
			end, _ := p.Finish(d, d.WayBack, state.Time)
			d.Until = max(d.Until, end)
		}
	}
	for j, r := range t.live.strict.Requests {
		i := t.live.open[j]
		if lifted.waivers[i]&withhold != 0 {
			continue
		}
		if lifted.waivers[i]&waiveDue != 0 {
			r.Due = math.Inf(1)
		}
		if lifted.waivers[i]&waiveDeadline != 0 {
			r.DeliverBy = math.Inf(1)
		}
		next.Requests = append(next.Requests, i)
		p.Requests = append(p.Requests, r)
	}
	next.setAside()
	return &next
}

// renumbered returns the tours of another task of the same day in this task's numbers.
func (t *Task) renumbered(other *Task, tours []model.Tour) []model.Tour {
	ours := map[int]int{} // by the day's request
	for j, i := range t.Requests {
		ours[i] = j
	}
	renumbered := make([]model.Tour, len(tours))
	for k, tour := range tours {
		renumbered[k] = tour.Keeping(&t.Problem.Drivers[k], func(j int) bool {
			_, known := ours[other.Requests[j]]
			return known
		})
		for at, v := range renumbered[k] {
			if v.IsPickup() {
				renumbered[k][at] = model.Pickup(ours[other.Requests[v.Request()]])
			}
		}
	}
	return renumbered
}

// leftOut lists the open requests that s does not serve, though a road leads
// to them.
func (t *Task) leftOut(s model.Solution) []int {
	served := t.served(s)
	return slices.DeleteFunc(slices.Clone(t.live.open), func(i int) bool {
		return served[i] || t.reasons[i].code == day.NoRoad
	})
}
