package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// kickChance is the chance of a kick in each iteration on a tiny day.
	kickChance = 0.02
	// mostWalks is the most random tours that a kick chooses from.
	mostWalks = 24
)

// kick gives a driver a random tour, and keeps the result however bad it is. A
// tiny day settles within a few dozen iterations, and its best plan may lie beyond
// plans that leave requests out, which annealing never accepts.
func (c *chain) kick() {
	c.reducingShortfall = true
	k := c.below(len(c.tours))
	d := c.tours[k].driver
	var longest model.Tour
	for range 1 + c.below(mostWalks) {
		if walk := c.randomTour(d); len(walk) > len(longest) {
			longest = slices.Clone(walk)
		}
	}
	for j := range longest.Requests() {
		c.take(j)
	}
	c.pending = c.pending[:0]
	t := c.touch(k)
	c.takePickups(t, 1, len(t.nodes))
	t.splice(1, len(t.nodes), longest...)
	c.retimeTouched()
	c.placeBreak(k)
	c.leaveOutPending()
	c.accept()
}

// randomTour makes random valid visits until there is none, and returns the longest
// valid tour that they begin with. It is good until the chain's buffer is next used.
func (c *chain) randomTour(d *model.Driver) model.Tour {
	c.others = append(c.others[:0], model.Break)
	for _, j := range c.members {
		c.others = append(c.others, model.Pickup(j))
	}
	candidates := c.others
	c.visits = c.visits[:0]
	state := d.Start
	length := 0
	for misses := 0; misses < 2*len(c.members)+2; {
		v := model.Delivery(c.below(len(c.Labs)))
		at := c.below(len(candidates) + 1)
		if at < len(candidates) {
			v = candidates[at]
		}
		next := state
		if !c.Step(d, &next, v) {
			misses++
			continue
		}
		state = next
		c.visits = append(c.visits, v)
		if !v.IsDelivery() {
			candidates = slices.Delete(candidates, at, at+1)
		} else if _, valid := c.Time(d, c.visits); valid {
			length = len(c.visits)
		}
	}
	return c.visits[:length]
}
