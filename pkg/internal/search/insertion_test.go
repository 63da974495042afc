package search

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// eachInsertion is the slow twin of the probe. It builds every tour that an
// insertion of request j can make, times it in full, and reports those that are
// valid and need no new break.
func eachInsertion(c *chain, k, j int, f func(in insertion)) {
	t := &c.tours[k]
	for after := range t.nodes {
		resume := after + 1
		if resume < len(t.nodes) && t.nodes[resume].visit.IsDelivery() {
			resume++
		}
		for wayIn := direct; int(wayIn) < len(c.Labs); wayIn++ {
			for wayOut := direct; int(wayOut) < len(c.Labs); wayOut++ {
				in := insertion{tour: k, after: after, resume: resume, in: wayIn, out: wayOut}
				visits := appendVisits(nil, t.nodes[1:after+1])
				visits = appendVisits(in.appendVisits(visits, j), t.nodes[resume:])
				if timing, valid := c.Time(t.driver, visits); valid && timing.MissedBreaks <= t.rank.MissedBreaks {
					in.delta = energy(timing.Rank) - t.energy
					f(in)
				}
			}
		}
	}
}

// keepsTrips reports whether an insertion leaves every other pickup in a trip
// with the same companions and the same lab, and the break at its place.
func keepsTrips(t *tour, in insertion) bool {
	switch {
	case in.in != direct:
		return false
	case in.resume < len(t.nodes) && t.nodes[in.resume].visit == model.Break:
		return false
	case in.resume > in.after+1:
		return t.nodes[in.after+1].visit == model.Delivery(int(in.out))
	}
	return in.out == direct || !t.nodes[in.after].OnTrip
}

// eachPendingRequest calls f on a half-annealed clinic day from which it has taken
// a few requests, for each of those.
func eachPendingRequest(t *testing.T, f func(c *chain, j int)) {
	for seed := range modeltest.Seeds(24) {
		c := annealedChain(t, clinicDay(seed, 40, 4, rules(seed)), seed)
		for range 25 {
			c.ruin(c.members[c.below(len(c.members))])
			for _, j := range c.pending {
				f(c, j)
			}
			c.undo()
		}
	}
}

func TestAnInsertionCostsWhatItIsPricedAt(t *testing.T) {
	eachPendingRequest(t, func(c *chain, j int) {
		got, found := c.cheapest(j, 0)
		if !found {
			return
		}
		tour := &c.tours[got.tour]
		visits := appendVisits(nil, tour.nodes[1:got.after+1])
		visits = appendVisits(got.appendVisits(visits, j), tour.nodes[got.resume:])
		timing, valid := c.Time(tour.driver, visits)
		if timing.MissedBreaks > tour.rank.MissedBreaks {
			_, timing, valid = c.PlaceBreak(tour.driver, visits)
		}
		want := energy(timing.Rank) - tour.energy
		// What an earlier end or an earlier door gains is a bonus that is not priced.
		mayGain := !keepsTrips(tour, got) || timing.End < tour.end
		if !valid || want > got.delta+1e-6 || want < got.delta-1e-6 && !mayGain {
			t.Fatalf("%v: priced at %v, but costs %v (valid: %v)", visits, got.delta, want, valid)
		}
	})
}

// An insertion that also splits or merges trips, or moves a break, can be passed
// over where its gain lies in that. Other moves find those gains.
func TestEstimatesRuleOutNoBetterInsertion(t *testing.T) {
	eachPendingRequest(t, func(c *chain, j int) {
		got, found := c.cheapest(j, 0)
		for k := range c.tours {
			eachInsertion(c, k, j, func(in insertion) {
				if keepsTrips(&c.tours[k], in) && (!found || in.delta < got.delta-1e-3) {
					t.Fatalf("request %d: found %+v (%v), but there is %+v", j, got, found, in)
				}
			})
		}
	})
}

func TestABreakIsPlacedAsTheModelPlacesIt(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	placed := 0
	for seed := range modeltest.Seeds(40) {
		c := annealedChain(t, clinicDay(seed, 40, 4, rules(seed)|breaks), seed)
		for k := range c.tours {
			tour := &c.tours[k]
			_, want, _ := c.PlaceBreak(tour.driver, appendVisits(nil, tour.nodes[1:]))
			c.replaceBreak(k)
			c.placeBreak(k)
			if tour.rank.MissedBreaks != want.MissedBreaks || math.Abs(tour.rank.Cost-want.Cost) > 1e-6 {
				t.Errorf("seed %d, tour %d: got %+v, want %+v", seed, k, tour.rank, want.Rank)
			}
			if slices.Contains(appendVisits(nil, tour.nodes[1:]), model.Break) {
				placed++
			}
		}
	}
	if placed < 80 {
		t.Errorf("only %d tours needed a break", placed)
	}
}

func BenchmarkInsertion(b *testing.B) {
	for _, kind := range []ruleSet{0, everyRule} {
		b.Run(fmt.Sprintf("rules=%b", kind), func(b *testing.B) {
			c := annealedChain(b, clinicDay(1, 200, 12, kind), 1)
			c.ruinNeighbours(0, 8)
			c.retimeTouched()
			for i := 0; b.Loop(); i++ {
				c.cheapest(c.pending[i%len(c.pending)], 0)
			}
		})
	}
}
