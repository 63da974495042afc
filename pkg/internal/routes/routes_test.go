package routes

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/mip"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
	"github.com/labroute/labroute/pkg/internal/search"
)

func TestMain(m *testing.M) { highstest.Main(m) }

// exchange keeps the best solution and the strongest proof.
//
// No bound is reported above the best solution, so one that is optimal would
// hide a false bound. A deaf exchange therefore ignores what is found: the
// engine must work its bound up to the optimum without being told where that is.
type exchange struct {
	best  model.Solution
	proof model.Proof
	deaf  bool
}

func (x *exchange) Best() model.Solution           { return x.best }
func (x *exchange) Proved(_ string, p model.Proof) { x.proof = x.proof.Merge(p, x.best.Rank) }

func (x *exchange) Found(_ string, s model.Solution) {
	if !x.deaf && s.Beats(x.best.Rank) {
		x.best = s
	}
}

func solve(t *testing.T, p *model.Problem, start model.Solution) *exchange {
	t.Helper()
	x := &exchange{best: start}
	err := Solve(t.Context(), highstest.Library(t), p, x, Options{Threads: 2})
	if err != nil || !x.proof.Closes(x.best.Rank) {
		t.Fatalf("%v: %+v does not close %+v", err, x.proof, x.best.Rank)
	}
	return x
}

func testStage(t *testing.T, p *model.Problem, x *exchange, goal master.Goal, o Options) *stage {
	t.Helper()
	return newStage(&engine{lib: highstest.Library(t), pricer: pricing.New(p, 1), exchange: x, options: o}, goal)
}

// deafProof runs one stage to its end against a solution that it cannot improve.
func deafProof(t *testing.T, p *model.Problem, best model.Solution, goal master.Goal) model.Proof {
	t.Helper()
	x := &exchange{best: best, deaf: true}
	s := testStage(t, p, x, goal, Options{})
	defer s.lp.Close()
	if len(p.Drivers)%2 == 1 && goal != master.MissedBreaks {
		s.smoothing.done = false // small days would never use the smoothed master
	}
	if err := s.work(t.Context(), forever); err != nil {
		t.Fatal(err)
	}
	return x.proof
}

func dearer(s model.Solution, by float64) model.Solution {
	s.Cost = s.Cost*(1+by) + 1e-3
	return s
}

func TestAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range modeltest.Seeds(800) {
		d := daytest.Random(seed, 1+int(seed%7))
		wantProven(t, seed, modeltest.Compile(t, d), modeltest.Optimum(d))
	}
}

func searched(t *testing.T, p *model.Problem, iterations int64) model.Solution {
	s := search.New(p, 1)
	first, _ := s.Build(t.Context(), nil)
	return s.Anneal(t.Context(), first, search.Run{
		Threads:  1,
		Heat:     1,
		Stride:   100,
		Progress: func(done int64) float64 { return float64(done) / float64(iterations) },
	})
}

func TestAgreesWithTheCompactMIP(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	seeds := modeltest.Seeds(30)
	compared := uint64(0)
	for seed := range seeds {
		p := modeltest.Compile(
			t,
			daytest.Varied(seed, 9+int(seed%6), daytest.AloneOrMixed(seed)&^(daytest.Hours|daytest.Breaks)),
		)
		if len(p.Drivers) == 0 {
			continue
		}
		start := searched(t, p, 500)
		own := solve(t, p, start)
		theirs := &exchange{best: start}
		// The MIP cannot close every such day, but its proofs hold all the same.
		ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
		err := mip.Solve(ctx, highstest.Library(t), p, mip.Working, theirs)
		cancel()
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		bound, _ := theirs.proof.BoundFor(own.best.Rank)
		if dearer(theirs.best, 1e-6).Beats(own.best.Rank) || bound > own.best.Cost+1e-3 ||
			theirs.proof.LeastUnassigned > own.best.Unassigned {
			t.Fatalf("seed %d: routes proves %+v; the MIP has %+v and %+v",
				seed, own.best.Rank, theirs.best.Rank, theirs.proof)
		}
		proof := deafProof(t, p, dearer(own.best, 0.01), master.Cost)
		if !modeltest.Near(proof.Cost.Bound, own.best.Cost) {
			t.Fatalf("seed %d: the bound is %v, and the optimum %v", seed, proof.Cost.Bound, own.best.Cost)
		}
		if theirs.proof.Closes(theirs.best.Rank) {
			compared++
		}
	}
	if compared == 0 {
		t.Errorf("the MIP closed none of %d days", seeds)
	}
}

