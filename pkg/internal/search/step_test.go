package search

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// snapshot returns the chain's tours, after checking its books against them.
func snapshot(t *testing.T, c *chain) []model.Tour {
	t.Helper()
	tours := make([]model.Tour, len(c.Drivers))
	c.store(tours)
	s, ok := c.Score(tours)
	if !ok || s.Unassigned != c.rank.Unassigned || math.Abs(s.Cost-c.rank.Cost) > 1e-6 {
		t.Fatalf("the chain says %+v; the tours are %+v, valid: %v", c.rank, s.Rank, ok)
	}
	places := slices.Repeat([]int32{waiting}, len(c.Requests))
	for k, tour := range tours {
		for _, v := range tour {
			places[v.Request] = int32(k)
		}
	}
	if !slices.Equal(places, c.place) {
		t.Fatalf("the chain places requests at %v, not %v", c.place, places)
	}
	return tours
}

func TestEachMoveKeepsTheBooksAndCanBeUndone(t *testing.T) {
	moves := map[string]func(c *chain, seed int32){
		"ruin":      (*chain).ruin,
		"ruinTour":  (*chain).ruinTour,
		"forceTrip": (*chain).forceTrip,
		"swapTails": func(c *chain, seed int32) { c.swapTails(max(0, c.place[seed]), c.timeOf(seed), inf) },
	}
	for name, move := range moves {
		t.Run(name, func(t *testing.T) {
			changed := 0
			for seed := range modeltest.Seeds(150) {
				p := modeltest.Compile(t, daytest.Random(seed, 18))
				if len(p.Drivers) == 0 {
					continue
				}
				c := loaded(t, p, seed)
				for range 20 {
					before := snapshot(t, c)
					move(c, int32(c.below(len(p.Requests))))
					for _, k := range c.touched {
						c.settle(k)
					}
					if c.recreate(inf); !reflect.DeepEqual(snapshot(t, c), before) {
						changed++
					}
					if c.below(2) == 0 {
						c.accept()
					} else if c.undo(); !reflect.DeepEqual(snapshot(t, c), before) {
						t.Fatalf("seed %d: undo did not restore the tours", seed)
					}
				}
			}
			if changed < 100 {
				t.Errorf("the move changed only %d solutions", changed)
			}
		})
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	c := loaded(t, modeltest.Plain(60, 6), 1)
	steps := func() {
		for range 1000 {
			c.step(5, false)
		}
	}
	for range 30 { // let the buffers grow
		steps()
	}
	if allocations := testing.AllocsPerRun(10, steps); allocations > 0 {
		t.Errorf("%v allocations in 1,000 steps", allocations)
	}
}
