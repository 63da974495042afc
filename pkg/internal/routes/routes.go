// Package routes proves plans optimal by branch, cut and price. It is the
// replenishment-arc model decomposed into tours: package master picks tours, and
// package pricing finds the ones worth adding.
//
// Every bound is a Lagrangian bound from an exact round of pricing, so none
// depends on an LP's tolerances. docs/developer/proofs.md has the arguments.
package routes

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// Name is the engine's name in an exchange.
const Name = "routes"

// ErrStuck says that the tree is spent but a gap remains, because pricing
// overflowed or could not rule out a tour with repeats.
var ErrStuck = errors.New("routes: the gap cannot be closed")

// Options tunes Solve.
type Options struct {
	// Threads, at least 1, run different jobs of pricing at once.
	Threads int
	// MostLabels caps one job of exact pricing. By default it allows about 400 MB.
	MostLabels int
	// Spares, if set, returns tours that another engine has seen since the last
	// call. They need not be valid.
	Spares func() []model.Tour
}

// Solve improves x.Best() and proves bounds, reporting both to x as they come.
// It returns nil once the best solution is proven optimal, and otherwise
// ErrStuck, ctx's error, or a failure of HiGHS. What was reported stands.
//
// Each part of the rank has a stage of its own. While several are in doubt they
// take turns, so that there is a bound on the cost either way.
func Solve(ctx context.Context, lib *highs.Library, p *model.Problem, x model.Exchange, o Options) error {
	if len(p.Drivers) == 0 {
		best := x.Best()
		x.Proved(Name, model.Proof{LeastUnassigned: best.Unassigned, Cost: model.CostBound{Within: best.Shortfall}})
		return nil
	}
	e := &engine{lib: lib, pricer: pricing.New(p, o.Threads), exchange: x, options: o}
	e.deadline, e.hasDeadline = ctx.Deadline()
	defer e.close()
	for turn := 100 * time.Millisecond; ; turn = min(2*turn, time.Hour) {
		open := e.openStages()
		if len(open) == 0 {
			return e.checkProven()
		}
		for _, s := range open {
			limit := turn
			switch {
			case len(open) == 1:
				limit = forever
			case s.Goal == master.Cost:
				limit = 2 * turn
			}
			if err := s.work(ctx, limit); err != nil {
				return err
			}
		}
	}
}

const forever = 1000 * time.Hour

// engine is one call of Solve.
type engine struct {
	lib      *highs.Library
	pricer   *pricing.Pricer
	exchange model.Exchange
	options  Options
	// deadline is that of the whole call, if it has one.
	deadline    time.Time
	hasDeadline bool
	// stages is by goal. It is nil where the best solution is at 0 already.
	stages [master.Cost + 1]*stage
}

// openStages brings the stages up to date with the best solution, and returns
// those that have work left.
func (e *engine) openStages() []*stage {
	var open []*stage
	for goal := range master.Goal(len(e.stages)) {
		needed := goal == master.Cost || goal.Of(e.exchange.Best().Rank) > 0
		if s := e.stages[goal]; s != nil && (!needed || s.outdated()) {
			s.lp.Close()
			e.stages[goal] = nil
		}
		if needed && e.stages[goal] == nil {
			e.stages[goal] = newStage(e, goal)
		}
		if needed && len(e.stages[goal].open) > 0 {
			open = append(open, e.stages[goal])
		}
	}
	return open
}

// checkProven says whether stages that have no work left have proven the best solution.
func (e *engine) checkProven() error {
	for _, s := range e.stages {
		if s != nil && !s.prunes(s.closedBound) {
			return ErrStuck
		}
	}
	return nil
}

func (e *engine) close() {
	for _, s := range e.stages {
		if s != nil {
			s.lp.Close()
		}
	}
}
