package search

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// Beside the ruined tours, an insertion under annealing tries the tours of its
	// nearest neighbours, and then random ones, up to these many nodes.
	nearNodes   = 65
	randomNodes = 25
	// nearestFew is the number of those neighbours.
	nearestFew = 16
)

// probe looks for the cheapest insertion of one request.
type probe struct {
	*chain
	j       int
	request *model.Request
	// blink is the chance that an insertion is overlooked, which keeps greedy
	// insertion from repeating itself.
	blink float64

	best  insertion
	found bool
	// breakless is the best insertion among those that cost a driver their break.
	breakless      insertion
	foundBreakless bool

	// The tour in hand, what its driver charges, and the insertion being priced.
	t     *tour
	fee   float64
	trial insertion
}

// newProbe begins a search for an insertion that adds less than limit.
func (c *chain) newProbe(j int, limit, blink float64) *probe {
	c.probes++
	c.probe = probe{chain: c, j: j, request: &c.Requests[j], blink: blink}
	c.probe.best.delta = limit
	return &c.probe
}

// result returns the best insertion that the probe has seen.
func (p *probe) result() (insertion, bool) {
	if p.found {
		return p.best, true
	}
	return p.breakless, p.foundBreakless
}

// cheapest finds the best insertion of request j in any tour.
func (c *chain) cheapest(j int, blink float64) (insertion, bool) {
	p := c.newProbe(j, inf, blink)
	p.scanRandom(math.MaxInt)
	return p.result()
}

// cheapestNearby finds the best insertion of request j that adds less than limit,
// in the tours that are likeliest to have it.
func (c *chain) cheapestNearby(j int, limit, blink float64) (insertion, bool) {
	p := c.newProbe(j, limit, blink)
	for _, k := range c.touched {
		p.scan(k)
	}
	nodes := 0
	near := c.near(j)
	for _, i := range near[:min(nearestFew, len(near))] {
		if w := c.where[i]; w.status == served && nodes < nearNodes {
			nodes += p.scan(w.tour)
		}
	}
	p.scanRandom(randomNodes + max(0, nearNodes-nodes))
	return p.result()
}

// scanRandom scans tours from a random one on, until they have had some number
// of nodes.
func (p *probe) scanRandom(nodes int) {
	k := p.below(len(p.tours))
	for i := 0; i < len(p.tours) && nodes > 0; i++ {
		nodes -= p.scan(k)
		k++
		if k == len(p.tours) {
			k = 0
		}
	}
}

// scan looks for a better insertion in tour k, unless it has done so or the best
// could hardly be better. It returns how many nodes it had to look among.
func (p *probe) scan(k int) int {
	if p.scanned[k] == p.probes || p.found && p.best.delta <= p.ideal[p.j] || !p.enter(k) {
		return 0
	}
	p.scanned[k] = p.probes
	p.scanPositions()
	return len(p.t.nodes)
}

// enter makes tour k the tour in hand, and reports whether its driver may
// collect the request.
func (p *probe) enter(k int) bool {
	t := &p.tours[k]
	p.t = t
	p.trial.tour = k
	p.fee = p.Fee(t.driver, p.request)
	if t.empty() {
		p.fee += t.driver.Fixed
	}
	return p.fee < inf && p.request.Size <= t.driver.Capacity+model.Slack
}
