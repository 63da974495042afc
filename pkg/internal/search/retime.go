package search

import (
	"github.com/labroute/labroute/pkg/internal/model"
)

// retime brings the times, summaries and rank of an edited tour up to date. For
// an invalid tour it returns instead the node that breaks a limit, or the number
// of nodes if its end does. It walks only as far as an edit has effect.
//
// Under strict penalties it times the tour as [model.Problem.Time] does.
func (c *chain) retime(t *tour) (fault int, valid bool) {
	d := t.driver
	t.overtime = 0
	t.overloaded = false
	if t.empty() {
		t.startAt(d.Start.Free)
		timing, valid := c.Time(d, nil)
		t.begin = timing.Start
		t.end = timing.End
		t.rank = timing.Rank
		return len(t.nodes), valid
	}

	fault, valid = c.walk(t)
	if t.nodes[0].Free > d.Start.Free {
		if !valid || !t.waitsForReady(c.Problem) {
			// An earlier start may change the end, so the present one says nothing.
			t.startAt(d.Start.Free)
			fault, valid = c.walk(t)
		} else if start := t.bestStart(c.penalties.overtime); start < t.nodes[0].Free-rounding {
			t.startAt(start)
			fault, valid = c.walk(t)
		}
	}
	for valid && t.end-t.begin > d.MaxShift+model.Slack {
		start := t.bestStart(c.penalties.overtime)
		if start < t.begin+model.Slack || !t.waits() {
			t.overtime = t.end - t.begin - d.MaxShift
			return len(t.nodes), c.penalties != strict
		}
		t.startAt(start)
		fault, valid = c.walk(t)
	}
	return fault, valid
}

// bestStart returns the start that the shift limit asks for, or an earlier one
// if overtime costs less than holding up the first trips.
func (t *tour) bestStart(overtimePrice float64) float64 {
	d := t.driver
	start := t.end - d.MaxShift
	if overtimePrice < inf && start > d.Start.Free {
		start = model.Sooner(start, t.nodes[0].Free+t.cheapDelay(overtimePrice))
	}
	return model.Later(start, d.Start.Free)
}

// cheapDelay returns how far the start can move, perhaps backwards, before the
// next minute costs price or more, delays the end, or meets a limit or a closed door.
func (t *tour) cheapDelay(price float64) float64 {
	first := &t.nodes[1]
	most := model.Sooner(first.ahead.latest, first.ahead.open) - first.reach
	// A start that is late by d reaches each trip late by d − waited, if at all.
	delay := -inf
	waited := 0.0
	rate := 0.0
	for at := 1; at < len(t.nodes) && rate < price; at = t.nextTrip(at) {
		n := &t.nodes[at]
		unhindered := n.reach + n.ahead.drive
		delay = model.Later(delay, waited+n.ahead.wait-unhindered)
		waited += n.ahead.arrive - unhindered
		rate += n.ahead.rate
	}
	return model.Sooner(delay, most)
}

func (t *tour) startAt(start float64) {
	if t.cleanHead < len(t.nodes) {
		t.cleanTail = min(t.cleanTail, len(t.nodes)-t.cleanHead)
	}
	t.nodes[0].Free = start
	t.cleanHead = 1
}

// walk times the stale nodes from the present start, whatever the shift limit.
func (c *chain) walk(t *tour) (fault int, valid bool) {
	nodes := t.nodes
	tail := len(nodes) - t.cleanTail
	state := nodes[t.cleanHead-1].State
	at := t.cleanHead
	for ; at < len(nodes); at++ {
		n := &nodes[at]
		reach := c.reach(&state, n.visit)
		if !c.step(t, &state, n.visit) {
			t.cleanTail = min(t.cleanTail, len(nodes)-at)
			return at, false
		}
		n.reach = reach
		if at >= tail && n.visit.IsDelivery() && state.Time == n.Time && state.Rested == n.Rested {
			shiftTotals(nodes[at:], state.Cost-n.Cost, state.Driving-n.Driving)
			break
		}
		n.State = state
	}
	if !nodes[t.last()].visit.IsDelivery() {
		t.cleanTail = 0
		return len(nodes), false
	}
	c.summarise(t, min(at, t.last()))
	t.cleanHead = len(nodes)
	t.cleanTail = len(nodes) - 1

	t.overloaded = t.stepDriver.Capacity > t.driver.Capacity && t.heaviestLoad() > t.driver.Capacity+model.Slack
	t.begin = nodes[0].Free
	if nodes[1].visit == model.Break {
		t.begin = nodes[1].Free // a break before the tour is no part of the shift
	}
	t.end, t.rank = c.Conclude(t.driver, &nodes[t.last()].State, t.begin)
	return len(nodes), model.Meets(t.end, t.driver.Until)
}

// reach returns when a vehicle is ready to make a visit.
func (p *precomputed) reach(s *model.State, v model.Visit) float64 {
	switch {
	case v.IsPickup():
		return p.Reach(s, p.Requests[v.Request()].Place)
	case v.IsDelivery():
		return p.Reach(s, v.Lab())
	}
	return s.Free
}

// shiftTotals adds to the running totals of nodes whose times stay as they are.
func shiftTotals(nodes []node, cost, driving float64) {
	for i := range nodes {
		nodes[i].Cost += cost
		nodes[i].Driving += driving
	}
}

// waitsForReady reports whether some pickup is made the moment that it is ready.
func (t *tour) waitsForReady(p *model.Problem) bool {
	for at := t.last(); at > 0; at-- {
		n := &t.nodes[at]
		if n.Time > n.reach && n.visit.IsPickup() && n.Time == p.Requests[n.visit.Request()].Ready {
			return true
		}
	}
	return false
}

// waits reports whether the driver waits anywhere after the first departure.
func (t *tour) waits() bool {
	for at := 1; at < len(t.nodes); at++ {
		if n := &t.nodes[at]; n.Moved && n.Time > n.reach {
			return true
		}
	}
	return false
}

// heaviestLoad returns the most that any trip carries.
func (t *tour) heaviestLoad() (load float64) {
	for at := 1; at < len(t.nodes); at = t.nextTrip(at) {
		load = model.Later(load, t.nodes[at-1].Load+t.nodes[at].ahead.load)
	}
	return load
}
