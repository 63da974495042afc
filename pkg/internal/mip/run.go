package mip

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// maxRounds bounds how often a run cuts off a false optimum and solves again.
const maxRounds = 100

// highsOptions are set for every run.
var highsOptions = highs.Options{
	// The default gaps would let HiGHS prune solutions that we count as better.
	"mip_rel_gap": 0.0,
	"mip_abs_gap": 0.0,
	// Presolve and restarts gain little here, and HiGHS has lost optima in both.
	"presolve":          "off",
	"mip_allow_restart": false,
	// Nodes are cheap and cuts are weak, so spend less on each node.
	"mip_pscost_minreliable": 2,
	"mip_pool_soft_limit":    100,
}

// run solves one formulation.
//
// HiGHS's tolerances only ever widen the model, so its bound holds. But a big-M
// times the integrality tolerance can make a point look cheaper than its tours
// are, or hide that one is late, and then the bound falls short of the true
// optimum. Such a point is cut off and the model is solved again.
type run struct {
	*engine
	*formulation
	goal stage
	// maxUnassigned is the most unassigned weight that the model allows.
	maxUnassigned float64
	// outdated, if not nil, says that a best solution calls for a new model.
	outdated func(best model.Rank) bool

	// scale multiplies the objective that HiGHS is given.
	scale float64
	// bestKnown is the least true objective of a solution that is known to be in
	// the model, or +Inf.
	bestKnown float64
	// bestCutOff is the least true objective of a valid solution that has been cut
	// off, or +Inf. No bound above it may be reported.
	bestCutOff float64
	// err is set when HiGHS contradicts a known solution.
	err error
}

// solve returns nil when the stage is settled or the model is outdated, and
// ctx's error when time is up.
func (r *run) solve(ctx context.Context, start model.Solution) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	r.bestKnown = math.Inf(1)
	r.bestCutOff = math.Inf(1)
	if len(r.Cost) == 0 { // no request can be served, and HiGHS takes no empty model
		r.reportBound(r.Offset)
		return r.err
	}
	r.scale = 1
	if r.goal == costStage {
		r.scale = r.costScale()
	}
	s := r.lib.NewSolver()
	defer s.Close()
	if err := r.setUp(ctx, s); err != nil {
		return err
	}
	for range maxRounds {
		if err := r.setStart(s, start); err != nil {
			return err
		}
		if deadline, ok := ctx.Deadline(); ok {
			s.SetTimeLimit(time.Until(deadline))
		}
		point, err := r.runHiGHS(s)
		if r.finished() {
			return r.err
		}
		if err != nil {
			return err
		}
		if err := r.cutOff(s, point); err != nil {
			return err
		}
		start = r.exchange.Best()
	}
	return errors.New("HiGHS's tolerances are too coarse to prove this day's optimum")
}

// setUp gives HiGHS the model, the options and the callbacks.
func (r *run) setUp(ctx context.Context, s *highs.Solver) error {
	callbacks := highs.Callbacks{
		Improved:  func(_ float64, values []float64) { r.reportPoint(values) },
		Bound:     func(bound float64) { r.reportBound(bound / r.scale) },
		Interrupt: func() bool { return ctx.Err() != nil || r.finished() },
		Log:       r.log,
	}
	return errors.Join(
		s.Pass(r.scaled(r.scale)),
		s.SetOptions(highsOptions),
		s.SetOptions(r.extraOptions),
		s.SetCallbacks(callbacks),
	)
}

// finished reports whether there is no reason to go on solving this model.
func (r *run) finished() bool {
	best := r.exchange.Best().Rank
	settled := best.Unassigned <= r.maxUnassigned && r.settled(r.goal)
	outdated := r.outdated != nil && r.outdated(best)
	return r.err != nil || settled || outdated
}

func (r *run) setStart(s *highs.Solver, start model.Solution) error {
	if start.Unassigned > r.maxUnassigned {
		return nil
	}
	r.noteSolution(start)
	values, ok := r.encode(start)
	if !ok {
		return errors.New("the MIP has no place for a valid solution, which is a bug in labroute")
	}
	return s.SetStart(values)
}

