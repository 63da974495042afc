package solver

import (
	"cmp"
	"context"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// minSolveTime is how long a solve runs before a newer instance may end it. That lets
// plans improve under a steady flow of changes, and gathers the flow into a few versions
// a second. It does not apply to a re-plan, for which drivers are waiting.
const minSolveTime = 250 * time.Millisecond

// outcome says how a solve ended.
type outcome string

const (
	outcomeFinal      outcome = "final"
	outcomeSuperseded outcome = "superseded"
	outcomeStopped    outcome = "stopped"
	outcomeFailed     outcome = "failed"
)

// draft publishes the first plan of a solve and goes no further. It returns the
// version of the day's plan after that.
func (s *Service) draft(ctx context.Context, j *job) (version uint64, err error) {
	solving, endSolve := context.WithTimeout(ctx, s.options.TimeLimit)
	defer endSolve()
	d, options := replan.Inputs(j.snapshot, j.options)
	options.Engine = solve.Search
	options.Threads = 1
	var first *day.Plan
	options.OnPlan = func(plan *day.Plan) {
		first = cmp.Or(first, plan)
		endSolve()
	}
	last, err := solve.Day(solving, d, options)
	if err != nil {
		return 0, err
	}
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	writer := s.newPlanWriter(ctx, j, endSolve)
	err = writer.publish(cmp.Or(first, last), false)
	return writer.version, err
}

// refine solves a day to its end, for at most limit, and logs and counts the result.
func (s *Service) refine(ctx context.Context, j *job, limit time.Duration, superseded <-chan struct{}) error {
	running := int(s.refining.Add(1))
	j.options.Threads = threadsFor(j.options.Threads, running+j.daysWaiting)
	began := time.Now()
	ended, plan, err := s.solveAndPublish(ctx, j, limit, superseded)
	took := time.Since(began)
	s.refining.Add(-1)
	s.metrics.solves.WithLabelValues(string(ended)).Inc()
	s.metrics.seconds.Observe(took.Seconds())
	if err != nil {
		return err
	}
	s.metrics.warmStarts.WithLabelValues(plan.WarmStart.Source).Inc()
	j.options.Logger.Info("solved",
		"outcome", string(ended),
		"status", plan.Status,
		"objective", plan.Objective,
		"requests", len(j.snapshot.Day.Requests),
		"unassigned", len(plan.Unassigned),
		"warm_start", plan.WarmStart.Source,
		"limit", limit.Round(time.Millisecond),
		"took", took.Round(time.Millisecond))
	if ended == outcomeStopped {
		return ctx.Err()
	}
	return nil
}

// solveAndPublish plans a day and publishes as it goes. Whatever ends the solve, it
// publishes the best plan that it has, unless a plan of a newer revision is stored.
func (s *Service) solveAndPublish(
	ctx context.Context,
	j *job,
	limit time.Duration,
	superseded <-chan struct{},
) (outcome, *day.Plan, error) {
	solving, endSolve := context.WithCancel(ctx)
	defer endSolve()
	plans := startFeed(s.newPlanWriter(ctx, j, endSolve), j.options.Logger)
	d, options := replan.Inputs(j.snapshot, j.options)
	options.OnPlan = plans.offer

	isReplan := j.snapshot.Published != nil
	go func() {
		if !isReplan {
			broker.Sleep(solving, minSolveTime)
		}
		// Ending a solve before its first plan would make that plan a poor one.
		await(solving, plans.hasPlan)
		await(solving, superseded)
		endSolve()
	}()

	plan, err := s.runEngine(solving, d, options, limit)
	ended := outcomeFinal
	switch {
	case err != nil:
		plans.stop()
		return outcomeFailed, nil, err
	case ctx.Err() != nil:
		ended = outcomeStopped
	case solving.Err() != nil:
		ended = outcomeSuperseded
	}
	if err := plans.finish(plan, ended); err != nil {
		return outcomeFailed, nil, err
	}
	return ended, plan, nil
}

// await returns when the channel is closed or ctx ends.
func await(ctx context.Context, closed <-chan struct{}) {
	select {
	case <-closed:
	case <-ctx.Done():
	}
}

// runEngine falls back on the search, as drivers need a plan even where an exact
// engine cannot run.
func (s *Service) runEngine(ctx context.Context, d *day.Day, o solve.Options, limit time.Duration) (*day.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	o.Logger = s.warnings.filter(o.Logger)
	plan, err := solve.Day(ctx, d, o)
	if err != nil && o.Engine != solve.Search {
		o.Logger.Warn("the engine failed; planning by search instead", "engine", o.Engine, "error", err)
		o.Engine = solve.Search
		return solve.Day(ctx, d, o)
	}
	return plan, err
}

// quickPlan makes the first plan that a solve of the snapshot would publish.
func quickPlan(ctx context.Context, snapshot *replan.Snapshot, starts ...solve.WarmStart) (*day.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, replan.QuickLimit)
	defer cancel()
	d, options := replan.QuickInputs(snapshot, 1, starts...)
	return solve.Day(ctx, d, options)
}
