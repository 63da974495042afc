package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// position is a node of a tour.
type position struct{ k, at int }

// A move tries one small change around a pickup. It applies the change, and
// reports true, if that looks valid and adds less than limit.
type move func(c *chain, u position, limit float64) bool

// moves lists each move as many times as it is drawn in a hundred.
var moves = slices.Concat(
	slices.Repeat([]move{(*chain).relocate}, 26),
	slices.Repeat([]move{(*chain).swap}, 24),
	slices.Repeat([]move{(*chain).crossTrips}, 12),
	slices.Repeat([]move{(*chain).swapTailsAtStops}, 5),
	slices.Repeat([]move{(*chain).swapTailsAtLabs}, 7),
	slices.Repeat([]move{(*chain).swapTrips}, 7),
	slices.Repeat([]move{(*chain).ownTrip}, 3),
	slices.Repeat([]move{(*chain).reverse}, 3),
	slices.Repeat([]move{(*chain).moveDelivery}, 8),
	slices.Repeat([]move{(*chain).moveBreak}, 5),
)

// localMove tries a random move, and keeps it if annealing accepts it.
func (c *chain) localMove(temperature float64) {
	w := c.where[c.members[c.below(len(c.members))]]
	if w.status != served {
		return
	}
	limit := c.tolerance(temperature)
	ceiling := c.energy + limit
	if !moves[c.below(len(moves))](c, position{k: w.tour, at: w.at}, limit) {
		return
	}
	if len(c.pending) > 0 {
		c.undo()
		return
	}
	for _, k := range c.touched {
		c.placeBreak(k)
	}
	if len(c.pending) == 0 && c.acceptable(ceiling, false) {
		c.accept()
	} else {
		c.undo()
	}
}

// neighbour draws a pickup that is near the one at u, the nearer the likelier. It
// reports false if that is in none of the chain's tours.
func (c *chain) neighbour(u position) (position, bool) {
	near := c.near(c.tours[u.k].nodes[u.at].visit.Request())
	if len(near) == 0 {
		return position{}, false
	}
	w := c.where[near[c.below(1+c.below(len(near)))]]
	return position{k: w.tour, at: w.at}, w.status == served
}

// stringAt returns a short run of pickups that begins, or else ends, at u.
func (c *chain) stringAt(u position, forward bool) run {
	nodes := c.tours[u.k].nodes
	r := run{k: u.k, from: u.at, to: u.at + 1}
	for c.below(3) == 0 {
		if forward && nodes[r.to].visit.IsPickup() {
			r.to++
		} else if !forward && r.from > 1 && nodes[r.from-1].visit.IsPickup() {
			r.from--
		}
	}
	return r
}

// tripStartNear draws a node of tour k at which a trip begins, or the tour ends,
// just before or after a moment.
func (c *chain) tripStartNear(k int, moment float64) int {
	t := &c.tours[k]
	at := t.tripAt(moment)
	if at < len(t.nodes) && c.coinFlip() {
		at = t.nextTrip(at)
	}
	return c.perhapsAfterBreak(t, at)
}

// perhapsAfterBreak passes a break at node at half of the time.
func (c *chain) perhapsAfterBreak(t *tour, at int) int {
	if at < len(t.nodes) && t.nodes[at].visit == model.Break && c.coinFlip() {
		return at + 1
	}
	return at
}
