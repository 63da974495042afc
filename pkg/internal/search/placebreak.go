package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// replaceBreak takes the break out of tour k, and puts it back where it is
// cheapest if the tour still needs it.
func (c *chain) replaceBreak(k int) {
	if !c.tours[k].rested() {
		return
	}
	c.touch(k).removeBreak()
	c.retimeAndRepair(k)
	c.placeBreak(k)
}

// placeBreak gives tour k its break at the cheapest place, if it misses one and
// there is a place.
func (c *chain) placeBreak(k int) {
	if c.tours[k].rank.MissedBreaks == 0 {
		return
	}
	t := c.touch(k)
	if after, found := c.cheapestBreak(t); found {
		t.splice(after+1, after+1, model.Break)
		c.retimeAndRepair(k)
	}
}

// cheapestBreak returns the node after which a break costs least.
func (c *chain) cheapestBreak(t *tour) (after int, found bool) {
	least := inf
	for at := t.last() - 1; at >= 0; at-- {
		if cost := c.priceBreak(t, at, least); cost < least {
			least = cost
			after = at
		}
	}
	return after, least < inf
}

// priceBreak returns the rise in energy from a break after a node. It returns
// +Inf if that is invalid, and may do so for any rise of limit or more.
func (c *chain) priceBreak(t *tour, after int, limit float64) float64 {
	d := t.driver
	n := &t.nodes[after]
	idleFrom := n.Free
	if after == 0 {
		idleFrom = d.IdleSince
	}
	if !d.Break.Fits(idleFrom, inf, model.Slack) {
		return inf
	}
	next := &t.nodes[after+1]
	s := &next.ahead
	free := model.Later(n.Free, d.Break.Begin(idleFrom)+d.Break.Minutes)
	reach := c.Travel.Arrive(n.Place, next.Place, free)
	arrive := s.arrival(reach)
	if !model.Meets(reach, s.latest) || arrive > n.Deadline+model.Slack {
		return inf
	}
	delay := arrive - s.arrive
	cost := (n.Rate + s.rate) * delay
	effect := t.follow(after+1+s.steps, delay, limit-cost)
	cost += effect.cost
	if cost >= limit {
		return inf
	}
	if after > 0 && reach <= s.open && t.end+effect.delay-t.begin <= d.MaxShift+t.overtime+model.Slack {
		return cost
	}

	c.visits = appendVisits(c.visits[:0], t.nodes[1:])
	c.visits = slices.Insert(c.visits, after, model.Break)
	timing, valid := c.Time(c.relaxed(t), c.visits)
	if !valid {
		return inf
	}
	return c.energyOf(t, c.visits, timing) - t.energy
}
