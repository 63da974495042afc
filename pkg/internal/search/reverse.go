package search

import "slices"

// reverse drives a part of the trip of u, or all of it, the other way round.
func (c *chain) reverse(u position, limit float64) bool {
	t := &c.tours[u.k]
	from, to := t.tripAround(u.at)
	r := run{k: u.k, from: c.perhapsAfterBreak(t, from), to: to - 1}
	if c.chance(0.75) {
		other := r.from + c.below(r.to-r.from)
		r.from = min(u.at, other)
		r.to = max(u.at, other) + 1
	}
	if r.to-r.from < 2 {
		return false
	}
	c.visits = appendVisits(c.visits[:0], t.nodes[r.from:r.to])
	slices.Reverse(c.visits)
	return c.tryReplace(r, c.visits, limit)
}
