package mip

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

func newEngine(t *testing.T, p *model.Problem, start model.Solution) (*engine, *exchange) {
	t.Helper()
	x := &exchange{best: start}
	return &engine{lib: highstest.Library(t), p: p, x: x, memory: 1 << 30}, x
}

// greedy puts each request where it first fits, at the end of a tour. Its
// solutions are poor, and its stops are out of order.
func greedy(p *model.Problem) model.Solution {
	tours := p.Idle().Tours
	for j := len(p.Requests) - 1; j >= 0; j-- {
		appendFirstFit(p, tours, j)
	}
	s, _ := p.Score(tours)
	return s
}

func appendFirstFit(p *model.Problem, tours []model.Tour, j int) {
	for turn := range tours {
		k := (j + turn) % len(tours)
		lastTripOpen := tours[k][:max(0, len(tours[k])-1)]
		for _, before := range []model.Tour{lastTripOpen, tours[k]} {
			for lab := range p.Labs {
				tour := append(slices.Clone(before), model.Pickup(j), model.Delivery((j+lab)%len(p.Labs)))
				if _, valid := p.Time(&p.Drivers[k], tour); valid {
					tours[k] = tour
					return
				}
			}
		}
	}
}

// eachSeed runs a subtest for each of so many seeds, or for as many times more
// as $LABROUTE_TEST_EFFORT says.
func eachSeed(t *testing.T, seeds int, test func(t *testing.T, seed uint64)) {
	t.Helper()
	for seed := range modeltest.Seeds(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, seed) })
	}
}

func TestKnownCases(t *testing.T) {
	for _, c := range daytest.Cases() {
		t.Run(c.Name, func(t *testing.T) {
			p, optimum := modeltest.Compile(t, c.Day), model.Rank{Cost: c.Objective}
			for j, r := range c.Day.Requests {
				if slices.Contains(c.Unassigned, r.ID) {
					optimum.Unassigned += p.Requests[j].Weight
				}
			}
			for _, form := range []Form{Working, Published} {
				if form == Published && (CheckPublished(p) != nil || optimum.Unassigned > 0) {
					continue
				}
				x := &exchange{best: p.Idle()}
				if err := Solve(t.Context(), highstest.Library(t), p, form, x); err != nil {
					t.Fatal(form, err)
				}
				x.wantProven(t, p, optimum)
			}
		})
	}
}

func TestAgreesWithExhaustiveSearch(t *testing.T) {
	eachSeed(t, 400, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, int(seed%7))
		p := modeltest.Compile(t, d)
		start := p.Idle()
		if seed%2 == 1 {
			start = greedy(p)
		}
		e, x := newEngine(t, p, start)
		if err := e.solve(t.Context(), Working); err != nil {
			t.Error(err)
		}
		x.wantProven(t, p, modeltest.Optimum(d))
	})
}

// Big-Ms of two weeks and weights of 1,000 are the most that a day may have.
func TestAgreesAtTheLimitsOfScale(t *testing.T) {
	eachSeed(t, 100, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, 5)
		d.Weights = map[day.Priority]int{day.Routine: 1, day.Urgent: 999, day.Stat: 1000}
		d.Requests[0] = day.Request{ID: "far", Site: d.Requests[0].Site, Ready: day.Minutes(20000), Priority: day.Stat}
		p := modeltest.Compile(t, d)
		e, x := newEngine(t, p, p.Idle())
		if err := e.solve(t.Context(), Working); err != nil {
			t.Error(err)
		}
		x.wantProven(t, p, modeltest.Optimum(d))
	})
}

// With its rows loosened, HiGHS takes late tours, loops and underpriced points
// for solutions, as its tolerances let it do now and then.
func TestFalseOptimaAreCutOff(t *testing.T) {
	rounds := 0
	eachSeed(t, 60, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, 4)
		p := modeltest.Compile(t, d)
		f, err := buildWorking(t.Context(), newWindows(newParameters(p)), costStage, model.Rank{Shortfall: modeltest.Optimum(d).Shortfall, Cost: math.Inf(1)}, nil, 1<<30)
		if err != nil {
			t.Fatal(err)
		}
		e, x := newEngine(t, p, p.Idle())
		if err := e.solveStage(t.Context(), newWindows(newParameters(p)), unassignedStage); err != nil {
			t.Fatal(err)
		} else if len(f.arcs) == 0 {
			return
		}
		// Loosen every row that has a time in it by two minutes.
		for row := range f.RowLower {
			if columns, _ := f.Rows.Vector(row); slices.ContainsFunc(columns, func(c int32) bool { return f.Types[c] == highs.Continuous }) {
				f.RowLower[row], f.RowUpper[row] = f.RowLower[row]-2, f.RowUpper[row]+2
			}
		}
		runs := 0
		e.log = func(text string) { runs += strings.Count(text, "Solving report") }
		if err := (&run{engine: e, formulation: f, goal: costStage, within: x.best.Unassigned}).solve(t.Context(), x.best); err != nil {
			t.Error(err)
		}
		x.wantProven(t, p, modeltest.Optimum(d))
		rounds += max(0, runs-1)
	})
	if rounds < 20 {
		t.Errorf("only %d points were cut off, so this tests little", rounds)
	}
}

