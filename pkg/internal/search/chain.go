package search

import (
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// status says what a chain has done with a request.
type status int

const (
	outsideGroup status = iota // outside the chain's share of the problem
	served                     // in a tour
	unassigned                 // in no tour
	pending                    // taken out by this iteration, and not yet put back
)

// assignment is a request's status and, if it is served, its tour.
type assignment struct {
	status status
	tour   int
	// at is its node, as long as the tour is timed.
	at int
}

// chain is one Markov chain: one thread's solution under annealing.
// It may hold only some of the drivers and requests. Every change is logged so that
// it can be undone.
type chain struct {
	*precomputed
	rng rand.PCG

	tours      []tour
	drivers    []int // the driver of each tour
	members    []int // the requests that the chain holds
	where      []assignment
	unassigned []int
	pending    []int
	rank       model.Rank
	energy     float64
	penalties  penalties

	// The undo log.
	saved         []tour // by tour: what it was, if touched
	isTouched     []bool
	touched       []int
	wasUnassigned []int
	wasRank       model.Rank
	wasEnergy     float64

	// reducingShortfall says that this iteration tries to lessen the shortfall, at any cost.
	reducingShortfall bool
	// absences counts, by request, the iterations spent unassigned.
	absences []float64

	best      []model.Tour
	bestRank  model.Rank
	hasBest   bool // some solution since load has been valid
	bestIsNow bool // best is stale, because the current solution is the best

	// scanned holds, by tour, the number of the last probe that scanned it.
	scanned []int
	probes  int

	// Buffers.
	probe          probe
	relaxedDriver  model.Driver
	keys           []float64
	visits, others model.Tour
}

func newChain(p *precomputed, seed, stream uint64) *chain {
	requests := len(p.Requests)
	drivers := len(p.Drivers)
	c := &chain{
		precomputed: p,
		tours:       make([]tour, drivers),
		where:       make([]assignment, requests),
		saved:       make([]tour, drivers),
		isTouched:   make([]bool, drivers),
		absences:    make([]float64, requests),
		scanned:     make([]int, drivers),
		best:        make([]model.Tour, drivers),
		keys:        make([]float64, requests),
	}
	c.rng.Seed(seed, stream)
	return c
}

// load gives the chain the tours of some drivers, and some unassigned
// requests. A pickup that its tour cannot keep becomes unassigned too.
func (c *chain) load(tours []model.Tour, drivers, rest []int, p penalties) {
	clear(c.where)
	c.drivers = append(c.drivers[:0], drivers...)
	c.tours = c.tours[:len(drivers)]
	c.members = c.members[:0]
	c.unassigned = c.unassigned[:0]
	c.rank = model.Rank{Shortfall: c.unavoidable}
	c.energy = 0
	c.penalties = p
	for _, j := range rest {
		c.members = append(c.members, j)
		c.leaveOut(j)
	}
	for k, driver := range drivers {
		t := &c.tours[k]
		t.reset(&c.Drivers[driver], tours[driver])
		t.rank = model.Rank{}
		t.energy = 0
		t.stepDriver = c.stepDriverOf(driver)
		c.members = slices.AppendSeq(c.members, tours[driver].Requests())
		c.retimeAndRepair(k)
	}
	c.leaveOutPending()
	c.commit()
	c.bestRank = c.rank
	c.hasBest = c.withinLimits()
	c.bestIsNow = c.hasBest
}

// indexPickups records where the pickups of tour k are, from one node on.
func (c *chain) indexPickups(k, from int) {
	nodes := c.tours[k].nodes
	for at := from; at < len(nodes); at++ {
		if v := nodes[at].visit; v.IsPickup() {
			c.where[v.Request()] = assignment{status: served, tour: k, at: at}
		}
	}
}

// touch logs a tour before its first change in an iteration, and returns it.
func (c *chain) touch(k int) *tour {
	t := &c.tours[k]
	if !c.isTouched[k] {
		c.isTouched[k] = true
		c.touched = append(c.touched, k)
		c.saved[k].copyFrom(t)
	}
	return t
}

// drop removes a node from a touched tour. A pickup becomes pending.
func (c *chain) drop(t *tour, at int) {
	if v := t.nodes[at].visit; v.IsPickup() {
		c.makePending(v.Request())
	}
	t.remove(at)
}

func (c *chain) makePending(j int) {
	c.where[j].status = pending
	c.pending = append(c.pending, j)
}

// locate returns the tour of a served request, and its node there.
func (c *chain) locate(j int) (k, at int) {
	k = c.where[j].tour
	if t := &c.tours[k]; c.where[j].at < t.cleanHead {
		return k, c.where[j].at
	}
	at, _ = c.tours[k].find(model.Pickup(j))
	return k, at
}

// canTake reports whether a request is served or, while reducing the shortfall, unassigned.
func (c *chain) canTake(j int) bool {
	return c.where[j].status == served || c.reducingShortfall && c.where[j].status == unassigned
}

// take makes a request pending, if it can.
func (c *chain) take(j int) {
	if !c.canTake(j) {
		return
	}
	if c.where[j].status == served {
		k, at := c.locate(j)
		c.drop(c.touch(k), at)
		return
	}
	at := slices.Index(c.unassigned, j)
	c.unassigned = slices.Delete(c.unassigned, at, at+1)
	c.rank.Unassigned -= c.Requests[j].Weight
	c.makePending(j)
}

func (c *chain) leaveOut(j int) {
	c.where[j].status = unassigned
	c.unassigned = append(c.unassigned, j)
	c.rank.Unassigned += c.Requests[j].Weight
}

func (c *chain) leaveOutPending() {
	for _, j := range c.pending {
		if c.where[j].status == pending {
			c.leaveOut(j)
		}
	}
	c.pending = c.pending[:0]
}

// commit keeps the changes since the last commit or undo.
func (c *chain) commit() {
	for _, k := range c.touched {
		c.isTouched[k] = false
	}
	c.touched = c.touched[:0]
	c.wasUnassigned = append(c.wasUnassigned[:0], c.unassigned...)
	c.wasRank = c.rank
	c.wasEnergy = c.energy
}

// undo takes back the changes since the last commit or undo.
func (c *chain) undo() {
	for _, k := range c.touched {
		c.isTouched[k] = false
		c.tours[k], c.saved[k] = c.saved[k], c.tours[k]
		c.indexPickups(k, 1)
	}
	c.touched = c.touched[:0]
	c.pending = c.pending[:0]
	c.unassigned = append(c.unassigned[:0], c.wasUnassigned...)
	c.rank = c.wasRank
	c.energy = c.wasEnergy
	for _, j := range c.unassigned {
		c.where[j].status = unassigned
	}
}

// accept commits, and tracks the best solution. That is copied only when the
// chain moves away from it.
func (c *chain) accept() {
	// Running totals drift, and ties in cost must be seen as ties.
	c.rank.Cost = 0
	c.rank.Driving = 0
	c.energy = 0
	for k := range c.tours {
		c.energy += c.tours[k].energy
		c.rank.Cost += c.tours[k].rank.Cost
		c.rank.Driving += c.tours[k].rank.Driving
	}
	valid := c.withinLimits()
	if valid && (!c.hasBest || c.rank.Beats(c.bestRank)) {
		c.hasBest = true
		c.bestRank = c.rank
		c.bestIsNow = true
	} else if c.bestIsNow && (!valid || c.bestRank.Beats(c.rank)) {
		c.keepBest()
	}
	c.commit()
}

// keepBest makes c.best current. It reads the tours as last committed.
func (c *chain) keepBest() {
	if !c.bestIsNow {
		return
	}
	c.bestIsNow = false
	for k := range c.tours {
		t := &c.tours[k]
		if c.isTouched[k] {
			t = &c.saved[k]
		}
		c.best[k] = appendVisits(c.best[k][:0], t.nodes[1:])
	}
}

// store writes the chain's current tours to their drivers' places.
func (c *chain) store(tours []model.Tour) {
	for k, driver := range c.drivers {
		tours[driver] = appendVisits(tours[driver][:0], c.tours[k].nodes[1:])
	}
}

// storeBest is store for the best tours since load.
func (c *chain) storeBest(tours []model.Tour) {
	c.keepBest()
	for k, driver := range c.drivers {
		tours[driver] = append(tours[driver][:0], c.best[k]...)
	}
}
