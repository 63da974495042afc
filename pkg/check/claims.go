package check

import (
	"math"

	"github.com/labroute/labroute/pkg/day"
)

// gapSlack lets a gap be written to four decimals.
const gapSlack = 1e-4

// checkClaims checks what the plan says of itself against the objective that its
// tours come to.
func (a *planCheck) checkClaims(p *day.Plan) {
	tolerance := 0.01 + 2e-6*math.Abs(a.objective)
	if a.isNumber("objective", &p.Objective) && math.Abs(p.Objective-a.objective) > tolerance {
		a.report(wrongObjective, "objective", "the tours come to %s, not %s", number(a.objective), number(p.Objective))
	}
	costsError := math.Abs(p.Costs.Waiting-a.costs.Waiting) +
		math.Abs(p.Costs.Fixed-a.costs.Fixed) +
		math.Abs(p.Costs.Driving-a.costs.Driving)
	if p.Costs != (day.Costs{}) && (costsError > tolerance || math.IsNaN(costsError)) {
		a.report(wrongObjective, "costs", "the tours come to %s of waiting, %s fixed and %s of driving",
			number(a.costs.Waiting), number(a.costs.Fixed), number(a.costs.Driving))
	}
	bounded := a.isNumber("bound", p.Bound)
	if bounded && *p.Bound > a.objective+tolerance {
		a.report(wrongBound, "bound", "the lower bound %s is above the objective, %s",
			number(*p.Bound), number(a.objective))
	}
	if a.isNumber("gap", p.Gap) {
		a.checkGap(p, tolerance)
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

// checkGap checks the gap against the objective and bound as stated, so that a wrong
// objective is not reported twice.
func (a *planCheck) checkGap(p *day.Plan, tolerance float64) {
	if p.Bound == nil {
		a.report(wrongGap, "gap", "a gap of %g is given with no bound", *p.Gap)
		return
	}
	want := 0.0
	within := gapSlack
	if p.Objective > 0 {
		want = (p.Objective - *p.Bound) / p.Objective
		within = gapSlack + tolerance/p.Objective
	}
	if finite(p.Objective) && finite(want) && math.Abs(*p.Gap-want) > within {
		a.report(wrongGap, "gap", "objective %s and bound %s give a gap of %.6g, not %.6g",
			number(p.Objective), number(*p.Bound), want, *p.Gap)
	}
}

// isNumber reports whether x is present and finite. It reports a violation if x is
// present and not finite.
func (a *planCheck) isNumber(place string, x *float64) bool {
	if x != nil && !finite(*x) {
		a.report(notANumber, place, "%g is not a finite number", *x)
	}
	return x != nil && finite(*x)
}
