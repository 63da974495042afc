package search

// swapTrips exchanges the trip of u with none, one or two of the trips that some
// driver makes at about that time. With the same driver, that reorders trips.
func (c *chain) swapTrips(u position, limit float64) bool {
	t := &c.tours[u.k]
	from, to := t.tripAround(u.at)
	trip := run{k: u.k, from: c.perhapsAfterBreak(t, from), to: to}

	k := c.below(len(c.tours))
	partner := &c.tours[k]
	cut := c.tripStartNear(k, t.nodes[u.at].Time)
	others := run{k: k, from: cut, to: cut}
	tripCounts := [...]int{0, 1, 1, 1, 1, 2}
	for range tripCounts[c.below(len(tripCounts))] {
		if others.to < len(partner.nodes) {
			others.to = partner.nextTrip(others.to)
		}
	}
	return c.tryExchange(trip, others, false, limit)
}
