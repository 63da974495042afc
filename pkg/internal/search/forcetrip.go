package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// forceTrip builds a whole trip around the seed and gives it to a random
// driver, whatever that pushes out. One-by-one insertion cannot find a trip
// whose stops need each other, as where roads are missing or a detour is the
// fast way.
func (c *chain) forceTrip(seed int) {
	c.take(seed)
	c.takeDetourStops(seed, true)
	slices.Reverse(c.pending)
	c.takeDetourStops(seed, false)
	trip := c.others[:0]
	for _, j := range c.pending {
		trip = append(trip, model.Pickup(j))
	}
	trip = append(trip, model.Delivery(c.below(len(c.Labs))))
	c.others = trip
	c.pending = c.pending[:0]

	k := c.below(len(c.tours))
	t := c.touch(k)
	t.removeBreak()
	c.retimeTouched()
	cut := t.tripAt(c.Requests[seed].Ready)
	if c.coinFlip() {
		cut = t.tripAt(t.begin + (t.end-t.begin)*1.3*c.unit())
	}
	// Make room before the trip, until it is on time. Repair clears what follows.
	for cut > 1 {
		c.visits = append(appendVisits(c.visits[:0], t.nodes[1:cut]), trip...)
		if _, valid := c.Time(c.relaxed(t), c.visits); valid {
			break
		}
		cut--
		c.drop(t, cut)
	}
	t.splice(cut, cut, trip...)
	c.retimeAndRepair(k)
}

// takeDetourStops takes a random number of requests to visit before or after j, each
// next to the one before. It favours those on the shortest way between j and a lab.
func (c *chain) takeDetourStops(j int, before bool) {
	for {
		direct := c.directHome(j)
		if before {
			direct = c.directOut(j)
		}
		if direct && c.coinFlip() || c.chance(0.125) {
			return
		}
		stop, found := c.pickDetourStop(c.Requests[j].Place, before)
		if !found {
			return
		}
		c.take(stop)
		j = stop
	}
}

// pickDetourStop returns the best of a random number of requests to visit just
// before or after a place.
func (c *chain) pickDetourStop(place int, before bool) (stop int, found bool) {
	least := inf
	for range min(len(c.members), 1<<c.below(8)) {
		j := c.members[c.below(len(c.members))]
		other := c.Requests[j].Place
		length := c.Travel.Least(place, other) + c.shortest.Home[j]
		if before {
			length = c.shortest.Out[other] + c.Travel.Least(other, place)
		}
		if length < least && c.canTake(j) {
			least = length
			stop = j
		}
	}
	return stop, least < inf
}
