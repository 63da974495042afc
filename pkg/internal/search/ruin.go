package search

// The strings and the blinks are those of Christiaens and Vanden Berghe, "Slack
// induction by string removals for vehicle routing problems" (2020).

const (
	// mostRuined is about the most requests that one ruin takes.
	mostRuined = 7
	// The odds of each kind of ruin.
	neighbourOdds = 50.0
	stringOdds    = 35.0
	momentOdds    = 15.0
	tourOdds      = 1.0
)

// ruin makes a few related requests pending, around a seed request.
func (c *chain) ruin(seed int) {
	size := 1 + c.below(mostRuined)
	switch kind := c.unit() * (neighbourOdds + stringOdds + momentOdds + tourOdds); {
	case kind < neighbourOdds:
		c.ruinNeighbours(seed, size)
	case kind < neighbourOdds+stringOdds:
		c.ruinStrings(seed, size)
	case kind < neighbourOdds+stringOdds+momentOdds:
		c.ruinMoment(seed, size)
	default:
		c.ruinTour(seed)
	}
	c.retimeTouched()
}

// ruinNeighbours takes the seed and most of its nearest neighbours.
func (c *chain) ruinNeighbours(seed, size int) {
	c.take(seed)
	for _, j := range c.near(seed) {
		if len(c.pending) >= size {
			return
		}
		if c.chance(0.8) {
			c.take(j)
		}
	}
}

// ruinStrings takes a run of pickups around the seed, and around neighbours in
// other tours.
func (c *chain) ruinStrings(seed, size int) {
	c.takeString(seed, size)
	for _, j := range c.near(seed) {
		if len(c.pending) >= size {
			return
		}
		if w := c.where[j]; w.status != served || !c.isTouched[w.tour] {
			c.takeString(j, size)
		}
	}
}

// takeString takes the trip of request j, or a run of pickups that holds j.
func (c *chain) takeString(j, size int) {
	if c.where[j].status != served {
		c.take(j)
		return
	}
	k, at := c.locate(j)
	t := c.touch(k)
	from, to := t.tripAround(at)
	if to-from > mostRuined || c.coinFlip() {
		length := 1 + c.below(min(t.last(), 1+size/2))
		from = max(1, min(at-c.below(length), len(t.nodes)-length))
		to = from + length
	}
	c.takePickups(t, from, to)
}

// takePickups takes the pickups among a run of nodes of a touched tour.
func (c *chain) takePickups(t *tour, from, to int) {
	c.visits = c.visits[:0]
	for at := from; at < to; at++ {
		if v := t.nodes[at].visit; v.IsPickup() {
			c.makePending(v.Request())
		} else {
			c.visits = append(c.visits, v)
		}
	}
	t.splice(from, to, c.visits...)
}

// ruinMoment takes what the seed's driver and some others are doing at the
// time of the seed. Such trips compete for drivers wherever they go.
func (c *chain) ruinMoment(seed, size int) {
	moment := c.timeOf(seed)
	c.takeString(seed, size)
	for range 6 {
		k := c.below(len(c.tours))
		if len(c.pending) >= size || c.isTouched[k] {
			continue
		}
		t := &c.tours[k]
		from := t.tripAt(moment)
		if from == len(t.nodes) {
			continue
		}
		at := from + c.below(max(1, t.nodes[from].ahead.steps))
		if v := t.nodes[at].visit; v.IsPickup() {
			c.takeString(v.Request(), size)
		}
	}
}

// ruinTour takes the head or the tail of the seed's tour, which may be all of
// it. That frees a shift to move.
func (c *chain) ruinTour(seed int) {
	k := c.where[seed].tour
	if c.where[seed].status != served {
		c.take(seed)
		k = c.below(len(c.tours))
	}
	t := c.touch(k)
	length := min(t.last(), 2*mostRuined)
	if c.coinFlip() {
		c.takePickups(t, 1, 1+length)
	} else {
		c.takePickups(t, len(t.nodes)-length, len(t.nodes))
	}
}
