package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// longestWalk is the most nodes that a change within one tour may span.
const longestWalk = 16

// run is the nodes of tour k from one index up to another.
type run struct{ k, from, to int }

func (r run) empty() bool { return r.from == r.to }

// tryExchange swaps two runs of nodes, if that looks valid and adds less than
// limit. It reports whether it did. If turn is set, a is reversed on its way.
func (c *chain) tryExchange(a, b run, turn bool, limit float64) bool {
	if a.empty() && b.empty() {
		return false
	}
	ta := &c.tours[a.k]
	tb := &c.tours[b.k]
	c.visits = appendVisits(c.visits[:0], ta.nodes[a.from:a.to])
	c.others = appendVisits(c.others[:0], tb.nodes[b.from:b.to])
	if turn {
		slices.Reverse(c.visits)
	}
	if a.k == b.k {
		return c.tryExchangeWithin(a, b, limit)
	}
	if ta.holdsBreak(a) != tb.holdsBreak(b) {
		c.visits = keepOwnBreak(c.visits, ta.holdsBreak(a))
		c.others = keepOwnBreak(c.others, tb.holdsBreak(b))
	}
	return c.tryBoth(a, c.others, b, c.visits, limit)
}

// tryExchangeWithin is tryExchange for two runs of one tour, whose visits are in
// the chain's buffers.
func (c *chain) tryExchangeWithin(a, b run, limit float64) bool {
	if b.from < a.to {
		a, b = b, a
		c.visits, c.others = c.others, c.visits
	}
	unchanged := a.to == b.from && (a.empty() || b.empty())
	if unchanged || a.to > b.from || b.to-a.from > longestWalk {
		return false
	}
	c.others = appendVisits(c.others, c.tours[a.k].nodes[a.to:b.from])
	c.others = append(c.others, c.visits...)
	return c.tryReplace(run{k: a.k, from: a.from, to: b.to}, c.others, limit)
}

// keepOwnBreak turns the visits that leave a tour into those that enter another,
// where only one of the two runs holds a break. That break goes back at the end of
// what takes its place.
func keepOwnBreak(visits model.Tour, holdsBreak bool) model.Tour {
	if holdsBreak {
		at := slices.Index(visits, model.Break)
		return slices.Delete(visits, at, at+1)
	}
	return append(visits, model.Break)
}

func (t *tour) holdsBreak(r run) bool { return t.nodes[r.to-1].Rested != t.nodes[r.from-1].Rested }

// tryReplace puts visits in the place of a run that has the same pickups, if
// that looks valid and adds less than limit. It reports whether it did.
func (c *chain) tryReplace(r run, visits model.Tour, limit float64) bool {
	t := &c.tours[r.k]
	budget := limit + t.energy
	if c.estimate(t, r.from, visits, t, r.to, budget) >= budget {
		return false
	}
	c.touch(r.k).splice(r.from, r.to, visits...)
	c.retimeAndRepair(r.k)
	return true
}

// tryBoth is tryReplace for runs of two tours, which between them keep their pickups.
func (c *chain) tryBoth(a run, forA model.Tour, b run, forB model.Tour, limit float64) bool {
	ta := &c.tours[a.k]
	tb := &c.tours[b.k]
	budget := limit + ta.energy + tb.energy - c.estimate(ta, a.from, forA, ta, a.to, inf)
	if budget < 0 || c.estimate(tb, b.from, forB, tb, b.to, budget) >= budget {
		return false
	}
	c.replaceBoth(a, forA, b, forB)
	return true
}

// replaceBoth puts visits in the place of runs of two tours, whatever that pushes out.
func (c *chain) replaceBoth(a run, forA model.Tour, b run, forB model.Tour) {
	c.touch(a.k).splice(a.from, a.to, forA...)
	c.touch(b.k).splice(b.from, b.to, forB...)
	c.retimeAndRepair(a.k)
	c.retimeAndRepair(b.k)
}
