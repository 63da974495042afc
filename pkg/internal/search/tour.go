package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// node is one visit of a tour, with the vehicle's state after it and a summary
// of what follows.
type node struct {
	model.State
	visit model.Visit
	// reach is when the vehicle is ready for the visit, which may then wait.
	reach float64
	ahead summary
}

// tour is one driver's visits. Node 0 is the driver's start, and no visit.
//
// An edit leaves times and summaries stale until [chain.retime].
type tour struct {
	driver *model.Driver
	// stepDriver is the driver as the chain's penalties limit their steps.
	stepDriver *model.Driver
	nodes      []node
	// begin and end are the first departure and the arrival at the driver's end.
	begin, end float64
	rank       model.Rank
	// overtime is the minutes beyond the shift limit.
	overtime float64
	// overloaded says that some trip passes the capacity. The rank's cost then
	// includes the penalty for that.
	overloaded bool
	// energy includes every penalty.
	energy float64

	// cleanHead and cleanTail count the nodes at each end that no edit has
	// disturbed since the tour was last timed.
	cleanHead, cleanTail int
}

// last returns the index of the last node.
func (t *tour) last() int { return len(t.nodes) - 1 }

func (t *tour) empty() bool { return len(t.nodes) == 1 }

// rested reports whether the tour, as last timed, takes a break.
func (t *tour) rested() bool { return t.nodes[t.last()].Rested }

// reset makes the tour that of a driver who makes the given visits.
func (t *tour) reset(d *model.Driver, visits model.Tour) {
	t.driver = d
	t.nodes = append(t.nodes[:0], node{State: d.Start})
	t.cleanHead = 1
	t.splice(1, 1, visits...)
}

// splice replaces the nodes from one index up to another with visits.
func (t *tour) splice(from, to int, visits ...model.Visit) {
	size := len(t.nodes)
	t.cleanHead = min(t.cleanHead, from)
	t.cleanTail = min(t.cleanTail, size-to)
	if growth := len(visits) - (to - from); growth != 0 {
		nodes := slices.Grow(t.nodes, max(0, growth))
		t.nodes = nodes[:size+growth]
		copy(t.nodes[to+growth:], nodes[to:size])
	}
	for i, v := range visits {
		t.nodes[from+i].visit = v
	}
}

// remove takes out one node.
func (t *tour) remove(at int) { t.splice(at, at+1) }

// removeBreak takes out the break, and reports whether there was one.
func (t *tour) removeBreak() bool {
	at, found := t.find(model.Break)
	if found {
		t.remove(at)
	}
	return found
}

// find returns the index of the first node that makes a visit.
func (t *tour) find(v model.Visit) (at int, found bool) {
	for at := 1; at < len(t.nodes); at++ {
		if t.nodes[at].visit == v {
			return at, true
		}
	}
	return 0, false
}

// copyFrom makes t a copy of other, in its own buffer.
func (t *tour) copyFrom(other *tour) {
	nodes := t.nodes[:0]
	nodes = append(nodes, other.nodes...)
	*t = *other
	t.nodes = nodes
}

// tripAround returns the nodes of the trip that holds node at, its delivery
// included. It needs no times.
func (t *tour) tripAround(at int) (from, to int) {
	from = at
	for from > 1 && !t.nodes[from-1].visit.IsDelivery() {
		from--
	}
	to = at
	for to < t.last() && !t.nodes[to].visit.IsDelivery() {
		to++
	}
	return from, to + 1
}

// tripAt returns the first node of the first trip that ends after a moment, or
// the number of nodes if there is no such trip.
func (t *tour) tripAt(moment float64) int {
	at := 1
	for at < len(t.nodes) && t.nodes[at].ahead.arrive <= moment {
		at = t.nextTrip(at)
	}
	return at
}

// nextTrip returns the index that follows the delivery of node at's trip.
func (t *tour) nextTrip(at int) int { return at + t.nodes[at].ahead.steps + 1 }

// appendVisits appends the visits of some nodes.
func appendVisits(visits model.Tour, nodes []node) model.Tour {
	for i := range nodes {
		visits = append(visits, nodes[i].visit)
	}
	return visits
}
