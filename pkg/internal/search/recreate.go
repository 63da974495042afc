package search

import "github.com/labroute/labroute/pkg/internal/model"

const (
	// blinkRate is the chance that recreate overlooks an insertion.
	blinkRate = 0.03
	// Putting requests back nearly always costs their floor, and likelyShare of what
	// else the ruin saved. Recreate counts on that, so that it can give up early.
	likelyShare = 0.5
)

// recreate puts each pending request in its cheapest place, or leaves it out,
// and then places the breaks that are missing. It gives up, and returns false,
// once the energy is likely to pass ceiling.
func (c *chain) recreate(ceiling float64) bool {
	c.orderPending()
	expected := 0.0 // what the pending requests are likely to cost
	for _, j := range c.pending {
		expected += c.floor[j]
	}
	surplus := likelyShare * max(0, c.wasEnergy-c.energy-expected)
	expected += surplus
	surplusEach := surplus / float64(max(1, len(c.pending)))

	for _, j := range c.pending {
		expected -= c.floor[j] + surplusEach
		var in insertion
		var found bool
		if ceiling < inf {
			in, found = c.cheapestNearby(j, ceiling-c.energy-expected, blinkRate)
		} else {
			in, found = c.cheapest(j, blinkRate)
		}
		if found {
			c.insert(j, in)
		} else if ceiling < inf {
			return false
		}
	}
	if c.energy > ceiling {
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
		case order < 4:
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
