package search

// swapTailsAtStops exchanges the rest of two drivers' days, so that u and a
// neighbour follow each other. This is the 2-opt* move.
func (c *chain) swapTailsAtStops(u position, limit float64) bool {
	v, found := c.neighbour(u)
	if !found {
		return false
	}
	if c.coinFlip() {
		u.at++
	} else {
		v.at++
	}
	return c.trySwapTails(u, v, limit)
}

// swapTailsAtLabs exchanges the rest of two drivers' days, from a call at a lab
// at about the time of u.
func (c *chain) swapTailsAtLabs(u position, limit float64) bool {
	return c.swapTailsNear(u.k, c.below(len(c.tours)), c.tours[u.k].nodes[u.at].Time, limit)
}

// swapRuinedTails tries a few partners for the first tour of a ruin, the other
// ruined tours first.
func (c *chain) swapRuinedTails(moment, limit float64) {
	for try := 1; try <= 6 && len(c.touched) > 0; try++ {
		partner := c.below(len(c.tours))
		if try < len(c.touched) {
			partner = c.touched[try]
		}
		if c.swapTailsNear(c.touched[0], partner, moment, limit) {
			return
		}
	}
}

func (c *chain) swapTailsNear(a, b int, moment, limit float64) bool {
	cutA := position{k: a, at: c.tripStartNear(a, moment)}
	cutB := position{k: b, at: c.tripStartNear(b, moment)}
	return c.trySwapTails(cutA, cutB, limit)
}

// trySwapTails exchanges all that two tours do from some nodes on, if that looks
// valid and adds less than limit. It reports whether it did.
func (c *chain) trySwapTails(a, b position, limit float64) bool {
	ta := &c.tours[a.k]
	tb := &c.tours[b.k]
	tailA := run{k: a.k, from: a.at, to: len(ta.nodes)}
	tailB := run{k: b.k, from: b.at, to: len(tb.nodes)}
	switch {
	case a.k == b.k, tailA.empty() && tailB.empty():
		return false
	case a.at == 1 && b.at == 1 && c.vehicleType[c.drivers[a.k]] == c.vehicleType[c.drivers[b.k]]:
		return false
	case ta.holdsBreak(tailA) != tb.holdsBreak(tailB) && ta.rested() && tb.rested():
		return false // one driver would get both breaks
	}
	budget := limit + ta.energy + tb.energy - c.estimate(ta, a.at, nil, tb, b.at, inf)
	if budget < 0 || c.estimate(tb, b.at, nil, ta, a.at, budget) >= budget {
		return false
	}
	c.visits = appendVisits(c.visits[:0], ta.nodes[a.at:])
	c.others = appendVisits(c.others[:0], tb.nodes[b.at:])
	c.replaceBoth(tailA, c.others, tailB, c.visits)
	return true
}
