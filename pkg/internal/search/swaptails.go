package search

import "github.com/labroute/labroute/pkg/internal/model"

// swapTails exchanges the rest of tour a's day, from a call at a lab, with that
// of another tour. Of a few partners it takes the one that looks cheapest. It
// reports false if none looks valid and adds less than limit.
func (c *chain) swapTails(a int, moment, limit float64) bool {
	ta := &c.tours[a]
	cutA := ta.tripAt(moment)
	var partner, partnerCut int
	found := false
	for try := range 6 {
		b := c.below(len(c.tours))
		if try < len(c.touched) {
			b = c.touched[try]
		}
		if b == a {
			continue
		}
		tb := &c.tours[b]
		cutB := tb.tripAt(moment)
		if cutA < len(ta.nodes) && c.chance(0.5) {
			cutB = tb.tripAt(ta.nodes[cutA].Time - c.fromLab[ta.nodes[cutA].Place])
		} else if cutB < len(tb.nodes) && c.chance(0.5) {
			cutB = tb.nextTrip(cutB)
		}
		if cutA == len(ta.nodes) && cutB == len(tb.nodes) || cutA == 1 && cutB == 1 && *ta.driver == *tb.driver {
			continue
		}
		if delta := c.priceJoin(ta, cutA, tb, cutB) + c.priceJoin(tb, cutB, ta, cutA); delta < limit {
			limit = delta
			partner = b
			partnerCut = cutB
			found = true
		}
	}
	if found {
		c.exchange(a, cutA, len(ta.nodes), partner, partnerCut, len(c.tours[partner].nodes))
	}
	return found
}

// priceJoin estimates the rise in energy if tail's nodes from rest on follow
// head's nodes before cut. It leaves out what the change of driver does to
// breaks, shifts and fees.
func (c *chain) priceJoin(head *tour, cut int, tail *tour, rest int) float64 {
	if rest == len(tail.nodes) {
		return 0
	}
	from := &head.nodes[cut-1]
	free := from.Free
	if cut == 1 {
		free = head.driver.Start.Free
	}
	n := &tail.nodes[rest]
	reach := free
	if n.visit != model.Break {
		reach = c.Travel.Arrive(from.Place, n.Place, free)
	}
	s := &n.ahead
	if !model.Meets(reach, s.latest) {
		return inf
	}
	delay := model.Later(reach+s.drive, s.wait) - s.arrive
	detour := c.Driving(from.Place, n.Place) - (n.Driving - tail.nodes[rest-1].Driving)
	return c.price*detour + s.rate*delay + tail.follow(rest+s.steps, delay, inf).cost
}

// exchange swaps a run of nodes of tour a with one of tour b, whatever that
// pushes out. Each driver keeps a break only if that makes exactly one.
func (c *chain) exchange(a, fromA, toA, b, fromB, toB int) {
	ta := c.touch(a)
	tb := c.touch(b)
	breakA := ta.nodes[toA-1].Rested != ta.nodes[fromA-1].Rested
	breakB := tb.nodes[toB-1].Rested != tb.nodes[fromB-1].Rested
	c.claim(b, ta.nodes[fromA:toA])
	c.claim(a, tb.nodes[fromB:toB])
	c.visits = appendVisits(c.visits[:0], ta.nodes[fromA:toA])
	c.others = appendVisits(c.others[:0], tb.nodes[fromB:toB])
	ta.splice(fromA, toA, c.others...)
	tb.splice(fromB, toB, c.visits...)
	for _, k := range [2]int{a, b} {
		t := &c.tours[k]
		if breakA != breakB || breakA && ta.driver.Break != tb.driver.Break {
			t.removeBreak()
			t.removeBreak()
		}
		c.settle(k)
		c.placeBreak(k)
	}
}
