package search

// swap exchanges a few pickups from u on with a few at, or next to, a neighbour.
func (c *chain) swap(u position, limit float64) bool {
	v, found := c.neighbour(u)
	if !found {
		return false
	}
	forward := c.coinFlip()
	beside := v.at - 1
	if forward {
		beside = v.at + 1
	}
	if c.coinFlip() && beside > 0 && c.tours[v.k].nodes[beside].visit.IsPickup() {
		v.at = beside
	}
	return c.tryExchange(c.stringAt(u, forward), c.stringAt(v, forward), false, limit)
}
