package search

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
)

// summary describes a tour from one node on, as a function of the time x at
// which the vehicle reaches that node. It takes each drive to be as long as it
// is now. Such summaries are those of Vidal, Crainic, Gendreau and Prins, "A
// unified solution framework for multi-attribute vehicle routing problems" (2014).
type summary struct {
	// latest is the last x that meets every limit but the shift limit.
	latest float64
	// The node's trip is delivered at max(x+drive, wait). That is arrive now.
	drive, wait, arrive float64
	// rate, load and labs sum up what is collected from here to that delivery.
	rate, load float64
	// delayRate is the cost of each minute of a small delay to that delivery, for all
	// that is collected from this node on. A longer delay costs at least as much a
	// minute, and a gain in time saves at most as much.
	delayRate float64
	// open is the last x at which no closed door causes a new wait. Beyond it the
	// summary gives times that may be too early.
	open float64
	// steps counts the nodes from here to that delivery, and lab is its lab.
	steps int
	lab   int32
	labs  model.LabSet
}

// arrival returns when the trip is delivered, if the node is reached at x.
func (s *summary) arrival(x float64) float64 { return model.Later(x+s.drive, s.wait) }

// summarise rebuilds the summaries from node top down, as far as they change.
func (p *precomputed) summarise(t *tour, top int) {
	nodes := t.nodes
	for at := top; at > 0; at-- {
		n := &nodes[at]
		if n.visit.IsDelivery() {
			was := n.ahead
			p.summariseDelivery(t, at)
			if at < t.cleanHead && was == n.ahead {
				return
			}
			continue
		}

		next := &nodes[at+1]
		leg := next.reach - n.Time
		s := &n.ahead
		*s = next.ahead
		s.steps++
		s.drive += leg
		s.latest -= leg
		s.open -= leg
		if n.visit == model.Break {
			rest := &t.driver.Break
			s.wait = model.Later(s.wait, rest.From+s.drive)
			s.latest = model.Sooner(s.latest, rest.Until-rest.Minutes)
			continue
		}

		r := &p.Requests[n.visit.Request()]
		ready := r.Ready
		for _, closed := range r.Closed {
			if closed[1] <= n.Time {
				ready = model.Later(ready, closed[1])
			} else {
				s.open = model.Sooner(s.open, closed[0])
			}
		}
		s.wait = model.Later(s.wait, ready+s.drive)
		s.latest = model.Sooner(s.latest, model.Sooner(r.Due, r.DeliverBy-s.drive))
		s.rate += r.Rate
		s.delayRate += r.Rate
		s.load += r.Size
		s.labs &= r.Labs
	}
}

func (p *precomputed) summariseDelivery(t *tour, at int) {
	n := &t.nodes[at]
	lab := n.visit.Lab()
	s := &n.ahead
	*s = summary{wait: p.Labs[lab].Opens, arrive: n.Time, open: inf, lab: int32(lab), labs: model.AnyLab}
	if at == t.last() {
		end, _ := p.Finish(t.driver, lab, n.Time)
		s.latest = t.driver.Until - (end - n.Time)
	} else {
		next := &t.nodes[at+1]
		leg := next.reach - n.Time
		s.latest = next.ahead.latest - leg
		s.open = next.ahead.open - leg
		if next.reach+next.ahead.drive >= next.ahead.arrive-rounding {
			s.delayRate = next.ahead.delayRate
		}
	}
	s.latest = model.Sooner(s.latest, p.Labs[lab].Closes+t.driver.Grace)
}

// knockOn is the effect of a delay on the trips that follow. A gain in time is a
// negative delay.
type knockOn struct {
	cost float64
	// delay is what is left of it at node last, a delivery.
	delay float64
	last  int
}

// follow passes a delay to the delivery at a node on from trip to trip, until
// a wait absorbs it or the tour ends. It may stop once the cost passes budget.
func (t *tour) follow(at int, delay, budget float64) knockOn {
	cost := 0.0
	for math.Abs(delay) > rounding && at < t.last() {
		if delay > 0 && cost >= budget {
			break
		}
		next := &t.nodes[at+1]
		s := &next.ahead
		delay = s.arrival(next.reach+delay) - s.arrive
		cost += s.rate * delay
		at += s.steps + 1
	}
	return knockOn{cost: cost, delay: delay, last: at}
}
