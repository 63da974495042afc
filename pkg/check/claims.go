package check

import (
	"math"

	"github.com/labroute/labroute/pkg/day"
)

// gapSlack lets a gap be written to four decimals.
const gapSlack = 1e-4

// claims checks what the plan says of itself against the objective that its
// tours come to.
func (a *audit) claims(p *day.Plan) {
	tolerance := 0.01 + 2e-6*math.Abs(a.objective)
	if a.isNumber("objective", &p.Objective) && math.Abs(p.Objective-a.objective) > tolerance {
		a.report(wrongObjective, "objective", "the tours come to %s, not %s", number(a.objective), number(p.Objective))
	}
	if c := p.Costs; c != (day.Costs{}) &&
		!(math.Abs(c.Waiting-a.costs.Waiting)+math.Abs(c.Fixed-a.costs.Fixed)+math.Abs(c.Driving-a.costs.Driving) <= tolerance) {
		a.report(wrongObjective, "costs", "the tours come to %s of waiting, %s fixed and %s of driving",
			number(a.costs.Waiting), number(a.costs.Fixed), number(a.costs.Driving))
	}
	bounded := a.isNumber("bound", p.Bound)
	if bounded && *p.Bound > a.objective+tolerance {
		a.report(wrongBound, "bound", "the lower bound %s is above the objective, %s",
			number(*p.Bound), number(a.objective))
	}
	if a.isNumber("gap", p.Gap) {
		a.gap(p, tolerance)
	}
	switch {
	case p.Status == day.Feasible:
	case p.Status != day.Optimal:
		a.report(wrongStatus, "status", "%q is neither %q nor %q", p.Status, day.Optimal, day.Feasible)
	case p.Bound == nil:
		a.report(wrongStatus, "status", "the plan is called optimal, but it has no bound")
	case bounded && *p.Bound < a.objective-tolerance:
		a.report(wrongStatus, "status", "the plan is called optimal, but its bound %s is below the objective, %s",
			number(*p.Bound), number(a.objective))
	}
}

// gap checks the gap against the objective and bound as stated, so that a wrong
// objective is not reported twice.
func (a *audit) gap(p *day.Plan, tolerance float64) {
	if p.Bound == nil {
		a.report(wrongGap, "gap", "a gap of %g is given with no bound", *p.Gap)
		return
	}
	want, within := 0.0, gapSlack
	if p.Objective > 0 {
		want = (p.Objective - *p.Bound) / p.Objective
		within = gapSlack + tolerance/p.Objective
	}
	if finite(p.Objective) && finite(want) && math.Abs(*p.Gap-want) > within {
		a.report(wrongGap, "gap", "objective %s and bound %s give a gap of %.6g, not %.6g",
			number(p.Objective), number(*p.Bound), want, *p.Gap)
	}
}

// isNumber reports whether x is present and finite. Only absence is no violation.
func (a *audit) isNumber(place string, x *float64) bool {
	if x != nil && !finite(*x) {
		a.report(notANumber, place, "%g is not a finite number", *x)
	}
	return x != nil && finite(*x)
}
