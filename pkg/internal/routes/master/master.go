// Package master picks among tours and trips. It holds three statements of one
// master problem: a linear program on HiGHS, a smoothed dual that is far quicker
// to solve roughly, and a set-partitioning MIP that finds plans.
//
// The first two only suggest duals. [Problem.Lagrangian] turns any duals into a
// bound, so no bound depends on how well they were solved.
package master

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

var inf = math.Inf(1)

// Goal is the part of the rank that a master minimises.
type Goal int

// The goals, in the order of the rank.
const (
	Unassigned Goal = iota
	MissedBreaks
	Cost
)

// Of returns a rank's value for the goal.
func (g Goal) Of(r model.Rank) float64 {
	switch g {
	case Unassigned:
		return r.Unassigned
	case MissedBreaks:
		return float64(r.MissedBreaks)
	}
	return r.Cost
}

// price returns what a unit of some part of the rank adds to the objective.
func (g Goal) price(part Goal) float64 {
	if g == part {
		return 1
	}
	return 0
}

// Problem is a master problem: give each driver a tour, so that each request is
// in one tour or unassigned.
//
// Its allowances are variables that let a solution fall short. The first say, by
// request, that it is unassigned. The others say, by vehicle type, how many of its
// drivers may give up their break.
type Problem struct {
	*pricing.Pricer
	Goal Goal
	// Limit caps the shortfall.
	Limit model.Shortfall
	// Unit is the size of a typical dual.
	Unit float64
	// Lower and Upper bound the allowances in the branch in hand.
	Lower, Upper []float64
}

// NewProblem returns the master for a goal, among the solutions that are no worse
// than best in the goals before it.
func NewProblem(pricer *pricing.Pricer, goal Goal, best model.Rank) *Problem {
	p := &Problem{Pricer: pricer, Goal: goal, Limit: best.Shortfall, Unit: 1}
	switch goal {
	case Unassigned:
		p.Limit = model.Shortfall{MissedBreaks: len(p.Drivers)}
		for j := range p.Requests {
			p.Limit.Unassigned += p.Requests[j].Weight
		}
	case MissedBreaks:
		p.Limit.MissedBreaks = len(p.Drivers)
	case Cost:
		const leastUnit = 0.1
		p.Unit = max(best.Cost/float64(max(1, len(p.Requests))), leastUnit)
	}
	p.Restrict(nil)
	return p
}

// Range is a branch's bounds on one allowance.
type Range struct {
	Allowance    int
	Lower, Upper float64
}

// Restrict sets the bounds of the allowances to those of a branch. It reports
// false if they need more shortfall than the limit.
func (p *Problem) Restrict(ranges []Range) bool {
	n := len(p.Requests)
	p.Lower = make([]float64, n+len(p.Types))
	p.Upper = make([]float64, n+len(p.Types))
	for a := range p.Upper {
		p.Upper[a] = 1
		if a >= n {
			p.Upper[a] = float64(len(p.Types[a-n].Drivers))
		}
	}
	for _, r := range ranges {
		p.Lower[r.Allowance] = max(p.Lower[r.Allowance], r.Lower)
		p.Upper[r.Allowance] = min(p.Upper[r.Allowance], r.Upper)
	}

	room := [2]float64{Unassigned: p.Limit.Unassigned, MissedBreaks: float64(p.Limit.MissedBreaks)}
	for a, lower := range p.Lower {
		part, size := p.allowance(a)
		room[part] -= lower * size
	}
	for a, lower := range p.Lower {
		part, size := p.allowance(a)
		p.Upper[a] = min(p.Upper[a], lower+math.Floor(max(0, room[part])/size))
	}
	return room[Unassigned] >= 0 && room[MissedBreaks] >= 0
}

// allowance returns the part of the rank that an allowance adds to, and how much
// each unit of it adds.
func (p *Problem) allowance(a int) (part Goal, size float64) {
	if a < len(p.Requests) {
		return Unassigned, p.Requests[a].Weight
	}
	return MissedBreaks, 1
}

// mayMiss reports whether a vehicle type's tours may give up their break.
func (p *Problem) mayMiss(vehicleType int) bool { return p.Upper[len(p.Requests)+vehicleType] > 0 }

// Duals adds to what pricing needs the duals of the master's other rows.
type Duals struct {
	pricing.Duals
	// Type is, by vehicle type, the value that a tour must beat to improve an LP.
	Type []float64
	// Limit prices the limits on unassigned weight and on missed breaks. Each is
	// at least 0.
	Limit [2]float64
}

// newDuals returns duals under which a break costs nothing to give up, where
// that is allowed.
func (p *Problem) newDuals(request []float64) *Duals {
	d := &Duals{Duals: pricing.Duals{CostScale: p.Goal.price(Cost), Request: request}}
	d.MissedBreak = make([]float64, len(p.Types))
	for k := range p.Types {
		if !p.mayMiss(k) {
			d.MissedBreak[k] = inf
		}
	}
	return d
}

// Lagrangian returns the bound that some duals prove for the branch in hand,
// given a lower bound on the reduced cost of each vehicle type's tours.
func (p *Problem) Lagrangian(d *Duals, least []float64) float64 {
	bound := -d.Limit[Unassigned]*p.Limit.Unassigned - d.Limit[MissedBreaks]*float64(p.Limit.MissedBreaks)
	for _, dual := range d.Request {
		bound += dual
	}
	for a, upper := range p.Upper {
		if upper == 0 {
			continue
		}
		part, size := p.allowance(a)
		reduced := (p.Goal.price(part) + d.Limit[part]) * size
		if part == Unassigned {
			reduced -= d.Request[a]
		} else {
			reduced -= d.MissedBreak[a-len(p.Requests)]
		}
		bound += min(reduced*p.Lower[a], reduced*upper)
	}
	for k, r := range d.Constraints {
		bound -= d.Penalty[k] * r.Limit
	}
	for k, t := range p.Types {
		bound += float64(len(t.Drivers)) * least[k]
	}
	return bound
}
