package solve

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
	"github.com/labroute/labroute/pkg/internal/task"
)

// placeLateRequests lifts limits for the requests that a solution of a day under way
// leaves out. It leaves r with the task that has those limits lifted.
func (r *run) placeLateRequests(ctx context.Context, first result) (result, error) {
	strict := r.task
	onTime := first.best
	r.task, first.best = r.serveLate(ctx, strict, onTime)
	if r.task == strict {
		return first, nil
	}
	first.best = r.preferPublished(ctx, first.best)
	if onTime.Unassigned == 0 || r.repeatable() {
		return first, nil
	}

	// The lateness is not proven unavoidable. Drivers get this plan now, and the engines
	// get a longer try at serving those requests on time.
	first.best, _ = r.task.Problem.Score(first.best.Tours)
	if err := r.send(first); err != nil {
		return first, err
	}
	better := r.serveMore(ctx, strict, onTime)
	if better.Unassigned >= onTime.Unassigned || ctx.Err() != nil {
		return first, nil
	}
	relaxed, late := r.serveLate(ctx, strict, better)
	if relaxed.LostWeight(late) > r.task.LostWeight(first.best) {
		return first, nil
	}
	r.task = relaxed
	return result{best: late, foundBy: string(Search)}, nil
}

func (r *run) serveLate(ctx context.Context, strict *task.Task, s model.Solution) (*task.Task, model.Solution) {
	return strict.ServeLate(s, r.publishedTours(), func(t *task.Task, draft []model.Tour) model.Solution {
		repaired, _ := r.searchOf(t).Build(ctx, draft)
		return repaired
	})
}

// preferPublished returns the published tours in place of found, if they fit the limits
// that were lifted for it and it gains too little on them.
func (r *run) preferPublished(ctx context.Context, found model.Solution) model.Solution {
	if len(r.publishedTours()) == 0 {
		return found
	}
	kept, _ := r.searchOf(r.task).Build(ctx, r.task.RemainingTours(r.publishedTours()))
	if r.worthShowing(found.Rank, kept.Rank) {
		return found
	}
	return kept
}

// serveMore spends up to a quarter of the time on serving more of the strict task than
// found does: first by r's search, which must be of that task, and then by the exact engines.
func (r *run) serveMore(ctx context.Context, strict *task.Task, found model.Solution) model.Solution {
	deadline, _ := ctx.Deadline()
	ctx, done := context.WithTimeout(ctx, time.Until(deadline)/4)
	defer done()
	trial := &run{Options: r.Options, task: strict}
	searchUntil := time.Now().Add(time.Until(deadline) / 12)
	found = r.search.Anneal(ctx, found, trial.cooling(r.Threads, reshaping, 400*trial.size(), searchUntil))
	if found.Unassigned == 0 || ctx.Err() != nil {
		return found
	}

	trial.child = startChild(ctx, strict.Day, r.Options)
	if trial.child == nil {
		return found
	}
	defer trial.child.Close()
	trial.search = search.New(strict.Problem, r.Seed)
	unpriced, _ := strict.Problem.Score(found.Tours)
	trial.incumbent = newIncumbent(result{best: unpriced, foundBy: string(Search)}, done)
	trial.incumbent.enough = func(now result) bool { return now.best.Unassigned <= now.proof.LeastUnassigned }
	trial.improve(ctx)
	if best := trial.incumbent.Best(); best.Unassigned < found.Unassigned {
		found, _ = r.search.Score(strict.Relabel(best.Tours, found.Tours))
	}
	return found
}
