package search

import "github.com/labroute/labroute/pkg/internal/model"

// blinkRate is the chance that recreate overlooks an insertion.
const blinkRate = 0.02

// recreate puts each pending request in its cheapest place, or leaves it out,
// and then places the breaks that are missing. It gives up, and returns false,
// once the energy must pass ceiling.
func (c *chain) recreate(ceiling float64) bool {
	c.orderPending()
	owed := 0.0 // the least that the pending requests will cost
	for _, j := range c.pending {
		owed += c.floor[j]
	}
	for _, j := range c.pending {
		if energy(c.rank)+owed > ceiling {
			return false
		}
		owed -= c.floor[j]
		in, found := c.cheapest(j, ceiling-energy(c.rank)-owed, blinkRate)
		switch {
		case found:
			c.insert(j, in)
		case ceiling < inf:
			return false
		}
	}
	if energy(c.rank) > ceiling {
		return false
	}
	for _, k := range c.touched {
		c.placeBreak(k)
	}
	c.leaveOutPending()
	return true
}

// orderPending puts the pending requests in one of several orders.
func (c *chain) orderPending() {
	order := c.below(10)
	for at, j := range c.pending {
		r := &c.Requests[j]
		var key float64
		switch {
		case order < 5:
			key = c.unit()
		case order < 7:
			key = -c.shortest.Home[j] * r.Weight * (1 + 0.3*c.unit())
		case order < 8:
			key = c.shortest.Home[j] / r.Weight * (1 + 0.3*c.unit())
		case order < 9:
			key = r.Ready + c.unit()
		default:
			key = model.Sooner(r.Due, r.DeliverBy) - r.Ready + c.unit()
		}
		for ; at > 0 && c.keys[at-1] > key; at-- {
			c.keys[at] = c.keys[at-1]
			c.pending[at] = c.pending[at-1]
		}
		c.keys[at] = key
		c.pending[at] = j
	}
}
