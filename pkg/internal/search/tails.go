package search

import "github.com/labroute/labroute/pkg/internal/model"

// swapTails exchanges the rest of tour a's day, from a call at the lab, with
// that of another tour. Of a few partners it takes the cheapest, and it
// reports false if none is valid and adds less than limit.
func (c *chain) swapTails(a int32, moment, limit float64) bool {
	ta := &c.tours[a]
	cutA := ta.cutAt(moment)
	best, bestCut := int32(-1), 0
	for try := range 6 {
		b := int32(c.below(len(c.tours)))
		if try < len(c.touched) {
			b = c.touched[try]
		}
		if b == a {
			continue
		}
		tb := &c.tours[b]
		cutB := tb.cutAt(moment)
		if cutA < len(ta.slots) && c.below(2) == 0 {
			// The last call that leaves time for a's next stop.
			q := &ta.slots[cutA]
			cutB = tb.cutAt(q.time - q.out)
		} else if cutB < len(tb.slots) && c.below(2) == 0 {
			cutB = int(tb.slots[cutB].last) + 1
		}
		if cutA == len(ta.slots) && cutB == len(tb.slots) || cutA == 0 && cutB == 0 && ta.Driver == tb.Driver {
			continue
		}
		if delta := c.joined(ta, cutA, tb, cutB) - ta.cost - tb.cost; delta < limit {
			if delta += c.joined(tb, cutB, ta, cutA); delta < limit {
				best, bestCut, limit = b, cutB, delta
			}
		}
	}
	if best < 0 {
		return false
	}
	c.touch(a)
	tb := c.touch(best)
	c.visits = appendVisits(appendVisits(c.visits[:0], ta.slots[:cutA]), tb.slots[bestCut:])
	c.others = appendVisits(appendVisits(c.others[:0], tb.slots[:bestCut]), ta.slots[cutA:])
	ta.setVisits(c.visits)
	tb.setVisits(c.others)
	c.settle(a)
	c.settle(best)
	return true
}

// cutAt returns the first slot of the first trip that ends after moment.
func (t *tour) cutAt(moment float64) int {
	at := 0
	for at < len(t.slots) && t.slots[at].arrive <= moment {
		at = int(t.slots[at].last) + 1
	}
	return at
}

// joined returns the cost, or +Inf, of head's driver making head's trips before
// cut and then tail's trips from rest on.
func (c *chain) joined(head *tour, cut int, tail *tour, rest int) float64 {
	if cut > 0 && rest < len(tail.slots) && head.start == head.From {
		if q := &tail.slots[rest]; head.slots[cut-1].arrive+c.Unload+q.out > q.latest+model.Slack {
			return inf
		}
	}
	c.visits = appendVisits(appendVisits(c.visits[:0], head.slots[:cut]), tail.slots[rest:])
	if timing, ok := c.Time(head.Driver, c.visits); ok || len(c.visits) == 0 {
		return timing.Cost
	}
	return inf
}
