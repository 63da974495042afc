package routes

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

var inf = math.Inf(1)

// shortTrip is a number of pickups up to which a day is easy for the LP.
const shortTrip = 2.6

// stage is one branch-and-price, for one goal.
type stage struct {
	*engine
	*master.Problem
	pace
	primal
	rng *rand.Rand

	// longTrips says that the first solution's trips are, on average, longer than shortTrip.
	longTrips bool

	smoothed  *master.Smoothed
	smoothing smoothing
	lp        *master.LP
	// spans are those of the LP's pricing, where each is a job of its own.
	spans []pricing.Span
	// idleRounds counts, by cut of the LP, the rounds of cuts for which it has had
	// no dual.
	idleRounds map[*pricing.Constraint]int

	open []*branch
	// closedBound is the least bound of the branches that are done with.
	closedBound float64
}

// errOutdated says that a solution now falls less short than the stage allows, so
// a new stage will give a stronger bound.
var errOutdated = errors.New("routes: the stage is outdated")

func newStage(e *engine, goal master.Goal) *stage {
	best := e.exchange.Best()
	s := &stage{
		engine:      e,
		Problem:     master.NewProblem(e.pricer, goal, best.Rank),
		primal:      newPrimal(len(e.pricer.Requests)),
		rng:         rand.New(rand.NewPCG(1, 2)),
		idleRounds:  map[*pricing.Constraint]int{},
		closedBound: inf,
	}
	for k := range s.Types {
		const perShift, most = 4, 64
		s.spans = append(s.spans, s.Spans(k, perShift, most)...)
	}
	root := &branch{centre: s.firstDuals(best)}
	s.lp = master.NewLP(e.lib, s.Problem)
	s.smoothed = master.NewSmoothed(s.Problem, root.centre, hottest*s.Unit)
	_, perTrip := best.Pickups()
	s.longTrips = perTrip > shortTrip
	s.smoothing.done = !s.needsSmoothing()
	s.open = []*branch{root}
	root.bound = s.floor()
	s.report()
	return s
}

// outdated reports whether the best solution has changed in a goal before the stage's.
func (s *stage) outdated() bool {
	best := s.exchange.Best()
	switch s.Goal {
	case master.MissedBreaks:
		return best.Unassigned != s.Limit.Unassigned
	case master.Cost:
		return best.Shortfall != s.Limit
	}
	return false
}

// interrupted returns why the stage should stop for now, or nil.
func (s *stage) interrupted(ctx context.Context) error {
	if s.outdated() {
		return errOutdated
	}
	return ctx.Err()
}

// target is the value of the best known solution in this stage's terms.
func (s *stage) target() float64 { return s.Goal.Of(s.exchange.Best().Rank) }

// prunes reports whether a branch with this bound holds nothing better.
func (s *stage) prunes(bound float64) bool {
	if s.Goal != master.Cost {
		return roundedUp(bound) >= s.target()
	}
	return bound >= s.target()*(1-0.5*model.OptimalGap)-0.5e-9
}

// roundedUp strengthens a bound on a whole number.
func roundedUp(bound float64) float64 { return math.Ceil(bound - 1e-5) }

// raise records a proven bound for the branch in hand.
func (s *stage) raise(at *branch, bound float64) {
	if bound > at.bound {
		at.bound = bound
		s.report()
	}
}

// report passes on the least bound of any branch.
func (s *stage) report() {
	bound := s.closedBound
	if !s.outdated() { // or the best solution is not one of the stage's
		bound = min(bound, s.target())
	}
	for _, b := range s.open {
		bound = min(bound, b.bound)
	}
	if bound == inf {
		return
	}
	var proof model.Proof
	switch s.Goal {
	case master.Unassigned:
		proof.LeastUnassigned = roundedUp(bound)
	case master.MissedBreaks:
		proof.Breaks = model.BreakBound{Unassigned: s.Limit.Unassigned, LeastMissed: int(roundedUp(bound))}
	case master.Cost:
		proof.Cost = model.CostBound{Within: s.Limit, Bound: bound}
	}
	s.exchange.Proved(Name, proof)
}

// work takes steps until the stage is done or outdated, or its turn is over.
func (s *stage) work(ctx context.Context, turn time.Duration) error {
	own, cancel := context.WithTimeout(ctx, turn)
	defer cancel()
	for len(s.open) > 0 {
		err := s.step(own)
		if errors.Is(err, errOutdated) || err != nil && own.Err() != nil {
			break
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// step works on the branch with the least bound. After an error the branch is
// still open, and a later step takes it up again.
func (s *stage) step(ctx context.Context) error {
	at := slices.MinFunc(s.open, func(a, b *branch) int {
		return cmp.Or(cmp.Compare(a.bound, b.bound), len(b.constraints)-len(a.constraints))
	})
	children, err := s.explore(ctx, at)
	if err != nil {
		return err
	}
	if children == nil {
		s.closedBound = min(s.closedBound, at.bound)
	}
	s.open = slices.DeleteFunc(s.open, func(b *branch) bool { return b == at })
	s.open = append(s.open, children...)
	s.report()
	return nil
}

// explore raises a branch's bound, and returns its children if it needs any.
func (s *stage) explore(ctx context.Context, at *branch) ([]*branch, error) {
	if err := s.interrupted(ctx); err != nil || s.prunes(at.bound) {
		return nil, err
	}
	if !s.enter(at) {
		at.bound = inf
		return nil, nil
	}
	if !s.smoothing.done {
		if err := s.smoothRoot(ctx, at); err != nil {
			return nil, err
		}
	}
	solved, err := s.tighten(ctx, at)
	if !solved {
		return nil, err
	}
	return s.split(ctx, at)
}
