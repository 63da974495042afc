package mip

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

func newEngine(t *testing.T, p *model.Problem, start model.Solution) (*engine, *recorder) {
	t.Helper()
	x := &recorder{best: start}
	return &engine{lib: highstest.Library(t), problem: p, exchange: x, memoryLimit: 1 << 30}, x
}

func TestKnownCases(t *testing.T) {
	for _, c := range daytest.Cases() {
		t.Run(c.Name, func(t *testing.T) {
			p := modeltest.Compile(t, c.Day)
			optimum := model.Rank{Cost: c.Objective}
			for j, r := range c.Day.Requests {
				if slices.Contains(c.Unassigned, r.ID) {
					optimum.Unassigned += p.Requests[j].Weight
				}
			}
			for _, form := range []Form{Working, Published} {
				if form == Published && (CheckPublished(p) != nil || optimum.Unassigned > 0) {
					continue
				}
				x := &recorder{best: p.Idle()}
				if err := Solve(t.Context(), highstest.Library(t), p, form, x); err != nil {
					t.Fatal(form, err)
				}
				x.wantProven(t, p, optimum)
			}
		})
	}
}

// wantSolved has the working form find and prove an optimum from a start.
func wantSolved(t *testing.T, p *model.Problem, start model.Solution, optimum model.Rank) {
	t.Helper()
	e, x := newEngine(t, p, start)
	if err := e.solve(t.Context(), Working); err != nil {
		t.Error(err)
	}
	x.wantProven(t, p, optimum)
}

func TestAgreesWithExhaustiveSearch(t *testing.T) {
	eachSeed(t, 120, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, int(seed%7))
		p := modeltest.Compile(t, d)
		wantSolved(t, p, poorStart(p, seed), modeltest.Optimum(d))
	})
}

func TestFeaturesAgreeWithExhaustiveSearch(t *testing.T) {
	eachSeed(t, 240, func(t *testing.T, seed uint64) {
		d := coveredDay(t, seed, 1+int(seed%5))
		p := modeltest.Compile(t, d)
		wantSolved(t, p, poorStart(p, seed), optimumOf(t, d))
	})
}

func TestDaysUnderWayAgreeWithBruteForce(t *testing.T) {
	eachSeed(t, 240, func(t *testing.T, seed uint64) {
		p := underWay(t, seed, 1+int(seed%5))
		wantSolved(t, p, poorStart(p, seed), modeltest.BruteForce(p))
	})
}

// The start is the best solution short of the optimum. The model is then as narrow
// as it gets while the optimum is unknown, and a rule that cuts the optimum off
// proves the start instead.
func TestOptimumIsFoundFromTheRunnerUp(t *testing.T) {
	eachSeed(t, 240, func(t *testing.T, seed uint64) {
		p := anyProblem(t, seed, 2+int(seed%3))
		optimum := modeltest.BruteForce(p)
		runnerUp := p.Idle()
		eachSolution(p, func(s model.Solution) {
			if !modeltest.Same(s.Rank, optimum) && s.Beats(runnerUp.Rank) {
				runnerUp = s.Clone()
			}
		})
		wantSolved(t, p, runnerUp, optimum)
	})
}

func TestIdleDrivingIsProvenWhenNothingCanBeServed(t *testing.T) {
	p := modeltest.Plain(1, 1)
	p.Requests[0].Needs = 1
	p.Drivers[0].IdleDriving = 20
	p.DrivingPrice = 3
	wantSolved(t, p, p.Idle(), model.Rank{Shortfall: model.Shortfall{Unassigned: 1}, Cost: 20 * 3})
}

// A price far from 1 must not sink the objective below HiGHS's tolerances.
func TestAgreesAtAnyPrice(t *testing.T) {
	prices := []float64{0, 1e-8, 1e-5, 0.01, 1, 1000}
	eachSeed(t, 72, func(t *testing.T, seed uint64) {
		d := daytest.Varied(seed, 4, daytest.Mixed(seed)&^uncoveredFeatures)
		d.WaitingPrice = &prices[seed%6]
		d.DrivingPrice = prices[seed/6%6]
		p := modeltest.Compile(t, d)
		wantSolved(t, p, p.Idle(), modeltest.BruteForce(p))
	})
}

