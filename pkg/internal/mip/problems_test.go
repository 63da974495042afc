package mip

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// eachSeed runs a subtest for each of so many seeds, or for as many times more
// as LABROUTE_TEST_EFFORT says.
func eachSeed(t *testing.T, seeds int, test func(t *testing.T, seed uint64)) {
	t.Helper()
	for seed := range modeltest.Seeds(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, seed) })
	}
}

const uncoveredFeatures = daytest.Hours | daytest.Breaks

func anyWaitingPrice(seed uint64) *float64 {
	prices := []float64{1, 1, 1, 0, 0, 0.3, 2.5}
	return &prices[rand.New(rand.NewPCG(seed, 11)).IntN(len(prices))]
}

// optimumOf ranks the best plan of a small day. The oracle that shares no code with
// the engines is asked wherever waiting has its usual price.
func optimumOf(t *testing.T, d *day.Day) model.Rank {
	t.Helper()
	if d.WaitingRate(day.Routine) == float64(d.Weight(day.Routine)) {
		return modeltest.VariedOptimum(d)
	}
	return modeltest.BruteForce(modeltest.Compile(t, d))
}

// coveredDay has each feature alone in turn, and then mixtures. It has opening
// hours only where they split no window.
func coveredDay(t *testing.T, seed uint64, requests int) *day.Day {
	t.Helper()
	d := daytest.Varied(seed, requests, daytest.AloneOrMixed(seed)&^daytest.Breaks)
	if !Covers(modeltest.Compile(t, d)) {
		d = daytest.Varied(seed, requests, daytest.AloneOrMixed(seed)&^uncoveredFeatures)
	}
	d.WaitingPrice = anyWaitingPrice(seed)
	return d
}

// underWay adds to modeltest.UnderWay drivers who owe a drive home, labs that
// close on a driver with grace, and a price on moving requests.
func underWay(t *testing.T, seed uint64, requests int) *model.Problem {
	t.Helper()
	p := modeltest.UnderWay(t, seed, requests, daytest.AloneOrMixed(seed)&^uncoveredFeatures)
	random := rand.New(rand.NewPCG(seed, 12))
	waitingPrice := *anyWaitingPrice(seed)
	for j := range p.Requests {
		p.Requests[j].Rate *= waitingPrice
	}
	for k := range p.Drivers {
		if d := &p.Drivers[k]; !d.OnRoad() && random.IntN(3) == 0 {
			d.IdleDriving = 60 * random.Float64()
		}
	}
	if random.IntN(3) == 0 {
		closeEarly(p, random)
	}
	if random.IntN(3) == 0 {
		return p.HeldBy(greedy(p).Tours, 40*random.Float64())
	}
	return p
}

// closeEarly closes a lab soon after some request is ready. Each driver on the
// road gets the grace that they need, and some more.
func closeEarly(p *model.Problem, random *rand.Rand) {
	lab := &p.Labs[random.IntN(len(p.Labs))]
	closes := p.Requests[random.IntN(len(p.Requests))].Ready + 30*random.Float64()
	lab.Closes = max(lab.Opens, min(lab.Closes, closes))
	for k := range p.Drivers {
		if d := &p.Drivers[k]; d.OnRoad() {
			late := p.Reach(&d.Start, d.WayBack) - p.Labs[d.WayBack].Closes
			d.Grace = max(0, late) + 40*random.Float64()
		}
	}
}

// anyProblem is a day of any covered kind, under way or not.
func anyProblem(t *testing.T, seed uint64, requests int) *model.Problem {
	t.Helper()
	if rand.New(rand.NewPCG(seed, 13)).IntN(2) == 0 {
		return underWay(t, seed, requests)
	}
	return modeltest.Compile(t, coveredDay(t, seed, requests))
}

func poorStart(p *model.Problem, seed uint64) model.Solution {
	if rand.New(rand.NewPCG(seed, 14)).IntN(2) == 0 {
		return greedy(p)
	}
	return p.Idle()
}

// greedy puts each request where it first fits, at the end of a tour. Its
// solutions are poor, and its stops are out of order.
func greedy(p *model.Problem) model.Solution {
	tours := p.Idle().Tours
	for j := len(p.Requests) - 1; j >= 0; j-- {
		appendFirstFit(p, tours, j)
	}
	s, _ := p.Score(tours)
	return s
}

func appendFirstFit(p *model.Problem, tours []model.Tour, j int) {
	for turn := range tours {
		k := (j + turn) % len(tours)
		lastTripOpen := tours[k][:max(0, len(tours[k])-1)]
		for _, before := range []model.Tour{lastTripOpen, tours[k]} {
			for lab := range p.Labs {
				tour := append(slices.Clone(before), model.Pickup(j), model.Delivery((j+lab)%len(p.Labs)))
				if _, valid := p.Time(&p.Drivers[k], tour); valid {
					tours[k] = tour
					return
				}
			}
		}
	}
}

// eachSolution calls f with every valid solution of a tiny problem. The solution
// is good only until f returns.
func eachSolution(p *model.Problem, f func(s model.Solution)) {
	type choice struct {
		tour model.Tour
		set  int
	}
	choices := make([][]choice, len(p.Drivers))
	for k := range p.Drivers {
		modeltest.EachTour(p, &p.Drivers[k], func(tour model.Tour, _ model.Timing, set int) {
			choices[k] = append(choices[k], choice{slices.Clone(tour), set})
		})
	}
	tours := make([]model.Tour, len(p.Drivers))
	var choose func(k, served int)
	choose = func(k, served int) {
		if k == len(tours) {
			s, _ := p.Score(tours)
			f(s)
			return
		}
		for _, c := range choices[k] {
			if c.set&served == 0 {
				tours[k] = c.tour
				choose(k+1, served|c.set)
			}
		}
	}
	choose(0, 0)
}
