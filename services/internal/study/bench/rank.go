package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/score"
)

// rank orders the plans of one day.
type rank struct {
	UnassignedWeight int     `json:"unassigned_weight"`
	MissedBreaks     int     `json:"missed_breaks"`
	Objective        float64 `json:"objective"`
}

func rankOf(d *day.Day, plan *day.Plan) rank {
	r := rank{MissedBreaks: len(score.MissedBreaks(plan)), Objective: plan.Objective}
	rides := score.Rides(plan)
	for _, q := range d.Requests {
		if _, served := rides[q.ID]; !served {
			r.UnassignedWeight += d.Weight(q.Priority)
		}
	}
	return r
}

// compareUndone orders by the work left undone, which counts before the objective:
// first the weight of the unassigned requests, and then the missed breaks.
func (r rank) compareUndone(other rank) int {
	return cmp.Or(r.UnassignedWeight-other.UnassignedWeight, r.MissedBreaks-other.MissedBreaks)
}

func (r rank) compare(other rank) int {
	return cmp.Or(r.compareUndone(other), cmp.Compare(r.Objective, other.Objective))
}

// percentAbove compares objectives. It is +Inf if r leaves more undone than the
// other, and −Inf if it leaves less.
func (r rank) percentAbove(other rank) float64 {
	if order := r.compareUndone(other); order != 0 {
		return math.Inf(order)
	}
	if r.Objective == other.Objective {
		return 0
	}
	return 100 * (r.Objective/other.Objective - 1)
}

// rounding is how far two statements of one objective may differ.
func rounding(objective float64) float64 { return 1e-3 + 2e-6*objective }

func bestRank(results []*result) rank {
	return slices.MinFunc(results, func(a, b *result) int { return a.rank.compare(b.rank) }).rank
}

// checkBound returns an error if a known plan proves the result's bound false. A bound
// holds only for plans that leave no more undone than the result's own.
func (r *result) checkBound(known rank) error {
	covered := known.UnassignedWeight <= r.rank.UnassignedWeight && known.MissedBreaks <= r.rank.MissedBreaks
	if bound := r.plan.Bound; covered && bound != nil && *bound > known.Objective+rounding(known.Objective) {
		return fmt.Errorf("%s (%s): the bound %g is above a plan of %g", r.name, r.variant, *bound, known.Objective)
	}
	return nil
}

// reaches reports whether a result ranks the same as an optimum.
func (r *result) reaches(optimum rank) bool {
	difference := math.Abs(r.rank.Objective - optimum.Objective)
	return r.rank.compareUndone(optimum) == 0 && difference <= rounding(optimum.Objective)
}