// Big-Ms of two weeks and weights of 1,000 are the most that a day may have.
func TestAgreesAtTheLimitsOfScale(t *testing.T) {
	eachSeed(t, 50, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, 5)
		d.Weights = map[day.Priority]int{day.Routine: 1, day.Urgent: 999, day.Stat: 1000}
		d.Requests[0] = day.Request{ID: "far", Site: d.Requests[0].Site, Ready: day.Minutes(20000), Priority: day.Stat}
		p := modeltest.Compile(t, d)
		wantSolved(t, p, p.Idle(), modeltest.Optimum(d))
	})
}

// stoppingRecorder ends a context once HiGHS itself has proven a bound.
type stoppingRecorder struct {
	*recorder
	above float64
	stop  func()
}

func (s stoppingRecorder) Proved(engine string, p model.Proof) {
	s.recorder.Proved(engine, p)
	if p.Cost.Bound > s.above {
		s.stop()
	}
}

func TestCancelLeavesABoundAndNoClaim(t *testing.T) {
	d := publishable(1, 25)
	for j := range d.Requests {
		d.Requests[j].Due = day.Time{}
	}
	d.Drivers = []day.Driver{{ID: "a"}, {ID: "b"}}
	d.Labs[0].Closes = day.Time{}
	p := modeltest.Compile(t, d)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	x := stoppingRecorder{&recorder{best: greedy(p)}, newWindows(newParameters(p)).leastCost(0) + 1, cancel}
	if err := Solve(ctx, highstest.Library(t), p, Working, x); err != nil {
		t.Fatal(err)
	}
	if proof := x.proof(); proof.Cost.Bound <= x.above || proof.Closes(x.best.Rank) {
		t.Errorf("proof %+v of %+v", proof, x.best.Rank)
	}
}

func TestTooLargeIsRefused(t *testing.T) {
	p := modeltest.Compile(t, publishable(1, 40))
	for _, form := range []Form{Working, Published} {
		e, x := newEngine(t, p, p.Idle())
		e.memoryLimit = 1 << 20
		err := e.solve(t.Context(), form)
		large, ok := errors.AsType[*TooLargeError](err)
		if !ok || large.Form != form || large.Requests != 40 || x.proof().Closes(x.best.Rank) {
			t.Errorf("%s: %v", form, err)
		}
	}
}

// Many random days have whole minutes, and so limits that are met exactly. Cut
// by less than model.Slack they are still met. Cut by a little more they are
// missed, although HiGHS cannot tell.
func TestLimitsMissedByAHair(t *testing.T) {
	changed := 0
	eachSeed(t, 80, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, 4)
		solveCut := func(by float64) (*model.Problem, *recorder) {
			p := cutLimits(modeltest.Compile(t, d), by)
			e, x := newEngine(t, p, p.Idle())
			if err := e.solve(t.Context(), Working); err != nil {
				t.Error(err)
			}
			return p, x
		}
		p, x := solveCut(model.Slack / 2)
		x.wantProven(t, p, modeltest.Optimum(d))
		_, clearly := solveCut(1e-4)
		p, x = solveCut(3 * model.Slack)
		x.wantProven(t, p, clearly.best.Rank)
		if modeltest.Optimum(d).Beats(x.best.Rank) {
			changed++
		}
	})
	if changed == 0 {
		t.Error("no limit was met exactly, so this tests nothing")
	}
}

// A limit that is met only within model.Slack gives a row a coefficient of that
// size. Given one, HiGHS proves a false optimum of these days.
func TestLimitsMetWithinTheSlack(t *testing.T) {
	for _, seed := range []uint64{1537, 1550, 1562, 1768} {
		d := daytest.Random(seed, 4)
		p := cutLimits(modeltest.Compile(t, d), model.Slack/2)
		wantSolved(t, p, p.Idle(), modeltest.Optimum(d))
	}
}

// cutLimits brings a problem's limits forward by some minutes, and returns it.
func cutLimits(p *model.Problem, by float64) *model.Problem {
	for j := range p.Requests {
		if q := &p.Requests[j]; q.Due > q.Ready {
			q.Due -= by
			q.DeliverBy -= by
		}
	}
	for k := range p.Drivers {
		p.Drivers[k].Until -= by
	}
	return p
}
