// Package solve plans a day. It runs the engines, and returns only plans that
// the checker has passed.
//
// The exact engines run in a child process, which is the running program
// started again. Importing this package is all the set-up that needs.
package solve

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
	"github.com/labroute/labroute/pkg/internal/worker"
)

const (
	defaultTimeLimit = 10 * time.Second
	// reportEvery is the least time between two calls of Options.OnPlan.
	reportEvery = 10 * time.Millisecond
)

// Day plans d. It returns when the plan is proven optimal, when the engine has
// nothing left to try, or within milliseconds of ctx ending. An ended context
// is no error: the result is the best plan so far, and there always is one.
//
// If ctx has no deadline the time limit is 10 s, except for the Search engine
// with Options.Iterations set.
// An error that is the caller's fault is a [day.Faults].
func Day(ctx context.Context, d *day.Day, o Options) (*day.Plan, error) {
	o, err := o.withDefaults()
	if err != nil {
		return nil, err
	}
	if _, ok := ctx.Deadline(); !ok && (o.Iterations == 0 || o.Engine != Search) {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, defaultTimeLimit)
		defer cancel()
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	if err := d.Validate(); err != nil {
		return nil, err
	}
	r := &run{Options: o, child: startChild(ctx, d, o)}
	if r.child != nil {
		defer r.child.Close()
	}
	if r.task, err = newTask(d); err != nil {
		return nil, err
	}
	if err := r.checkForm(); err != nil {
		return nil, err
	}
	r.checker, r.search = check.New(d), search.New(r.problem, o.Seed)
	r.begin(ctx, stop)

	first := r.board.standing()
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		r.improve(ctx)
	}()
	err = r.report(first, finished)
	stop()
	<-finished
	if err != nil {
		return nil, err
	}
	if r.board.refuted {
		o.Logger.Warn("a plan was better than a proof allowed, which is a bug in labroute; nothing is proven")
	}
	return r.checkedPlan(r.board.standing())
}

// run is one solve.
type run struct {
	Options
	*task
	// child is nil when no exact engine will run.
	child   *worker.Child
	checker *check.Checker
	search  *search.Search
	board   *board
	warm    day.WarmStart
}

func (o Options) withDefaults() (Options, error) {
	o.Engine, o.Form = cmp.Or(o.Engine, Auto), cmp.Or(o.Form, Working)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	o.MemoryLimit = cmp.Or(o.MemoryLimit, worker.DefaultMemoryLimit)
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	var faults day.Faults
	need := func(holds bool, place, format string, args ...any) {
		if !holds {
			faults = append(faults, day.Fault{Place: place, Message: fmt.Sprintf(format, args...)})
		}
	}
	need(o.Engine == Auto || o.Engine == Search || o.Engine == MIP || o.Engine == Routes,
		"engine", "%q is not one of auto, search, mip, routes", o.Engine)
	need(o.Form == Working || o.Form == Published, "form", "%q is not one of working, published", o.Form)
	need(o.Threads > 0 && o.Threads <= 1024, "threads", "%d is not from 1 to 1024", o.Threads)
	need(o.Iterations >= 0, "iterations", "%d is negative", o.Iterations)
	need(o.MemoryLimit > 0, "memory limit", "%d is negative", o.MemoryLimit)
	if faults != nil {
		return o, faults
	}
	return o, nil
}

// begin puts the first solution on the board: the best repaired warm start, or
// else one built from nothing.
func (r *run) begin(ctx context.Context, onClosed func()) {
	var first model.Solution
	r.warm = day.WarmStart{Source: "none"}
	for _, w := range r.WarmStarts {
		if w.Plan == nil || r.warm.Kept > 0 && ctx.Err() != nil {
			continue
		}
		repaired, kept := r.search.Build(ctx, r.draft(w.Plan))
		if kept > 0 && (r.warm.Kept == 0 || repaired.Beats(first.Rank)) {
			first, r.warm = repaired, day.WarmStart{Source: cmp.Or(w.Source, "file"), Date: w.Plan.Date, Kept: kept}
		}
	}
	foundBy := "warm-start"
	if r.warm.Kept == 0 {
		first, _ = r.search.Build(ctx, nil)
		foundBy = string(Search)
	}
	r.board = newBoard(first, foundBy, onClosed)
}

// report sends the first standing to OnPlan, then better ones until the engines have finished.
func (r *run) report(now standing, finished <-chan struct{}) error {
	if r.OnPlan == nil {
		<-finished
		return nil
	}
	var last *day.Plan
	for ; ; now = r.board.standing() {
		started := time.Now()
		plan, err := r.checkedPlan(now)
		// Reporting may have a twentieth of one core.
		pause := max(reportEvery, 20*time.Since(started))
		if err != nil {
			return err
		}
		if last == nil || plan.Objective != last.Objective || len(plan.Unassigned) != len(last.Unassigned) ||
			plan.Bound != nil && (last.Bound == nil || *plan.Bound > *last.Bound) {
			summary := *plan
			last = &summary
			r.OnPlan(plan)
		}
		select {
		case <-finished:
			return nil
		case <-time.After(pause):
		}
		select {
		case <-finished:
			return nil
		case <-r.board.changed:
		}
	}
}

// checkedPlan is the only way that a plan leaves this package.
func (r *run) checkedPlan(s standing) (*day.Plan, error) {
	plan := r.plan(s)
	warm := r.warm
	plan.WarmStart = &warm
	if violations := r.checker.Plan(plan); len(violations) > 0 {
		v := violations[0]
		return nil, fmt.Errorf("the checker refused a plan found by %s, which is a bug in labroute: %s: %s", plan.FoundBy, v.Place, v.Message)
	}
	return plan, nil
}
