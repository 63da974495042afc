package search

// crossTrips exchanges the ends, or the beginnings, of the trips of u and a
// neighbour, so that the one follows the other.
func (c *chain) crossTrips(u position, limit float64) bool {
	v, found := c.neighbour(u)
	if !found {
		return false
	}
	if c.coinFlip() {
		u, v = v, u
	}
	tu := &c.tours[u.k]
	tv := &c.tours[v.k]
	if c.chance(0.6) {
		afterU := run{k: u.k, from: u.at + 1, to: tu.nextTrip(u.at)}
		fromV := run{k: v.k, from: v.at, to: tv.nextTrip(v.at)}
		return c.tryExchange(afterU, fromV, false, limit)
	}
	firstU, _ := tu.tripAround(u.at)
	firstV, _ := tv.tripAround(v.at)
	upToU := run{k: u.k, from: c.perhapsAfterBreak(tu, firstU), to: u.at + 1}
	beforeV := run{k: v.k, from: c.perhapsAfterBreak(tv, firstV), to: v.at}
	return c.tryExchange(upToU, beforeV, false, limit)
}
