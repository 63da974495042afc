package search

import "github.com/labroute/labroute/pkg/internal/model"

// ownTrip gives a few pickups around u to another driver, as a trip of their own.
func (c *chain) ownTrip(u position, limit float64) bool {
	k := c.below(len(c.tours))
	if k == u.k {
		return false
	}
	giver := &c.tours[u.k]
	cut := c.tripStartNear(k, giver.nodes[u.at].Time)
	r := c.stringAt(u, c.coinFlip())
	c.visits = appendVisits(c.visits[:0], giver.nodes[r.from:r.to])
	c.visits = append(c.visits, model.Delivery(c.below(len(c.Labs))))
	return c.tryBoth(r, nil, run{k: k, from: cut, to: cut}, c.visits, limit)
}
