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
	"github.com/labroute/labroute/pkg/internal/search"
	"github.com/labroute/labroute/pkg/internal/worker"
)

const (
	defaultTimeLimit = 10 * time.Second
	// reportEvery is the least time between two calls of Options.OnPlan.
	reportEvery = 10 * time.Millisecond
	// lastTouch is how long a plan's driving may be shortened after the time is up.
	lastTouch = 5 * time.Millisecond
)

// Day plans d. It returns when the plan is proven optimal, when the engine has
// nothing left to try, or within milliseconds of ctx ending. An ended context
// is no error: the result is the best plan so far, and there always is one.
//
// A day with [day.Progress] is planned from where it stands.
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
	d = d.Scheduled()
	r := &run{Options: o, price: d.Replanning.MovePrice()}
	defer func() {
		if r.child != nil {
			r.child.Close()
		}
	}()
	if !r.pricesMoves() { // a re-plan keeps the cores for its first plan
		r.child = startChild(ctx, d, o)
	}
	r.task, err = newTask(d)
	if err != nil {
		return nil, err
	}
	if err := r.checkForm(); err != nil {
		return nil, err
	}
	r.checker = check.New(d)
	solution, foundBy, err := r.begin(ctx)
	if err != nil {
		return nil, err
	}
	unproven, proven := context.WithCancel(ctx)
	defer proven()
	r.incumbent = newIncumbent(solution, foundBy, proven)
	if r.pricesMoves() {
		r.incumbent.show(foundBy, solution)
	}

	first := r.incumbent.standing()
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		if r.pricesMoves() {
			r.improveWithMovePrice(ctx, unproven)
		} else {
			r.improve(unproven)
		}
	}()
	if err := r.report(first, finished); err != nil {
		stop()
		<-finished
		return nil, err
	}
	r.shortenDriving(ctx)
	if r.incumbent.refuted {
		o.Logger.Warn("a plan was better than a proof allowed, which is a bug in labroute; nothing is proven")
	}
	return r.checkedPlan(r.incumbent.standing())
}

// shortenDriving breaks the ties of the final plan in favour of less driving. A
// re-plan is left alone, since drivers would see changes that gain no minute. So
// is a large day whose time is up, since even a first look at it takes too long.
func (r *run) shortenDriving(ctx context.Context) {
	const largeDay = 1000
	if r.pricesMoves() || ctx.Err() != nil && len(r.requests) >= largeDay {
		return
	}
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), lastTouch)
		defer cancel()
	}
	best, foundBy := r.incumbent.leader()
	r.incumbent.Found(foundBy, r.search.ShortenDriving(ctx, best))
}

// run is one solve.
type run struct {
	Options
	*task
	// child is nil when no exact engine will run.
	child     *worker.Child
	checker   *check.Checker
	search    *search.Search
	incumbent *incumbent
	warm      day.WarmStart
	// price is that of moving a published request.
	price float64
	// sent sums up the last plan that OnPlan was given.
	sent *day.Plan
	// writing is how long that plan took to write and check.
	writing time.Duration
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

// report sends the first standing to OnPlan, then better ones until the engines have finished.
func (r *run) report(now standing, finished <-chan struct{}) error {
	if r.OnPlan == nil {
		<-finished
		return nil
	}
	for ; ; now = r.incumbent.standing() {
		if err := r.send(now); err != nil {
			return err
		}
		// Reporting may have a twentieth of one core.
		pause := max(reportEvery, 20*r.writing)
		select {
		case <-finished:
			return nil
		case <-time.After(pause):
		}
		select {
		case <-finished:
			return nil
		case <-r.incumbent.changed:
		}
	}
}

// send gives OnPlan the plan of a standing, if that is news.
func (r *run) send(s standing) error {
	if r.OnPlan == nil {
		return nil
	}
	started := time.Now()
	plan, err := r.checkedPlan(s)
	r.writing = time.Since(started)
	if err != nil {
		return err
	}
	if last := r.sent; last == nil || plan.Objective != last.Objective ||
		len(plan.Unassigned) != len(last.Unassigned) ||
		plan.Bound != nil && (last.Bound == nil || *plan.Bound > *last.Bound) {
		summary := *plan
		r.sent = &summary
		r.OnPlan(plan)
	}
	return nil
}

// checkedPlan is the only way that a plan leaves this package.
func (r *run) checkedPlan(s standing) (*day.Plan, error) {
	plan := r.plan(s)
	warm := r.warm
	plan.WarmStart = &warm
	if violations := r.checker.Plan(plan); len(violations) > 0 {
		v := violations[0]
		return nil, fmt.Errorf("the checker refused a plan found by %s, which is a bug in labroute: %s: %s",
			plan.FoundBy, v.Place, v.Message)
	}
	return plan, nil
}