// runHiGHS runs HiGHS once, and reports what it found. It returns the point that HiGHS
// calls optimal, or else an error.
func (r *run) runHiGHS(s *highs.Solver) (decodedPoint, error) {
	status, err := s.Run()
	if status == highs.MemoryLimit {
		return decodedPoint{}, memoryRefusedError{}
	}
	if err != nil {
		return decodedPoint{}, err
	}
	var point decodedPoint
	if s.HasSolution() {
		values := make([]float64, len(r.Cost))
		if err := s.Solution(values, nil, nil, nil); err != nil {
			return point, err
		}
		point = r.reportPoint(values)
	}
	switch {
	case status == highs.Optimal && s.HasSolution():
		r.reportBound(s.DualBound() / r.scale)
		return point, nil
	case status == highs.TimeLimit || status == highs.Interrupted:
		r.reportBound(s.DualBound() / r.scale)
		return point, context.DeadlineExceeded
	case status == highs.Infeasible && math.IsInf(r.bestKnown, 1):
		return point, ErrNotAllServed
	case status == highs.Infeasible && r.bestCutOff <= r.bestKnown:
		r.reportBound(r.bestCutOff)
	}
	return point, fmt.Errorf("HiGHS ended with the status %q on a model that has a solution", status)
}

// reportPoint decodes a point, and reports its solution if that is the new best.
func (r *run) reportPoint(values []float64) decodedPoint {
	point := r.decode(values)
	r.noteSolution(point.Solution)
	if point.Beats(r.exchange.Best().Rank) {
		r.exchange.Found(Name, point.Solution)
	}
	return point
}

// noteSolution lowers bestKnown to a solution's objective, if the model allows the
// weight that it leaves unassigned.
func (r *run) noteSolution(s model.Solution) {
	if s.Unassigned <= r.maxUnassigned {
		r.bestKnown = min(r.bestKnown, r.objective(s))
	}
}

func (r *run) objective(s model.Solution) float64 {
	if r.goal == unassignedStage {
		return s.Unassigned
	}
	return s.Cost
}

// reportBound reports a dual bound. It holds for the solutions outside the model too,
// since they are worse than one inside.
func (r *run) reportBound(bound float64) {
	if math.IsInf(bound, 0) || math.IsNaN(bound) || r.err != nil {
		return
	}
	r.noteSolution(r.exchange.Best())
	bound = min(bound, r.bestCutOff)
	if bound > r.bestKnown+1e-4+model.OptimalGap*r.bestKnown {
		r.err = fmt.Errorf("HiGHS claimed a bound of %v, above a valid plan's %v", bound, r.bestKnown)
		return
	}
	bound = min(bound, r.bestKnown)
	if r.goal == unassignedStage {
		r.prove(model.Proof{LeastUnassigned: max(0, math.Ceil(bound-0.01))}) // weights are whole
	} else {
		r.prove(model.Proof{Cost: costBound(r.maxUnassigned, bound)})
	}
}

// cutOff adds rows that forbid a point. If the point has invalid paths, it forbids
// each of those. Otherwise the point is a valid solution that costs more than HiGHS
// thought, and it forbids just that solution.
func (r *run) cutOff(s *highs.Solver, point decodedPoint) error {
	b := builder{Model: highs.Model{ColLower: r.ColLower, ColUpper: r.ColUpper}}
	for _, arcs := range point.invalidPaths {
		b.terms(1, arcs)
		b.atMost(float64(len(arcs)-1), "")
	}
	if len(point.invalidPaths) == 0 {
		if r.goal == unassignedStage {
			return errors.New("HiGHS ended without proving the least unassigned weight")
		}
		// Any other point lacks one of these arcs, or begins another tour.
		b.terms(1, point.driven)
		for _, e := range r.allOfKind(leaving) {
			if !slices.Contains(point.driven, e) {
				b.term(-1, e)
			}
		}
		b.atMost(float64(len(point.driven)-1), "")
		r.bestCutOff = min(r.bestCutOff, point.Cost)
	}
	return s.AddRows(b.RowLower, b.RowUpper, b.Rows)
}
