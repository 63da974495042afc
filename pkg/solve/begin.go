package solve

import (
	"cmp"
	"context"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
)

// mostMending caps the iterations that a re-plan spends before its first plan.
const mostMending = 800

// begin returns the first solution, and leaves r with the task that it is for.
// On a day under way it may send an earlier one to OnPlan.
func (r *run) begin(ctx context.Context) (first model.Solution, foundBy string, err error) {
	s := r.searchOf(r.task)
	first, foundBy = r.build(ctx, s)
	if r.rest != nil || r.pricesMoves() {
		iterations := int64(min(10*len(r.requests), mostMending))
		if mended := s.Anneal(
			ctx,
			first,
			cooling(1, polishing, iterations, len(r.requests), time.Time{}),
		); r.worthShowing(
			mended.Rank,
			first.Rank,
		) {
			first, foundBy = mended, string(Search)
		}
	}
	strict, onTime := r.task, first
	if r.rest != nil {
		r.task, first = r.serveLate(ctx, strict, onTime)
		first = r.unmoved(ctx, strict, first)
	}

	// Lateness that is not proven unavoidable gets a longer try.
	if r.task != strict && onTime.Unassigned > 0 && (r.Iterations == 0 || r.Engine != Search) {
		first, _ = r.problem.Score(first.Tours)
		if err := r.send(standing{best: first, foundBy: foundBy}); err != nil {
			return first, foundBy, err
		}
		if better := r.rescue(ctx, strict, s, onTime); better.Unassigned < onTime.Unassigned && ctx.Err() == nil {
			if t, late := r.serveLate(ctx, strict, better); t.lost(late) <= r.lost(first) {
				r.task, first, foundBy = t, late, string(Search)
			}
		}
	}
	r.search = s
	if r.task != strict || r.pricesMoves() {
		r.search = search.New(r.problem, r.Seed)
	}
	first, _ = r.problem.Score(first.Tours)
	return first, foundBy, nil
}

// rescue spends up to a quarter of the time on serving more of t than found
// does: by the search s, and then by the exact engines.
func (r *run) rescue(ctx context.Context, t *task, s *search.Search, found model.Solution) model.Solution {
	deadline, _ := ctx.Deadline()
	ctx, done := context.WithTimeout(ctx, time.Until(deadline)/4)
	defer done()
	n := len(t.requests)
	found = s.Anneal(
		ctx,
		found,
		cooling(r.Threads, reshaping, int64(400*n), n, time.Now().Add(time.Until(deadline)/12)),
	)
	if found.Unassigned == 0 || ctx.Err() != nil {
		return found
	}
	exact := &run{
		Options: r.Options,
		task:    t,
		search:  search.New(t.problem, r.Seed),
		child:   startChild(ctx, t.day, r.Options),
	}
	if exact.child == nil {
		return found
	}
	defer exact.child.Close()
	plain, _ := t.problem.Score(found.Tours)
	exact.incumbent = newIncumbent(plain, string(Search), done)
	exact.incumbent.enough = func(s standing) bool { return s.best.Unassigned <= s.proof.LeastUnassigned }
	exact.improve(ctx)
	if exact.incumbent.Best().Unassigned < found.Unassigned {
		found, _ = s.Score(t.relabel(exact.incumbent.Best().Tours, found.Tours))
	}
	return found
}

// build repairs the published plan, or else the best warm start, or else builds
// a solution from nothing.
func (r *run) build(ctx context.Context, s *search.Search) (first model.Solution, foundBy string) {
	const repaired = "warm-start"
	if tours := r.publishedTours(); len(tours) > 0 {
		first, r.warm.Kept = s.Build(ctx, r.held(r.lessPutOff(tours)))
		r.warm.Source = cmp.Or(r.Published.Source, "file")
		r.warm.Date = r.Published.Plan.Date
		return first, repaired
	}
	r.warm = day.WarmStart{Source: "none"}
	for _, w := range r.WarmStarts {
		if w.Plan == nil || r.warm.Kept > 0 && ctx.Err() != nil {
			continue
		}
		solution, kept := s.Build(ctx, r.draft(w.Plan))
		if kept > 0 && (r.warm.Kept == 0 || solution.Beats(first.Rank)) {
			first, r.warm = solution, day.WarmStart{Source: cmp.Or(w.Source, "file"), Date: w.Plan.Date, Kept: kept}
		}
	}
	if r.warm.Kept > 0 {
		return first, repaired
	}
	first, _ = s.Build(ctx, nil)
	return first, string(Search)
}

// unmoved returns the published tours in place of found, if they fit the limits
// that were lifted for it and it gains too little on them.
func (r *run) unmoved(ctx context.Context, strict *task, found model.Solution) model.Solution {
	if r.task == strict || len(r.publishedTours()) == 0 {
		return found
	}
	if kept, _ := r.searchOf(r.task).Build(ctx, r.held(r.publishedTours())); !r.worthShowing(found.Rank, kept.Rank) {
		return kept
	}
	return found
}

// lost sums the weight of the requests that s leaves out, firm ones apart.
func (t *task) lost(s model.Solution) (weight int) {
	for _, i := range t.leftOut(s) {
		if !t.rest.firm[i] {
			weight += t.day.Weight(t.day.Requests[i].Priority)
		}
	}
	return weight
}
