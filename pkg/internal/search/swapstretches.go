package search

// swapStretches exchanges several trips of two drivers, which end at about the time of
// u. Half of the time those are all their trips so far. Each driver keeps the end of
// their day, and so the start that a shift limit ties to it.
func (c *chain) swapStretches(u position, limit float64) bool {
	other := c.below(len(c.tours))
	if other == u.k {
		return false
	}
	t := &c.tours[u.k]
	until := t.nodes[u.at].Time
	a := run{k: u.k, from: 1, to: c.tripStartNear(u.k, until)}
	b := run{k: other, from: 1, to: c.tripStartNear(other, until)}
	if c.coinFlip() {
		from := t.begin + (until-t.begin)*c.unit()
		a.from = min(a.to, c.tripStartNear(u.k, from))
		b.from = min(b.to, c.tripStartNear(other, from))
	}
	return c.tryExchange(a, b, false, limit)
}
