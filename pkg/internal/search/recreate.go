package search

import "github.com/labroute/labroute/pkg/internal/model"

// recreate puts each pending request in its cheapest place, or leaves it out.
// It gives up, and returns false, once the cost must pass ceiling.
func (c *chain) recreate(ceiling float64) bool {
	c.shufflePending()
	owed := 0.0 // the least that the pending requests will cost
	if ceiling < inf {
		for _, j := range c.pending {
			owed += c.floor[j]
		}
	}
	count := len(c.pending)
	for _, j := range c.pending {
		if ceiling < inf {
			if c.rank.Cost+owed > ceiling {
				return false
			}
			owed -= c.floor[j]
		}
		if in, ok := c.cheapest(j, ceiling-c.rank.Cost-owed, blink); ok {
			c.insert(j, in)
		} else if ceiling < inf {
			return false
		} else {
			c.leaveOut(j)
		}
	}
	// Rounding can make an insertion that was priced as valid push out a visit.
	for _, j := range c.pending[count:] {
		c.leaveOut(j)
	}
	return true
}

// shufflePending puts the pending requests in one of several orders.
func (c *chain) shufflePending() {
	order := c.below(10)
	for at, j := range c.pending {
		r := &c.Requests[j]
		var key float64
		switch {
		case order < 5:
			key = c.unit()
		case order < 7:
			key = -c.floor[j] * (1 + 0.3*c.unit())
		case order < 8:
			key = c.back[r.Site] / r.Weight * (1 + 0.3*c.unit())
		case order < 9:
			key = r.Ready + c.unit()
		default:
			key = model.Sooner(r.Due, r.DeliverBy) - r.Ready + c.unit()
		}
		for ; at > 0 && c.keys[at-1] > key; at-- {
			c.keys[at], c.pending[at] = c.keys[at-1], c.pending[at-1]
		}
		c.keys[at], c.pending[at] = key, j
	}
}
