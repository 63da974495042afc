// Package mip states a problem as the replenishment-arc MIP, solves it on HiGHS,
// and writes it as .lp or .mps.
//
// The model is that of Rocha, Otto and Goerigk (arXiv 2408.09998). The nodes are
// a depot and the requests. Each ordered pair of requests has a direct arc, and
// for each lab a replenishment arc that stands for a call there, so a tour of
// many trips is one path.
//
// There are two forms. The published form is the paper's model as it stands, and
// is all in published.go. The working form is tighter, and states more rules. Both
// number their constraints alike, in the names of methods and of rows:
//
//	rule  keeps                     published        working
//	1     one arc in and one out    rule1Flow        rule1Flow
//	2     time along an arc         rule2Time        rule2Time, rule2Order
//	3     what is aboard            rule3Aboard      rule3SameTrip
//	4     the arrival at the lab    rule4Completion  rule4Completion
//	5     the length of a shift     rule5Shift       rule5Shift
//
// The working form has a file for each of those, and buildWorking lists the rules
// that it adds to them. docs/developer/proofs.md lists every row and column.
//
// Short names follow the paper: j, s and t are nodes, e is an arc, and k is a type
// of vehicle.
package mip

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// Name is the engine's name in an Exchange.
const Name = "mip"

// Form is one of the two statements of the model.
type Form string

// The forms.
const (
	// Working is the tightened form, which carries any problem that [Covers] passes.
	Working Form = "working"
	// Published is the form of Rocha, Otto and Goerigk. See CheckPublished.
	Published Form = "published"
)

// Solve improves x.Best() and proves bounds, reporting both to x as they come.
// It returns nil once the best solution is proven optimal, when ctx ends, and a
// little before ctx's deadline; but HiGHS may be slow to notice either.
//
// It refuses a problem that Covers does not pass. A model that would not fit in
// memory is a *TooLargeError. The published form may also give CheckPublished's
// error, or ErrNotAllServed. Whatever was reported before an error stands.
func Solve(ctx context.Context, lib *highs.Library, p *model.Problem, form Form, x model.Exchange) error {
	e := &engine{lib: lib, problem: p, exchange: x, memoryLimit: memoryLimit()}
	return e.solve(ctx, form)
}

// engine is one call of Solve.
type engine struct {
	lib         *highs.Library
	problem     *model.Problem
	exchange    model.Exchange
	memoryLimit int64
	// proof is the strongest proof so far, and reported says that one has been sent.
	proof    model.Proof
	reported bool
	// log receives HiGHS's log, and extraOptions override its options. Tests set them.
	log          func(text string)
	extraOptions highs.Options
}

func (e *engine) solve(ctx context.Context, form Form) error {
	if deadline, ok := ctx.Deadline(); ok {
		// Stop soon enough that the last bound is sent before we are killed.
		early := min(time.Until(deadline)/20, 100*time.Millisecond)
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-early))
		defer cancel()
	}
	var err error
	switch form {
	case Working:
		err = e.solveWorking(ctx)
	case Published:
		err = e.solvePublished(ctx)
	default:
		err = unknownForm(form)
	}
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func unknownForm(form Form) error { return fmt.Errorf("the MIP has no form %q", form) }

func (e *engine) solvePublished(ctx context.Context) error {
	if err := CheckPublished(e.problem); err != nil {
		return err
	}
	if e.settled(unassignedStage) && e.settled(costStage) { // The best solution serves all, at no cost.
		e.prove(model.Proof{})
		return nil
	}
	f, err := buildPublished(newParameters(e.problem), nil, e.memoryLimit)
	if err != nil {
		return err
	}
	r := &run{engine: e, formulation: f, goal: costStage}
	return r.solve(ctx, e.exchange.Best())
}

// solveWorking gives the unassigned stage half of the time at first, so that a
// plan gets a bound on its cost even where that stage cannot be finished.
func (e *engine) solveWorking(ctx context.Context) error {
	if !Covers(e.problem) {
		return errUncovered
	}
	w := newWindows(newParameters(e.problem))
	half := ctx
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		half, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	for _, unassignedCtx := range []context.Context{half, ctx} {
		err := e.solveStage(unassignedCtx, w, unassignedStage)
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
		if err := e.solveStage(ctx, w, costStage); err != nil {
			return err
		}
	}
	return nil
}

// solveStage returns nil once the stage is settled. The better the best
// solution, the tighter the model, so it builds a new one after a large gain.
func (e *engine) solveStage(ctx context.Context, w *windows, goal stage) error {
	for {
		best := e.exchange.Best()
		e.proveByWindows(w, best)
		if e.settled(goal) {
			return nil
		}
		f, err := buildWorking(ctx, w, goal, best.Rank, nil, e.memoryLimit)
		if err != nil {
			return err
		}
		r := &run{engine: e, formulation: f, goal: goal, maxUnassigned: best.Unassigned}
		if goal == costStage {
			halfway := (best.Cost + w.leastCost(best.Unassigned)) / 2
			r.outdated = func(now model.Rank) bool { return now.Unassigned < best.Unassigned || now.Cost < halfway }
		}
		if err := r.solve(ctx, best); err != nil {
			return err
		}
	}
}

// proveByWindows reports the bounds that follow from the windows alone, with no solver.
func (e *engine) proveByWindows(w *windows, best model.Solution) {
	bound := min(best.Cost, w.leastCost(best.Unassigned))
	e.prove(model.Proof{LeastUnassigned: w.impossibleWeight, Cost: costBound(best.Unassigned, bound)})
}

// costBound bounds the solutions that leave at most some weight unassigned. No
// problem that Covers passes has a break to give up.
func costBound(unassigned, bound float64) model.CostBound {
	return model.CostBound{Within: model.Shortfall{Unassigned: unassigned}, Bound: max(0, bound)}
}

// prove merges a proof with the engine's, and reports the result if it is news.
func (e *engine) prove(p model.Proof) {
	merged := e.proof.Merge(p, e.exchange.Best().Rank)
	if merged != e.proof || !e.reported {
		e.proof = merged
		e.reported = true
		e.exchange.Proved(Name, merged)
	}
}

// settled reports whether a stage has nothing left to prove about the best
// solution.
func (e *engine) settled(goal stage) bool {
	best := e.exchange.Best().Rank
	proof := e.proof
	if goal == unassignedStage {
		return best.Unassigned <= proof.LeastUnassigned
	}
	proof.LeastUnassigned = best.Unassigned
	return proof.Closes(best)
}
