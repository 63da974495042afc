package search

const (
	// localShare is the part of the iterations that are a batch of local moves. A
	// batch takes about as long as a ruin and recreate.
	localShare = 0.45
	localBatch = 40

	// The chances that a ruin comes with, or gives way to, each perturbation.
	forceChance    = 0.005
	deliveryChance = 0.05
	breakChance    = 0.04
	tailsChance    = 0.15
	// stuckForceChance replaces forceChance on a tiny day, and while reducing the shortfall.
	stuckForceChance = 0.2

	// shortfallChance is the chance that an iteration works on the shortfall, for each request or break left out.
	shortfallChance = 0.1

	// tinyDay is the most requests of a tiny day.
	tinyDay = 12
)

// iterate makes one iteration at the given temperature.
//
// While rescuing, cost is ignored. A change is then kept if the requests that
// it leaves out have been left out less often, which rotates the hard ones
// into the tours.
func (c *chain) iterate(temperature float64, rescuing bool) {
	if len(c.Requests) <= tinyDay && temperature > 0 && c.chance(kickChance) {
		c.kick()
		return
	}
	if c.chance(localShare) {
		for range min(localBatch, 2*len(c.members)) {
			c.localMove(temperature)
		}
		return
	}
	c.reducingShortfall = c.shouldReduceShortfall(rescuing)
	ceiling := c.energy + c.tolerance(temperature)
	if c.ruinAndRecreate(ceiling) && c.acceptable(ceiling, rescuing) {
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

// shouldReduceShortfall draws whether an iteration works on the shortfall. A request that
// cannot be served at all must not take the time of the rest.
func (c *chain) shouldReduceShortfall(rescuing bool) bool {
	undone := len(c.unassigned) + c.rank.MissedBreaks
	return undone > 0 && (rescuing || len(c.Requests) <= tinyDay || c.chance(shortfallChance*float64(undone)))
}

// ruinAndRecreate makes a random change, and reports false if it gave up part way.
func (c *chain) ruinAndRecreate(ceiling float64) bool {
	seed := c.members[c.below(len(c.members))]
	if c.reducingShortfall && len(c.unassigned) > 0 && c.coinFlip() {
		seed = c.unassigned[c.below(len(c.unassigned))]
	}
	k := c.where[seed].tour
	if c.where[seed].status != served || c.chance(0.05) {
		k = c.below(len(c.tours))
	}
	moment := c.timeOf(seed)
	force := forceChance
	if c.reducingShortfall || len(c.members) <= tinyDay {
		force = stuckForceChance
	}

	switch {
	case !c.canTake(seed):
		return false
	case c.chance(force):
		c.forceTrip(seed)
	case c.chance(deliveryChance):
		c.perturbDelivery(k, moment)
		c.ruin(seed)
	case c.chance(breakChance):
		c.ruin(seed)
		c.perturbBreak(k)
	case c.chance(tailsChance):
		c.ruin(seed)
		c.swapRuinedTails(moment, (ceiling-c.energy)*c.unit()*c.unit())
	default:
		c.ruin(seed)
	}
	if c.reducingShortfall {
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
	if k := c.below(2 * len(c.tours)); k < len(c.tours) && c.tours[k].rested() {
		c.touch(k).removeBreak()
		c.retimeAndRepair(k)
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
	return c.energy <= ceiling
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
