package solve

import (
	"context"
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

// The overtime that is tried, in minutes: from the least, doubling.
const leastOvertime, mostOvertime = 5, 1280

// relaxation is how far a task departs from the day's limits.
type relaxation struct {
	waivers  []waiver  // by the day's request
	overtime []float64 // by driver
}

func (l relaxation) clone() relaxation {
	return relaxation{slices.Clone(l.waivers), slices.Clone(l.overtime)}
}

// unavoidable lifts the limits that no driver could keep even with nothing else
// to do.
func (t *task) unavoidable() relaxation {
	l := relaxation{make([]waiver, len(t.day.Requests)), make([]float64, len(t.day.Drivers))}
	p := t.rest.strict
	earliest := p.Earliest()
	home := p.Shortest().Home
	for j, i := range t.rest.open {
		r := &p.Requests[j]
		if t.rest.firm[i] {
			l.waivers[i] = withhold
			continue
		}
		pickup := t.pickupAt(&t.day.Requests[i], earliest[r.Place])
		if pickup > r.Due+model.Slack {
			l.waivers[i] |= waiveDue
		}
		if pickup+home[j] > r.DeliverBy+model.Slack {
			l.waivers[i] |= waiveDeadline
		}
	}
	return l
}

// relaxed returns the task of the same day under l.
func (t *task) relaxed(l relaxation) *task {
	p := *t.rest.strict
	p.Requests = nil
	p.Drivers = slices.Clone(p.Drivers)
	next := *t
	next.problem = &p
	next.relaxation = l
	next.requests = nil
	next.reasons = slices.Clone(t.reasons)
	for k := range p.Drivers {
		d := &p.Drivers[k]
		d.Until += l.overtime[k]
		d.Grace = max(d.Grace, l.overtime[k])
		if d.OnRoad() { // the way straight back is always allowed
			state := d.Start
			p.Step(d, &state, model.Delivery(d.WayBack))
			end, _ := p.Finish(d, d.WayBack, state.Time)
			d.Until = max(d.Until, end)
		}
	}
	for j, r := range t.rest.strict.Requests {
		i := t.rest.open[j]
		if l.waivers[i]&withhold != 0 {
			continue
		}
		if l.waivers[i]&waiveDue != 0 {
			r.Due = math.Inf(1)
		}
		if l.waivers[i]&waiveDeadline != 0 {
			r.DeliverBy = math.Inf(1)
		}
		next.requests = append(next.requests, i)
		p.Requests = append(p.Requests, r)
	}
	next.setAside()
	return &next
}

// adopt renumbers the tours of another task of the same day.
func (t *task) adopt(other *task, tours []model.Tour) []model.Tour {
	ours := map[int]int{} // by the day's request
	for j, i := range t.requests {
		ours[i] = j
	}
	adopted := make([]model.Tour, len(tours))
	for k, tour := range tours {
		adopted[k] = tour.Keeping(&t.problem.Drivers[k], func(j int) bool {
			_, known := ours[other.requests[j]]
			return known
		})
		for at, v := range adopted[k] {
			if v.IsPickup() {
				adopted[k][at] = model.Pickup(ours[other.requests[v.Request()]])
			}
		}
	}
	return adopted
}

// leftOut lists the open requests that s does not serve, though a road leads
// to them.
func (t *task) leftOut(s model.Solution) []int {
	served := t.served(s)
	return slices.DeleteFunc(
		slices.Clone(t.rest.open),
		func(i int) bool { return served[i] || t.reasons[i].code == day.NoRoad },
	)
}

// serveLate places what s leaves out by lifting ever more limits: each such
// request's due, then its deadline, then the drivers' hours. The task that it
// returns holds only requests that its solution serves, so no engine can trade
// one of those away.
func (r *run) serveLate(ctx context.Context, t *task, s model.Solution) (*task, model.Solution) {
	for _, w := range []waiver{waiveDue, waiveDeadline} {
		l := t.relaxation.clone()
		for _, i := range t.leftOut(s) {
			if !t.rest.firm[i] {
				l.waivers[i] |= w
			}
		}
		if !slices.Equal(l.waivers, t.relaxation.waivers) {
			t, s = r.retry(ctx, t, s, l)
		}
	}
	t, s = r.workOvertime(ctx, t, s)
	for _, w := range []waiver{0, withhold} { // a last try for all that is left, firm or not
		l := t.relaxation.clone()
		for _, i := range t.leftOut(s) {
			l.waivers[i] = l.waivers[i]&^withhold | w
		}
		if !slices.Equal(l.waivers, t.relaxation.waivers) {
			t, s = r.retry(ctx, t, s, l)
		}
	}
	return t, s
}

// workOvertime keeps drivers past their hours for the requests that are owed.
func (r *run) workOvertime(ctx context.Context, t *task, s model.Solution) (*task, model.Solution) {
	before, owed := t.relaxation, r.owed(t)
	for extra := float64(leastOvertime); extra <= mostOvertime && slices.ContainsFunc(t.leftOut(s), owed); extra *= 2 {
		l := before.clone()
		for _, i := range t.leftOut(s) {
			if !owed(i) {
				l.waivers[i] |= withhold
			}
		}
		for k, atWork := range t.rest.atWork {
			if atWork {
				l.overtime[k] = extra
			}
		}
		t, s = r.retry(ctx, t, s, l)
	}
	if slices.Equal(before.overtime, t.relaxation.overtime) {
		return t, s
	}
	// Allow no more overtime than is used.
	l := before.clone()
	for k, tour := range s.Tours {
		if len(tour) > 0 {
			l.overtime[k] = t.overtime(k, tour)
		}
	}
	return r.retry(ctx, t, s, l)
}

// overtime returns how far a valid tour goes past driver k's hours, or past the
// closing of a lab.
func (t *task) overtime(k int, tour model.Tour) float64 {
	p := t.problem
	d := &p.Drivers[k]
	timing, _ := p.Time(d, tour)
	most := max(0, timing.End-t.rest.strict.Drivers[k].Until)
	state := d.StartingAt(timing.Start)
	for _, v := range tour {
		p.Step(d, &state, v)
		if v.IsDelivery() {
			most = max(most, state.Time-p.Labs[v.Lab()].Closes)
		}
	}
	return most
}

func (r *run) retry(ctx context.Context, t *task, s model.Solution, l relaxation) (*task, model.Solution) {
	next := t.relaxed(l)
	repaired, _ := r.searchOf(next).Build(ctx, next.adopt(t, s.Tours))
	return next, repaired
}

// owed returns whether a request may keep a driver past their hours: the
// published plan collects it, and it is ready while some driver is at work.
func (r *run) owed(t *task) func(request int) bool {
	promised := make([]bool, len(t.day.Requests))
	until := math.Inf(-1)
	for _, tour := range r.publishedTours() {
		for _, trip := range tour.Trips {
			for _, id := range cargo(&trip) {
				if i, known := t.numbers[id]; known {
					promised[i] = true
				}
			}
		}
	}
	for k, atWork := range t.rest.atWork {
		if atWork {
			until = max(until, min(t.rest.strict.Drivers[k].Until, t.lastClosingOf(model.AnyLab)))
		}
	}
	return func(i int) bool {
		return promised[i] && !t.rest.firm[i] && t.clock.Minutes(t.day.Requests[i].Ready, 0) <= until
	}
}
