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

var options = highs.Options{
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
	// within is the most unassigned weight that the model allows.
	within float64
	// outdated, if not nil, says that a best solution calls for a new model.
	outdated func(best model.Rank) bool

	// scale is the factor by which HiGHS sees the objective.
	scale float64
	// known is the least true objective of a solution known to be in the model,
	// and cut that of a valid one which has been cut off.
	known, cut float64
	// err is set when HiGHS contradicts a known solution.
	err error
}

// solve returns nil when the stage is settled or the model is outdated, and
// ctx's error when time is up.
func (r *run) solve(ctx context.Context, start model.Solution) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	r.known = math.Inf(1)
	r.cut = math.Inf(1)
	if len(r.Cost) == 0 { // no request can be served, and HiGHS takes no empty model
		r.bound(r.Offset)
		return r.err
	}
	r.scale = 1
	if r.goal == costStage {
		r.scale = r.costScale()
	}
	s := r.lib.NewSolver()
	defer s.Close()
	callbacks := highs.Callbacks{
		Improved:  func(_ float64, values []float64) { r.take(values) },
		Bound:     func(bound float64) { r.bound(bound / r.scale) },
		Interrupt: func() bool { return ctx.Err() != nil || r.finished() },
		Log:       r.log,
	}
	err := errors.Join(
		s.Pass(r.scaled(r.scale)),
		s.SetOptions(options),
		s.SetOptions(r.tune),
		s.SetCallbacks(callbacks),
	)
	if err != nil {
		return err
	}
	for range maxRounds {
		if err := r.setStart(s, start); err != nil {
			return err
		}
		if deadline, ok := ctx.Deadline(); ok {
			s.SetTimeLimit(time.Until(deadline))
		}
		point, err := r.round(s)
		if r.finished() {
			return r.err
		} else if err != nil {
			return err
		}
		if err := r.cutOff(s, point); err != nil {
			return err
		}
		start = r.x.Best()
	}
	return errors.New("HiGHS's tolerances are too coarse to prove this day's optimum")
}

func (r *run) finished() bool {
	best := r.x.Best().Rank
	settled := best.Unassigned <= r.within && r.settled(r.goal)
	outdated := r.outdated != nil && r.outdated(best)
	return r.err != nil || settled || outdated
}

func (r *run) setStart(s *highs.Solver, start model.Solution) error {
	if start.Unassigned > r.within {
		return nil
	}
	r.know(start)
	values, ok := r.encode(start)
	if !ok {
		return errors.New("the MIP has no place for a valid solution, which is a bug in labroute")
	}
	return s.SetStart(values)
}

// round runs HiGHS and reports what it found. It returns the point that HiGHS
// calls optimal, or else an error.
func (r *run) round(s *highs.Solver) (reading, error) {
	status, err := s.Run()
	if status == highs.MemoryLimit {
		return reading{}, refusedError{}
	} else if err != nil {
		return reading{}, err
	}
	var point reading
	if s.HasSolution() {
		values := make([]float64, len(r.Cost))
		if err := s.Solution(values, nil, nil, nil); err != nil {
			return point, err
		}
		point = r.take(values)
	}
	switch {
	case status == highs.Optimal && s.HasSolution():
		r.bound(s.DualBound() / r.scale)
		return point, nil
	case status == highs.TimeLimit || status == highs.Interrupted:
		r.bound(s.DualBound() / r.scale)
		return point, context.DeadlineExceeded
	case status == highs.Infeasible && math.IsInf(r.known, 1):
		return point, ErrNotAllServed
	case status == highs.Infeasible && r.cut <= r.known:
		r.bound(r.cut)
	}
	return point, fmt.Errorf("HiGHS ended with the status %q on a model that has a solution", status)
}

// take reports the solution in a point.
func (r *run) take(values []float64) reading {
	point := r.decode(values)
	r.know(point.Solution)
	if point.Beats(r.x.Best().Rank) {
		r.x.Found(Name, point.Solution)
	}
	return point
}

func (r *run) know(s model.Solution) {
	if s.Unassigned <= r.within {
		r.known = min(r.known, r.objective(s))
	}
}

func (r *run) objective(s model.Solution) float64 {
	if r.goal == unassignedStage {
		return s.Unassigned
	}
	return s.Cost
}

// bound reports a dual bound. It holds for the solutions outside the model too,
// since they are worse than one inside.
func (r *run) bound(bound float64) {
	if math.IsInf(bound, 0) || math.IsNaN(bound) || r.err != nil {
		return
	}
	r.know(r.x.Best())
	bound = min(bound, r.cut)
	if bound > r.known+1e-4+model.OptimalGap*r.known {
		r.err = fmt.Errorf("HiGHS claimed a bound of %v, above a valid plan's %v", bound, r.known)
		return
	}
	bound = min(bound, r.known)
	if r.goal == unassignedStage {
		r.prove(model.Proof{LeastUnassigned: max(0, math.Ceil(bound-0.01))}) // weights are whole
	} else {
		r.prove(model.Proof{Cost: costBound(r.within, bound)})
	}
}

// cutOff forbids what is wrong with a point or, if it is only dearer than it
// looked, the whole of it.
func (r *run) cutOff(s *highs.Solver, point reading) error {
	b := builder{Model: highs.Model{ColLower: r.ColLower, ColUpper: r.ColUpper}}
	for _, arcs := range point.faults {
		b.terms(1, arcs)
		b.atMost(float64(len(arcs)-1), "")
	}
	if len(point.faults) == 0 {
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
		r.cut = min(r.cut, point.Cost)
	}
	return s.AddRows(b.RowLower, b.RowUpper, b.Rows)
}
