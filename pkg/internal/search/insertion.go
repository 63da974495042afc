package search

import "github.com/labroute/labroute/pkg/internal/model"

// way is how a vehicle goes on from a visit: direct, or else the number of the
// lab at which it delivers first.
type way int

const direct way = -1

// insertion puts a request after one node of a tour. The ways to it and from it
// may each pass a lab, so it can join a trip, split one, bridge two, or be a trip
// of its own.
type insertion struct {
	tour, after int
	// resume is the first node that follows it. A delivery before that is replaced.
	resume  int
	in, out way
	// delta is the rise in energy.
	delta float64
}

// appendVisits appends the visits that the insertion of request j adds.
func (in *insertion) appendVisits(visits model.Tour, j int) model.Tour {
	if in.in != direct {
		visits = append(visits, model.Delivery(int(in.in)))
	}
	visits = append(visits, model.Pickup(j))
	if in.out != direct {
		visits = append(visits, model.Delivery(int(in.out)))
	}
	return visits
}

// insert applies an insertion of the pending request j.
func (c *chain) insert(j int, in insertion) {
	t := c.touch(in.tour)
	missed := t.rank.MissedBreaks
	c.visits = in.appendVisits(c.visits[:0], j)
	t.splice(in.after+1, in.resume, c.visits...)
	c.retimeAndRepair(in.tour)
	if t.rank.MissedBreaks > missed {
		c.placeBreak(in.tour)
	}
}
