// Package solve plans a day. It runs the engines, and returns only plans that
// the checker has passed.
//
// The exact engines run in a child process, which is the running program
// started again. Importing this package is all the set-up that needs.
package solve

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/search"
	"github.com/labroute/labroute/pkg/internal/task"
	"github.com/labroute/labroute/pkg/internal/worker"
)

const (
	defaultTimeLimit = 10 * time.Second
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
	if _, ok := ctx.Deadline(); !ok && !o.repeatable() {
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
	r := &run{Options: o, movePrice: d.Replanning.MovePrice()}
	defer func() {
		if r.child != nil {
			r.child.Close()
		}
	}()
	if !r.pricesMoves() { // a re-plan keeps the cores for its first plan
		r.child = startChild(ctx, d, o)
	}
	r.task, err = task.New(d)
	if err != nil {
		return nil, err
	}
	if err := r.checkForm(); err != nil {
		return nil, err
	}
	r.checker = check.New(d)
	first, err := r.begin(ctx)
	if err != nil {
		return nil, err
	}
	unproven, proven := context.WithCancel(ctx)
	defer proven()
	r.incumbent = newIncumbent(first, proven)
	if r.pricesMoves() {
		r.incumbent.show(first.foundBy, first.best)
	}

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
	return r.checkedPlan(r.incumbent.reported())
}

// shortenDriving breaks the ties of the final plan in favour of less driving. A
// re-plan is left alone, since drivers would see changes that gain no minute. So
// is a large day whose time is up, since even a first look at it takes too long.
func (r *run) shortenDriving(ctx context.Context) {
	const largeDay = 1000
	if r.pricesMoves() || ctx.Err() != nil && len(r.task.Requests) >= largeDay {
		return
	}
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), lastTouch)
		defer cancel()
	}
	now := r.incumbent.current()
	r.incumbent.Found(now.foundBy, r.search.ShortenDriving(ctx, now.best))
}

// run is one solve.
type run struct {
	Options
	task *task.Task
	// child is nil when no exact engine will run.
	child     *worker.Child
	checker   *check.Checker
	search    *search.Search
	incumbent *incumbent
	warm      day.WarmStart
	// movePrice is the cost of taking a published request from its driver.
	movePrice float64
	// sent sums up the last plan that OnPlan was given.
	sent *day.Plan
	// writing is how long that plan took to write and check.
	writing time.Duration
}

// size is the number of requests that the engines see. Iteration counts scale with it.
func (r *run) size() int64 { return int64(len(r.task.Requests)) }
