package solve

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
	"github.com/labroute/labroute/pkg/internal/task"
)

// A re-plan has two objectives. The plan that is shown pays the move price for
// each request that it takes from the driver who has it. The exact engines know
// nothing of that price, so their bound is on the plain objective, and their
// best plan serves only as a suggestion.

func (r *run) publishedTours() []day.Tour {
	if r.Published.Plan == nil {
		return nil
	}
	return r.Published.Plan.Tours
}

// pricesMoves reports whether moves have a price.
func (r *run) pricesMoves() bool { return len(r.publishedTours()) > 0 && r.movePrice > 0 }

// searchOf returns a search of t that prices moves from the published plan.
func (r *run) searchOf(t *task.Task) *search.Search {
	if !r.pricesMoves() {
		return search.New(t.Problem, r.Seed)
	}
	return search.New(t.Problem.HeldBy(t.RemainingTours(r.publishedTours()), r.movePrice), r.Seed)
}

// worthShowing reports whether a solution, priced for its moves, gains enough
// on the one that drivers have.
func (r *run) worthShowing(found, shown model.Rank) bool {
	if r.Steady {
		shown.Cost -= r.movePrice
	}
	return found.Beats(shown)
}

// improveWithMovePrice refines the shown plan, has the engines bound the day, and then
// takes from their best plan what is worth its moves.
func (r *run) improveWithMovePrice(ctx, unproven context.Context) {
	n := r.size()
	deadline, _ := ctx.Deadline()
	if r.repeatable() {
		r.annealWithMovePrice(ctx, r.Iterations, noDeadline, nil)
		return
	}
	r.annealWithMovePrice(ctx, 50*n, time.Now().Add(time.Until(deadline)/5), nil)
	r.child = startChild(ctx, r.task.Day, r.Options)
	if r.child != nil {
		turn, cancel := context.WithTimeout(unproven, time.Until(deadline)*3/4)
		r.improve(turn)
		cancel()
	}
	if !r.incumbent.reported().optimal() {
		r.annealWithMovePrice(ctx, 400*n, deadline, r.incumbent.Best().Tours)
	}
}

// annealWithMovePrice anneals the shown solution, and a suggestion if there is one, with
// moves from the shown one priced. It shows the best if that is worth it.
func (r *run) annealWithMovePrice(ctx context.Context, iterations int64, deadline time.Time, suggestion []model.Tour) {
	if ctx.Err() != nil {
		return
	}
	shown := r.incumbent.reported().best
	s := search.New(r.task.Problem.HeldBy(shown.Tours, r.movePrice), r.Seed+1)
	best := shown
	if suggestion != nil {
		suggested, _ := s.Score(r.task.Relabel(suggestion, shown.Tours))
		halfway := time.Now().Add(time.Until(deadline) / 2)
		found := s.Anneal(ctx, suggested, r.cooling(r.Threads, polishing, iterations/2, halfway))
		if found.Beats(best.Rank) {
			best = found
		}
	}
	best = s.Anneal(ctx, best, r.cooling(r.Threads, reshaping, iterations, deadline))
	if r.worthShowing(best.Rank, shown.Rank) {
		plain, _ := r.task.Problem.Score(best.Tours)
		r.incumbent.show(string(Search), plain)
	}
}
