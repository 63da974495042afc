package task

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// The overtime that is tried begins with the least, and doubles. Both are in minutes.
const (
	leastOvertime = 5
	mostOvertime  = 1280
)

// Repair makes a valid solution of a task from tours that may break its limits, and
// inserts what they leave out.
type Repair func(t *Task, draft []model.Tour) model.Solution

// attempt is a task with some limits lifted, and a solution of it.
type attempt struct {
	*Task
	solution model.Solution
	repair   Repair
}

// ServeLate places what a solution of a day under way leaves out, by lifting ever more
// limits: each such request's due, then its deadline, then the drivers' hours. The task
// that it returns holds only requests that its solution serves, so no engine can trade
// one of those away. It is t itself if nothing had to be lifted.
func (t *Task) ServeLate(s model.Solution, published []day.Tour, repair Repair) (*Task, model.Solution) {
	a := &attempt{Task: t, solution: s, repair: repair}
	for _, limit := range []waiver{waiveDue, waiveDeadline} {
		a.changeWaivers(func(request int, old waiver) waiver {
			if a.live.firm[request] {
				return old
			}
			return old | limit
		})
	}
	a.workOvertime(published)

	// All that is left, firm or not, gets a last try. What still fails is withheld.
	a.changeWaivers(func(_ int, old waiver) waiver { return old &^ withhold })
	a.changeWaivers(func(_ int, old waiver) waiver { return old | withhold })
	return a.Task, a.solution
}

// changeWaivers changes the waiver of each request that is left out, and tries again if
// that made any difference.
func (a *attempt) changeWaivers(change func(request int, old waiver) waiver) {
	lifted := a.relaxation.clone()
	for _, i := range a.leftOut(a.solution) {
		lifted.waivers[i] = change(i, lifted.waivers[i])
	}
	if !slices.Equal(lifted.waivers, a.relaxation.waivers) {
		a.retry(lifted)
	}
}

// retry repairs the solution under another relaxation.
func (a *attempt) retry(lifted relaxation) {
	next := a.relaxed(lifted)
	a.solution = a.repair(next, next.renumbered(a.Task, a.solution.Tours))
	a.Task = next
}

// workOvertime keeps drivers past their hours for the requests that justify it.
func (a *attempt) workOvertime(published []day.Tour) {
	before := a.relaxation
	justifies := a.justifiesOvertime(published)
	for extra := float64(leastOvertime); extra <= mostOvertime; extra *= 2 {
		leftOut := a.leftOut(a.solution)
		if !slices.ContainsFunc(leftOut, justifies) {
			break
		}
		lifted := before.clone()
		for _, i := range leftOut {
			if !justifies(i) {
				lifted.waivers[i] |= withhold
			}
		}
		for k, atWork := range a.live.atWork {
			if atWork {
				lifted.overtime[k] = extra
			}
		}
		a.retry(lifted)
	}
	if slices.Equal(before.overtime, a.relaxation.overtime) {
		return
	}

	// Allow no more overtime than is used.
	lifted := before.clone()
	for k, tour := range a.solution.Tours {
		if len(tour) > 0 {
			lifted.overtime[k] = a.overtime(k, tour)
		}
	}
	a.retry(lifted)
}

// overtime returns how far a valid tour goes past driver k's hours, or past the
// closing of a lab.
func (t *Task) overtime(k int, tour model.Tour) float64 {
	p := t.Problem
	d := &p.Drivers[k]
	timing, _ := p.Time(d, tour)
	most := max(0, timing.End-t.live.strict.Drivers[k].Until)
	state := d.StartingAt(timing.Start)
	for _, v := range tour {
		p.Step(d, &state, v)
		if v.IsDelivery() {
			most = max(most, state.Time-p.Labs[v.Lab()].Closes)
		}
	}
	return most
}

// justifiesOvertime returns a test of whether a request may keep a driver past their
// hours. It may if the published plan collects it, and it is ready while some driver is
// at work.
func (t *Task) justifiesOvertime(published []day.Tour) func(request int) bool {
	promised := make([]bool, len(t.Day.Requests))
	for _, tour := range published {
		for _, trip := range tour.Trips {
			for _, id := range requestsOf(&trip) {
				if i, known := t.requestIndex[id]; known {
					promised[i] = true
				}
			}
		}
	}
	until := math.Inf(-1)
	for k, atWork := range t.live.atWork {
		if atWork {
			until = max(until, min(t.live.strict.Drivers[k].Until, t.lastClosingOf(model.AnyLab)))
		}
	}
	return func(i int) bool {
		ready := t.clock.Minutes(t.Day.Requests[i].Ready, 0)
		return promised[i] && !t.live.firm[i] && ready <= until
	}
}

// LostWeight sums the weight of the requests that a solution of a day under way leaves
// out, firm ones apart.
func (t *Task) LostWeight(s model.Solution) (weight int) {
	for _, i := range t.leftOut(s) {
		if !t.live.firm[i] {
			weight += t.Day.Weight(t.Day.Requests[i].Priority)
		}
	}
	return weight
}
