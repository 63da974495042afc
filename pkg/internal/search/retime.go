package search

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
)

// retime brings the times, summaries and rank of an edited tour up to date, as
// [model.Problem.Time] gives them. For an invalid tour it returns instead the
// node that breaks a limit, or the number of nodes if its end does.
//
// It keeps the start where it can, and walks only as far as an edit has effect.
func (p *precomputed) retime(t *tour) (fault int, valid bool) {
	d := t.driver
	if t.empty() {
		t.startAt(d.Start.Free)
		timing, valid := p.Time(d, nil)
		t.begin = timing.Start
		t.end = timing.End
		t.rank = timing.Rank
		return len(t.nodes), valid
	}

	fault, valid = p.walk(t)
	if t.nodes[0].Free > d.Start.Free {
		if valid && t.waitsForReady(p.Problem) && t.end-d.MaxShift < t.nodes[0].Free {
			// No earlier start changes the end.
			return p.walkFrom(t, t.end-d.MaxShift)
		}
		if !valid || !t.waitsForReady(p.Problem) {
			fault, valid = p.walkFrom(t, d.Start.Free)
		}
	}
	for valid && t.end-t.begin > d.MaxShift+model.Slack {
		if !t.waits() {
			return len(t.nodes), false // no later start makes it shorter
		}
		fault, valid = p.walkFrom(t, t.end-d.MaxShift)
	}
	return fault, valid
}

// walkFrom is walk, for a driver who leaves no sooner than start.
func (p *precomputed) walkFrom(t *tour, start float64) (fault int, valid bool) {
	start = model.Later(start, t.driver.Start.Free)
	if math.Abs(start-t.nodes[0].Free) < rounding && t.cleanHead == len(t.nodes) {
		return len(t.nodes), model.Meets(t.end, t.driver.Until) && t.nodes[t.last()].visit.IsDelivery()
	}
	t.startAt(start)
	return p.walk(t)
}

func (t *tour) startAt(start float64) {
	if t.cleanHead < len(t.nodes) {
		t.cleanTail = min(t.cleanTail, len(t.nodes)-t.cleanHead)
	}
	t.nodes[0].Free = start
	t.cleanHead = 1
}

// walk times the stale nodes from the present start, whatever the shift limit.
func (p *precomputed) walk(t *tour) (fault int, valid bool) {
	nodes := t.nodes
	tail := len(nodes) - t.cleanTail
	state := nodes[t.cleanHead-1].State
	at := t.cleanHead
	for ; at < len(nodes); at++ {
		n := &nodes[at]
		reach := p.reach(&state, n.visit)
		if !p.Step(t.driver, &state, n.visit) {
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
	p.summarise(t, min(at, t.last()))
	t.cleanHead = len(nodes)
	t.cleanTail = len(nodes) - 1

	t.begin = nodes[0].Free
	if nodes[1].visit == model.Break {
		t.begin = nodes[1].Free // a break before the tour is no part of the shift
	}
	t.end, t.rank = p.Conclude(t.driver, &nodes[t.last()].State, t.begin)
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
