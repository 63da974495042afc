package search

import (
	"math"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// checkBooks compares what a chain has kept up edit by edit with what it would work
// out from nothing.
func checkBooks(t *testing.T, c *chain) {
	t.Helper()
	tours := make([]model.Tour, len(c.Drivers))
	c.store(tours)
	if c.withinLimits() {
		want, valid := c.Score(tours)
		// At a price on overtime, a start may be left later than it needs to be.
		costsMore := c.rank.Cost > want.Cost+1e-6 && c.penalties == strict
		if !valid || c.rank.Shortfall != want.Shortfall || costsMore || c.rank.Cost < want.Cost-1e-6 {
			t.Fatalf("%v: the chain has %+v, and the model %+v (valid: %v)", tours, c.rank, want.Rank, valid)
		}
	}
	for k := range c.tours {
		kept := &c.tours[k]
		fresh := tour{stepDriver: kept.stepDriver}
		fresh.reset(kept.driver, tours[k])
		fresh.startAt(kept.nodes[0].Free)
		if !fresh.empty() {
			c.walk(&fresh)
		}
		for at := 1; at < len(kept.nodes); at++ {
			n := &kept.nodes[at]
			if !slices.EqualFunc(figures(n), figures(&fresh.nodes[at]), near) {
				t.Fatalf("%v, node %d: kept %+v, but is %+v", tours[k], at, *n, fresh.nodes[at])
			}
			if n.visit.IsPickup() && c.where[n.visit.Request()] != (assignment{status: served, tour: k, at: at}) {
				t.Fatalf("%v, node %d: recorded as %+v", tours[k], at, c.where[n.visit.Request()])
			}
		}
	}
}

func figures(n *node) []float64 {
	s := &n.ahead
	return []float64{
		n.reach, n.Time, n.Free, n.Cost, n.Driving, n.Load,
		s.latest, s.drive, s.wait, s.arrive, s.rate, s.load, s.delayRate, s.open, float64(s.steps),
	}
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-6 }

func TestEditsKeepTheBooks(t *testing.T) {
	for seed := range modeltest.Seeds(120) {
		p := clinicDay(seed, 30, 3, rules(seed))
		if seed%4 > 0 {
			p = modeltest.UnderWay(t, seed, 10, daytest.Mixed(seed))
		}
		c := annealedChain(t, p, seed)
		if len(c.members) == 0 {
			continue
		}
		for _, prices := range []penalties{strict, {overtime: 3, overload: 20}, strict} {
			c.setPenalties(prices)
			for range 100 {
				checkBooks(t, c)
				c.iterate(50, false)
			}
		}
	}
}

func TestAnEstimateWithinOneTourIsExact(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	valid := 0
	for seed := range modeltest.Seeds(20) {
		c := annealedChain(t, clinicDay(seed, 40, 4, rules(seed)&^(shifts|lunchClosing)), seed)
		for range 500 {
			tour := &c.tours[c.below(len(c.tours))]
			if len(tour.nodes) < 6 {
				continue
			}
			from := 1 + c.below(len(tour.nodes)-4)
			visits := appendVisits(nil, tour.nodes[1:])
			middle := visits[from-1 : from+2]
			slices.Reverse(middle)
			got := c.estimate(tour, from, middle, tour, from+3, inf)

			want := inf
			if timing, ok := c.Time(tour.driver, visits.Keeping(tour.driver, func(int) bool { return true })); ok {
				want = energy(timing.Rank)
				valid++
			}
			if !near(got, want) {
				t.Fatalf("seed %d, %v: estimated at %v, but is %v", seed, visits, got, want)
			}
		}
	}
	if valid < 1000 {
		t.Errorf("only %d changes were valid", valid)
	}
}
