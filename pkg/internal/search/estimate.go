package search

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
)

// estimate returns about the energy of a tour made of head's nodes before cut,
// then some visits, then tail's nodes from resume on. It returns +Inf for one
// that looks invalid, and may do so for any energy of limit or more. Deliveries
// that are left with nothing do not count.
//
// It is exact where head is tail, no start moves, no door closes and no break
// falls due. Otherwise it only chooses which changes are worth timing.
func (c *chain) estimate(head *tour, cut int, visits model.Tour, tail *tour, resume int, limit float64) float64 {
	d := head.driver
	state := head.nodes[cut-1].State
	for _, v := range visits {
		if (state.OnTrip || !v.IsDelivery()) && !c.step(head, &state, v) {
			return inf
		}
	}
	for ; resume < len(tail.nodes); resume++ {
		v := tail.nodes[resume].visit
		if v.IsPickup() || v.IsDelivery() && state.OnTrip {
			break
		}
		if v == model.Break && !c.step(head, &state, v) {
			return inf
		}
	}
	if resume == len(tail.nodes) {
		return c.estimateEnded(head, &state)
	}

	n := &tail.nodes[resume]
	s := &n.ahead
	reach := c.Reach(&state, n.Place)
	arrive := s.arrival(reach)
	if reach > s.latest+model.Slack || arrive > state.Deadline+model.Slack {
		return inf
	}
	if !state.Labs.Has(int(s.lab)) {
		return inf
	}
	before := &tail.nodes[resume-1]
	delay := arrive - s.arrive
	driving := state.Driving + c.Driving(state.Place, n.Place) - n.Driving
	total := energy(tail.rank) - tail.driver.Fixed + d.Fixed + c.price*driving
	total += state.Cost + state.Rate*arrive - before.Cost - before.Rate*s.arrive
	total += c.overloadCost(head, state.Load+s.load) - c.overloadCost(tail, before.Load+s.load)
	if total+s.delayRate*delay >= limit && head == tail && delay >= 0 {
		return inf
	}
	effect := tail.follow(resume+s.steps, delay, inf)
	return total + s.rate*delay + effect.cost + c.estimateRestart(head, tail.end+effect.delay)
}

// estimateEnded is estimate for a tour whose last visit leaves the given state.
func (c *chain) estimateEnded(t *tour, state *model.State) float64 {
	d := t.driver
	if state.OnTrip {
		return inf
	}
	if !state.Moved {
		return c.price * d.IdleDriving
	}
	end, rank := c.Conclude(d, state, t.begin)
	return energy(rank) + c.estimateRestart(t, end)
}

// estimateRestart returns about what the shift limit adds to the cost of a tour,
// as timed from its present start, if it has a new end.
func (c *chain) estimateRestart(t *tour, end float64) float64 {
	d := t.driver
	if !model.Meets(end, d.Until) {
		return inf
	}
	delay := model.Later(d.Start.Free, end-d.MaxShift) - t.nodes[0].Free
	if math.Abs(delay) < model.Slack || t.empty() {
		return 0
	}
	paid := charge(c.penalties.overtime, delay)
	if first := &t.nodes[1]; first.reach+delay > model.Sooner(first.ahead.latest, first.ahead.open)+model.Slack {
		return paid
	}
	return model.Sooner(paid, t.follow(0, delay, paid).cost)
}
