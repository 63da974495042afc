package search

import "math"

// iterate makes one change at the given temperature, and keeps or undoes it.
//
// While rescuing, cost is ignored. A change is then kept if the requests that
// it leaves out have been left out less often, which rotates the hard ones
// into the tours.
func (c *chain) iterate(temperature float64, rescuing bool) {
	ceiling := energy(c.rank) - temperature*math.Log(1-c.unit())
	if c.change(ceiling) && c.acceptable(ceiling, rescuing) {
		c.accept()
	} else {
		c.undo()
	}
	if rescuing {
		for _, j := range c.unassigned {
			c.absences[j] += c.Requests[j].Weight
		}
	}
}

// change makes a random change, and reports false if it gave up part way.
func (c *chain) change(ceiling float64) bool {
	seed := c.members[c.below(len(c.members))]
	if len(c.unassigned) > 0 && c.chance(0.5) {
		seed = c.unassigned[c.below(len(c.unassigned))]
	}
	complete := len(c.unassigned) == 0 && c.rank.MissedBreaks == 0
	inTour := c.where[seed].status == served
	k := c.where[seed].tour
	if !inTour || c.chance(0.05) {
		k = c.below(len(c.tours))
	}
	moment := c.timeOf(seed)

	switch kind := c.below(100); {
	case kind < 15:
		if !c.swapTails(k, moment, ceiling-energy(c.rank)) && complete {
			return false
		}
	case kind < 20:
		c.moveDelivery(k, moment)
		if c.chance(0.5) {
			c.ruin(seed)
		}
	case kind < 23 && c.tours[k].driver.HasBreak():
		c.moveBreak(k)
	case kind < 26 && c.tours[k].driver.HasBreak():
		c.ruin(seed)
		c.throwBreak(k)
	case kind >= 99 || kind >= 90 && (!complete || len(c.members) < 20):
		c.forceTrip(seed)
	default:
		c.ruin(seed)
		if kind < 45 && len(c.touched) > 0 {
			c.swapTails(c.touched[0], moment, ceiling-energy(c.rank))
		}
	}
	if !complete {
		c.retryUnassigned()
		ceiling = inf // a smaller shortfall is worth any cost
	}
	return c.recreate(ceiling)
}

// retryUnassigned makes a few unassigned requests pending. At times it makes room
// for them by taking out a break, which ranks below them.
func (c *chain) retryUnassigned() {
	for range min(len(c.unassigned), 3) {
		c.take(c.unassigned[c.below(len(c.unassigned))])
	}
	if k := c.below(len(c.tours)); c.tours[k].rested() && c.chance(0.5) {
		c.touch(k).removeBreak()
		c.settle(k)
	}
}

func (c *chain) acceptable(ceiling float64, rescuing bool) bool {
	switch {
	case c.rank.Unassigned < c.wasRank.Unassigned:
		return true
	case rescuing && len(c.wasUnassigned) > 0 && c.absent(c.unassigned) < c.absent(c.wasUnassigned):
		return true
	case c.rank.Unassigned > c.wasRank.Unassigned:
		return false
	case c.rank.MissedBreaks != c.wasRank.MissedBreaks:
		return c.rank.MissedBreaks < c.wasRank.MissedBreaks
	}
	return energy(c.rank) <= ceiling
}

func (c *chain) absent(requests []int) (sum float64) {
	for _, j := range requests {
		sum += c.absences[j] + c.Requests[j].Weight
	}
	return sum
}

// timeOf returns when request j is picked up, or else when it is ready.
func (c *chain) timeOf(j int) float64 {
	if c.where[j].status != served {
		return c.Requests[j].Ready
	}
	k, at := c.locate(j)
	return c.tours[k].nodes[at].Time
}
