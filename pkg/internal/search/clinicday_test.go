package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// ruleSet has a bit for each rule that a test day may have.
type ruleSet uint

const (
	shifts ruleSet = 1 << iota
	breaks
	lunchClosing
	twoLabs
	capacity
	prices
	everyRule = 1<<iota - 1
)

// rules returns all the rules for every third seed, and else a random choice.
func rules(seed uint64) ruleSet {
	if seed%3 == 0 {
		return everyRule
	}
	return ruleSet(rand.New(rand.NewPCG(seed, 1)).UintN(everyRule + 1))
}

// clinicDay returns a metric problem with long trips, in which two requests share
// each site and the given rules bind.
func clinicDay(seed uint64, requests, drivers int, with ruleSet) *model.Problem {
	rng := rand.New(rand.NewPCG(seed, 2))
	p := &model.Problem{}
	labs := 1
	if with&twoLabs != 0 {
		labs = 2
	}
	for lab := range labs {
		p.Labs = append(p.Labs, model.Lab{Opens: 620, Closes: 1200})
		p.Places = append(p.Places, model.Place{Site: lab, Service: 5})
	}
	for j := range requests {
		if j%2 == 0 {
			p.Places = append(p.Places, model.Place{Site: len(p.Places), Service: 4})
		}
		ready := 600 + 30*float64(rng.IntN(15))
		r := model.Request{
			Place: len(p.Places) - 1, Weight: 1, Rate: 1, Size: 1 + float64(rng.IntN(3)), Labs: model.AnyLab,
			Ready: ready, Due: ready + 210, DeliverBy: ready + 270,
		}
		if j%13 == 0 {
			r.Rate = 10
		}
		if j%7 == 0 {
			r.Labs = 1 << rng.IntN(labs)
		}
		if with&lunchClosing != 0 && r.Place%3 == 0 {
			r.Closed = timing.Closed{{780, 840}, {1110, inf}}
		}
		p.Requests = append(p.Requests, r)
	}
	for k := range drivers {
		p.Drivers = append(p.Drivers, clinicDriver(k%labs, with))
	}
	if with&prices != 0 {
		p.DrivingPrice = 3
	}

	points := make([]complex128, len(p.Places))
	for place := range points {
		points[place] = complex(10*rng.NormFloat64(), 10*rng.NormFloat64())
	}
	for _, from := range points {
		for _, to := range points {
			p.Billed = append(p.Billed, math.Hypot(real(to-from), imag(to-from)))
		}
	}
	p.Travel = timing.Travel{Places: len(points), Minutes: p.Billed}
	return p
}

func clinicDriver(lab int, with ruleSet) model.Driver {
	d := model.Driver{
		Start: model.Parked(lab, 540), End: lab, Until: 1200, MaxShift: inf, Capacity: inf, IdleSince: -inf,
	}
	if with&shifts != 0 {
		d.MaxShift = 450
	}
	if with&breaks != 0 {
		d.Break = timing.Break{Minutes: 30, From: 750, Until: 900}
	}
	if with&capacity != 0 {
		d.Capacity = 7
	}
	if with&prices != 0 {
		d.Fixed = 50
	}
	return d
}

// annealedChain returns a chain that holds a fair solution.
func annealedChain(t testing.TB, p *model.Problem, seed uint64) *chain {
	s := New(p, seed)
	s.Build(t.Context(), nil)
	c := s.chain(0)
	c.run(t.Context(), epoch{temperature: 20}, 200)
	return c
}
