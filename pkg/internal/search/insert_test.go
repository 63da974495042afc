package search

import (
	"math"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// loaded returns a chain that holds a first solution of p.
func loaded(t testing.TB, p *model.Problem, seed uint64) *chain {
	s := New(p, seed)
	first, _ := s.Build(t.Context(), nil)
	c := s.chain(0)
	c.load(first.Tours, s.everyone, s.unassigned(first.Tours))
	return c
}

// slowCheapest is the obvious twin of cheapest: it times every insertion in full.
func slowCheapest(c *chain, j int32) float64 {
	least := inf
	for k := range c.tours {
		t := &c.tours[k]
		visits := appendVisits(nil, t.slots)
		for at := range len(visits) + 1 {
			for arcs := range 4 {
				tour := slices.Insert(slices.Clone(visits), at, model.Visit{Request: j, ToLab: arcs&1 == 1})
				if at > 0 {
					tour[at-1].ToLab = arcs&2 == 2
				}
				if timing, ok := c.Time(t.Driver, tour); ok {
					least = min(least, timing.Cost-t.cost)
				}
			}
		}
	}
	return least
}

func TestInsertionIsPricedExactly(t *testing.T) {
	placed, missed := 0, 0
	for seed := range modeltest.Seeds(400) {
		p := modeltest.Compile(t, daytest.Random(seed, 20))
		if len(p.Drivers) == 0 {
			continue
		}
		c := loaded(t, p, seed)
		for j := range int32(len(p.Requests)) {
			c.take(j)
			for _, k := range c.touched {
				c.settle(k)
			}
			before, best := c.rank.Cost, slowCheapest(c, j)
			got := inf
			if in, ok := c.cheapest(j, inf, 0); ok {
				got = in.delta - p.Requests[j].Weight*p.Requests[j].Ready
				if c.insert(j, in); c.place[j] != in.tour || math.Abs(c.rank.Cost-before-got) > 1e-6 {
					t.Fatalf("seed %d: request %d was priced at %v and cost %v", seed, j, got, c.rank.Cost-before)
				}
				placed++
			}
			if got > best+1e-6 {
				missed++
			}
			c.undo()
		}
	}
	// The scan passes over a place that pays only by speeding other trips up.
	if placed == 0 || missed*50 > placed {
		t.Errorf("the cheapest place was missed %d times in %d", missed, placed)
	}
}

func TestInsertionFindsTheCheapestPlace(t *testing.T) {
	p := modeltest.Plain(80, 6)
	c := loaded(t, p, 1)
	for range 500 {
		c.step(1, false) // leave no trip that a new stop could rearrange for the better
	}
	for j := range int32(len(p.Requests)) {
		c.take(j)
		c.settle(c.touched[0])
		in, _ := c.cheapest(j, inf, 0)
		if got, want := in.delta-p.Requests[j].Ready, slowCheapest(c, j); math.Abs(got-want) > 1e-6 {
			t.Errorf("request %d: found %v, but the best is %v", j, got, want)
		}
		c.undo()
	}
}

// BenchmarkInsertion shows what the summaries gain over timing tours in full.
func BenchmarkInsertion(b *testing.B) {
	c := loaded(b, modeltest.Plain(100, 8), 1)
	c.take(50)
	c.settle(c.touched[0])
	b.Run("incremental", func(b *testing.B) {
		for b.Loop() {
			c.cheapest(50, inf, 0)
		}
	})
	b.Run("full", func(b *testing.B) {
		for b.Loop() {
			slowCheapest(c, 50)
		}
	})
}
