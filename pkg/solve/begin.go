package solve

import (
	"cmp"
	"context"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/search"
)

// begin returns the first solution, and leaves r with the task that it is for.
// On a day under way it may send an earlier one to OnPlan.
func (r *run) begin(ctx context.Context) (first result, err error) {
	strict := r.task
	r.search = r.searchOf(strict)
	first = r.build(ctx)
	if strict.UnderWay() || r.pricesMoves() {
		first = r.polishBriefly(ctx, first)
	}
	if strict.UnderWay() {
		first, err = r.placeLateRequests(ctx, first)
	}
	if r.task != strict || r.pricesMoves() {
		r.search = search.New(r.task.Problem, r.Seed)
	}
	first.best, _ = r.task.Problem.Score(first.best.Tours) // without the price of moves
	return first, err
}

// build repairs the published plan, or else the best warm start, or else builds
// a solution from nothing.
func (r *run) build(ctx context.Context) result {
	first := result{foundBy: "warm-start"}
	if tours := r.publishedTours(); len(tours) > 0 {
		draft := r.task.RemainingTours(r.task.WithoutPostponed(tours))
		first.best, r.warm.Kept = r.search.Build(ctx, draft)
		r.warm.Source = cmp.Or(r.Published.Source, "file")
		r.warm.Date = r.Published.Plan.Date
		return first
	}
	r.warm = day.WarmStart{Source: "none"}
	for _, w := range r.WarmStarts {
		if w.Plan == nil || r.warm.Kept > 0 && ctx.Err() != nil {
			continue
		}
		solution, kept := r.search.Build(ctx, r.task.Draft(w.Plan))
		if kept > 0 && (r.warm.Kept == 0 || solution.Beats(first.best.Rank)) {
			first.best = solution
			r.warm = day.WarmStart{Source: cmp.Or(w.Source, "file"), Date: w.Plan.Date, Kept: kept}
		}
	}
	if r.warm.Kept > 0 {
		return first
	}
	solution, _ := r.search.Build(ctx, nil)
	return result{best: solution, foundBy: string(Search)}
}

// polishBriefly gives the first solution of a re-plan a few milliseconds of search.
func (r *run) polishBriefly(ctx context.Context, first result) result {
	const mostIterations = 800
	iterations := min(10*r.size(), mostIterations)
	polished := r.search.Anneal(ctx, first.best, r.cooling(1, polishing, iterations, noDeadline))
	if r.worthShowing(polished.Rank, first.best.Rank) {
		return result{best: polished, foundBy: string(Search)}
	}
	return first
}