func TestPartitionCombinesTheSparesOfOtherEngines(t *testing.T) {
	for _, shift := range []float64{inf, 380} {
		p := modeltest.Plain(40, 6)
		for k := range p.Drivers {
			p.Drivers[k].MaxShift = shift
		}
		poor := searched(t, p, 1)
		good := searched(t, p, 10_000)
		if !good.Beats(poor.Rank) || poor.Unassigned > 0 {
			t.Fatalf("shift %v: the test needs %+v to beat %+v", shift, good.Rank, poor.Rank)
		}
		x := &exchange{best: poor}
		s := testStage(t, p, x, master.Cost, Options{Spares: func() []model.Tour { return good.Tours }})
		s.seed()
		err := s.partition(t.Context(), s.open[0].centre, time.Hour)
		s.lp.Close()
		if err != nil || dearer(good, 1e-6).Beats(x.best.Rank) {
			t.Errorf("shift %v: %v; got %+v from the tours of %+v", shift, err, x.best.Rank, good.Rank)
		}
	}
}

func TestSmoothingAloneComesCloseToTheOptimum(t *testing.T) {
	p := modeltest.Plain(150, 9)
	x := &exchange{best: searched(t, p, 20_000)}
	s := testStage(t, p, x, master.Cost, Options{})
	defer s.lp.Close()
	floor := x.proof.Cost.Bound
	s.enter(s.open[0])
	err := s.smoothRoot(t.Context(), s.open[0])
	s.priceTrips(t.Context(), s.open[0], true)
	// The bound ends 3.5 to 5.5 % below the search's plan, depending on that plan.
	if err != nil || floor > 0.8*x.best.Cost || x.proof.Cost.Bound < 0.94*x.best.Cost {
		t.Errorf("%v: the bound rose from %v to %v, for a solution of %v", err, floor, x.proof.Cost.Bound, x.best.Cost)
	}
}

func TestTheFirstExactRoundAllowsForALowGuess(t *testing.T) {
	p := modeltest.Plain(60, 5)
	s := testStage(t, p, &exchange{best: searched(t, p, 100)}, master.Cost, Options{})
	defer s.lp.Close()
	s.smoothed.Temperature = mild * s.Unit
	s.hasDeadline = true
	s.deadline = time.Now().Add(3 * time.Hour)

	s.guess = time.Hour
	if !s.smoothingWantsExact() {
		t.Error("the first exact round is put off, with time for only three by a guess")
	}
	s.exactTook = time.Hour
	if s.smoothingWantsExact() {
		t.Error("a later exact round comes early, though its length is known")
	}
}

func TestCancelClaimsNothing(t *testing.T) {
	p := modeltest.Plain(60, 5)
	x := &exchange{best: searched(t, p, 100)}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := Solve(ctx, highstest.Library(t), p, x, Options{Threads: 1})
	if !errors.Is(err, context.Canceled) || x.proof.Closes(x.best.Rank) {
		t.Errorf("%v, with %+v for %+v", err, x.proof, x.best.Rank)
	}
}

func TestDaysUnderWayAgreeWithBruteForce(t *testing.T) {
	for seed := range modeltest.Seeds(600) {
		p := modeltest.UnderWay(t, seed, 1+int(seed/20%4), daytest.AloneOrMixed(seed))
		wantProven(t, seed, p, modeltest.BruteForce(p))
	}
}

func TestEachFeatureAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range modeltest.Seeds(720) {
		d := daytest.Varied(seed, 1+int(seed/10%5), daytest.AloneOrMixed(seed))
		wantProven(t, seed, modeltest.Compile(t, d), modeltest.VariedOptimum(d))
	}
}

func TestBreaksAgreeWithExhaustiveSearch(t *testing.T) {
	for seed := range modeltest.Seeds(600) {
		d := daytest.Varied(seed, 2+int(seed%3), daytest.Mixed(seed)|daytest.Breaks)
		wantProven(t, seed, modeltest.Compile(t, d), modeltest.VariedOptimum(d))
	}
}

// wantProven holds each stage to the optimum, with and without being told of it.
func wantProven(t *testing.T, seed uint64, p *model.Problem, want model.Rank) {
	t.Helper()
	x := &exchange{best: p.Idle()}
	err := Solve(t.Context(), highstest.Library(t), p, x, Options{Threads: 2})
	got := x.best
	if err != nil || !x.proof.Closes(got.Rank) || !modeltest.Same(got.Rank, want) {
		t.Fatalf("seed %d: %v; got %+v with %+v, want %+v", seed, err, got.Rank, x.proof, want)
	}
	if len(p.Drivers) == 0 {
		return
	}
	heavier, breakless := got, got
	heavier.Unassigned++
	breakless.MissedBreaks++
	weight := deafProof(t, p, heavier, master.Unassigned).LeastUnassigned
	breaks := deafProof(t, p, breakless, master.MissedBreaks).Breaks.LeastMissed
	cost := deafProof(t, p, dearer(got, 0.3), master.Cost).Cost.Bound
	if weight != want.Unassigned || breaks != want.MissedBreaks || !modeltest.Near(cost, want.Cost) {
		t.Fatalf("seed %d: the bounds are %v, %v and %v, and the optimum %+v", seed, weight, breaks, cost, want)
	}
}