// Every valid solution must be a feasible point of the same objective, or the
// model could cut off an optimum.
func TestHiGHSTakesTheStart(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, seed uint64) {
		p := modeltest.Compile(t, daytest.Random(seed, 8+int(seed%20)))
		start := greedy(p)
		for goal, want := range map[stage]float64{unassignedStage: start.Unassigned, costStage: start.Cost} {
			f, err := buildWorking(t.Context(), newWindows(newParameters(p)), goal, start.Rank, nil, 1<<30)
			if err != nil {
				t.Fatal(err)
			}
			wantStartTaken(t, f, goal, start, want)
		}
		p = modeltest.Compile(t, publishable(seed, 7))
		if start = greedy(p); start.Unassigned == 0 {
			f, err := buildPublished(newParameters(p), nil, 1<<30)
			if err != nil {
				t.Fatal(err)
			}
			wantStartTaken(t, f, costStage, start, start.Cost)
		}
	})
}

// wantStartTaken reads HiGHS's own word on the start, and then stops it.
func wantStartTaken(t *testing.T, f *formulation, goal stage, start model.Solution, want float64) {
	t.Helper()
	if len(f.arcs) == 0 {
		return
	}
	e, _ := newEngine(t, f.p, start)
	var log strings.Builder
	e.log, e.tune = func(text string) { log.WriteString(text) }, highs.Options{"presolve": "off", "mip_max_nodes": 0}
	_ = (&run{engine: e, formulation: f, goal: goal, within: start.Unassigned}).solve(t.Context(), start)

	_, rest, taken := strings.Cut(log.String(), "MIP start solution is feasible, objective value is ")
	var got float64
	if _, err := fmt.Sscan(rest, &got); !taken || err != nil || strings.Contains(log.String(), "Attempting to find") {
		t.Fatalf("HiGHS did not take the start as it was:\n%s", &log)
	}
	if goal == costStage { // putting stops in order may gain
		var tours []model.Tour
		for _, tour := range start.Tours {
			tours = append(tours, f.sortStops(tour))
		}
		ordered, valid := f.p.Score(tours)
		if !valid || start.Beats(ordered.Rank) {
			t.Fatalf("putting stops in order turned %+v into %+v", start, ordered)
		}
		want = ordered.Cost
	}
	if !modeltest.Near(got, want) {
		t.Errorf("HiGHS prices the start at %v, want %v", got, want)
	}
}

// stopping ends a context once HiGHS itself has proven a bound.
type stopping struct {
	*exchange
	above float64
	stop  func()
}

func (s stopping) Proved(engine string, p model.Proof) {
	if s.exchange.Proved(engine, p); p.Cost.Bound > s.above {
		s.stop()
	}
}

func TestCancelLeavesABoundAndNoClaim(t *testing.T) {
	d := publishable(1, 25)
	for j := range d.Requests {
		d.Requests[j].Due = day.Time{}
	}
	d.Drivers, d.Labs[0].Closes = []day.Driver{{ID: "a"}, {ID: "b"}}, day.Time{}
	p := modeltest.Compile(t, d)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	x := stopping{&exchange{best: greedy(p)}, newWindows(newParameters(p)).leastCost(0) + 1, cancel}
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
		e.memory = 1 << 20
		err := e.solve(t.Context(), form)
		if large, ok := errors.AsType[*TooLargeError](err); !ok || large.Form != form || large.Requests != 40 || x.proof().Closes(x.best.Rank) {
			t.Errorf("%s: %v", form, err)
		}
	}
}

// Many random days have whole minutes, and so limits that are met exactly. Cut
// by less than model.Slack they are still met. Cut by a little more they are
// missed, although HiGHS cannot tell.
func TestLimitsMissedByAHair(t *testing.T) {
	changed := 0
	eachSeed(t, 150, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, 4)
		solveCut := func(by float64) (*model.Problem, *exchange) {
			p := modeltest.Compile(t, d)
			for j := range p.Requests {
				if q := &p.Requests[j]; q.Due > q.Ready {
					q.Due, q.DeliverBy = q.Due-by, q.DeliverBy-by
				}
			}
			for k := range p.Drivers {
				p.Drivers[k].Until -= by
			}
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
		if x.wantProven(t, p, clearly.best.Rank); modeltest.Optimum(d).Beats(x.best.Rank) {
			changed++
		}
	})
	if changed == 0 {
		t.Error("no limit was met exactly, so this tests nothing")
	}
}

func TestPinsAndAnchorsAgreeWithBruteForce(t *testing.T) {
	eachSeed(t, 200, func(t *testing.T, seed uint64) {
		p := modeltest.UnderWay(t, seed, 1+int(seed%5), daytest.Mixed(seed)&^(daytest.Hours|daytest.Breaks))
		x := &exchange{best: p.Idle()}
		if err := Solve(t.Context(), highstest.Library(t), p, Working, x); err != nil {
			t.Fatal(err)
		}
		x.wantProven(t, p, modeltest.BruteForce(p))
	})
}
