package solve

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/mip"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes"
	"github.com/labroute/labroute/pkg/internal/worker"
)

// In a child process this runs one engine and exits.
func init() {
	worker.Serve(map[string]worker.Engine{string(MIP): runMIP, string(Routes): runRoutes, string(Auto): runAuto})
}

func runMIP(ctx context.Context, lib *highs.Library, job worker.Job, x model.Exchange) error {
	return mip.Solve(ctx, lib, job.Problem, mip.Form(job.Form), x)
}

func runRoutes(ctx context.Context, lib *highs.Library, job worker.Job, x model.Exchange) error {
	return routes.Solve(ctx, lib, job.Problem, x, routesOptions(job, x))
}

func runAuto(ctx context.Context, lib *highs.Library, job worker.Job, x model.Exchange) error {
	return routesOrMIP(ctx, lib, job.Problem, x, routesOptions(job, x))
}

func routesOptions(job worker.Job, x model.Exchange) routes.Options {
	o := routes.Options{Threads: job.Threads}
	if source, ok := x.(worker.TourSource); ok {
		o.Spares = source.Tours
	}
	return o
}

// routesOrMIP turns to the compact MIP only on a small day that routes cannot close. On
// other days the MIP is never much faster than routes, and is often far slower.
func routesOrMIP(ctx context.Context, lib *highs.Library, p *model.Problem, x model.Exchange, o routes.Options) error {
	const mostForMIP = 50
	err := routes.Solve(ctx, lib, p, x, o)
	if errors.Is(err, routes.ErrStuck) && len(p.Requests) <= mostForMIP && mip.Covers(p) {
		return mip.Solve(ctx, lib, p, mip.Working, x)
	}
	return err
}

// startChild starts the exact engines' process, so that it loads HiGHS while
// the search makes the first plan. It returns nil if there will be none.
func startChild(ctx context.Context, d *day.Day, o Options) *worker.Child {
	if o.Engine == Search {
		return nil
	}
	// Routes needs this much for each pair of requests before its first bound.
	const pairTime = 400 * time.Nanosecond
	const pairBytes = 64
	pairs := int64(len(d.Requests)) * int64(len(d.Requests))
	deadline, _ := ctx.Deadline()
	beyondLimits := time.Duration(pairs)*pairTime > time.Until(deadline) || pairs*pairBytes > o.MemoryLimit
	if o.Engine == Auto && len(d.Requests) > 1000 && beyondLimits {
		o.Logger.Warn("the day is too large to prove a bound within the time and memory limits; " +
			"planning by search alone")
		return nil
	}
	child, err := worker.Start(worker.Config{HiGHSPath: o.HiGHSPath, MemoryLimit: o.MemoryLimit})
	if err != nil {
		o.Logger.Warn("planning by search alone, so nothing is proven", "error", err)
		return nil
	}
	return child
}

// checkForm refuses a day that the published form cannot state, and gives one
// that the working form cannot to routes.
func (r *run) checkForm() error {
	if r.Engine == MIP && r.Form == Published {
		if err := mip.CheckPublished(r.task.Problem); err != nil {
			return day.Faults{{Place: "form", Message: err.Error()}}
		}
	}
	if r.Engine == MIP && !mip.Covers(r.task.Problem) {
		r.Logger.Warn("the compact MIP cannot state " + mip.Uncovered + "; proving by routes instead")
		r.Engine = Routes
	}
	return nil
}

func (r *run) withoutMIPStart() bool { return r.Engine == MIP && r.NoMIPStart }

// prove runs the exact engine in the child, and reports whether it ended well.
func (r *run) prove(ctx context.Context, threads int, x model.Exchange) bool {
	job := worker.Job{Engine: string(r.Engine), Problem: r.task.Problem, Form: string(r.Form), Threads: threads}
	if r.withoutMIPStart() {
		job.Start = r.task.Problem.Idle()
	}
	err := r.child.Run(ctx, job, x)
	deadline, _ := ctx.Deadline()
	if err != nil && ctx.Err() == nil && time.Now().Before(deadline) {
		r.Logger.Warn("the proof stopped early; the search goes on", "error", err)
		return false
	}
	return true
}
