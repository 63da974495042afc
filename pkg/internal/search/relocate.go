package search

// relocate moves a few pickups so that u is just before or after a neighbour.
func (c *chain) relocate(u position, limit float64) bool {
	v, found := c.neighbour(u)
	if !found {
		return false
	}
	forward := c.coinFlip()
	after := c.coinFlip()
	if after {
		v.at++
	}
	return c.tryExchange(c.stringAt(u, forward), run{k: v.k, from: v.at, to: v.at}, after != forward, limit)
}
