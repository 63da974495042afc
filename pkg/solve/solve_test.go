package solve_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/solve"
)

var engines = []solve.Engine{solve.Auto, solve.Search, solve.MIP, solve.Routes}

// plan solves d with time to spare, and fails on any warning.
func plan(t *testing.T, d *day.Day, o solve.Options) *day.Plan {
	t.Helper()
	var warnings bytes.Buffer
	o.Logger = slog.New(slog.NewTextHandler(&warnings, nil))
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	p, err := solve.Day(ctx, d, o)
	if err != nil || warnings.Len() > 0 {
		t.Fatal(err, &warnings)
	}
	if violations := check.Plan(d, p); violations != nil {
		t.Fatal(violations)
	}
	return p
}

func unassigned(p *day.Plan) (ids []string) {
	for _, u := range p.Unassigned {
		ids = append(ids, u.Request)
	}
	return ids
}

func known(name string) *day.Day {
	cases := daytest.Cases()
	return cases[slices.IndexFunc(cases, func(c daytest.Case) bool { return c.Name == name })].Day
}

func TestEveryEngineSolvesTheKnownCases(t *testing.T) {
	for _, engine := range engines {
		for _, c := range daytest.Cases() {
			t.Run(string(engine)+"/"+c.Name, func(t *testing.T) {
				p := plan(t, c.Day, solve.Options{Engine: engine})
				if p.Objective != c.Objective || !slices.Equal(unassigned(p), c.Unassigned) {
					t.Errorf("objective %v with %v unassigned", p.Objective, unassigned(p))
				}
				provers := map[solve.Engine]string{
					solve.Auto:   "routes",
					solve.Routes: "routes",
					solve.MIP:    "mip",
				}
				prover := provers[engine]
				if proven := prover != ""; p.ProvedBy != prover || p.FoundBy == "" ||
					(p.Status == day.Optimal) != proven ||
					(p.Bound != nil) != proven {
					t.Errorf("%s, bound %v, found by %q, proved by %q", p.Status, p.Bound, p.FoundBy, p.ProvedBy)
				}
			})
		}
	}
}

func TestEveryEngineAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range modeltest.Seeds(100) {
		d := daytest.Random(1e6+seed, int(seed%8))
		wantWeight, want := daytest.Exhaustive(d)
		for _, engine := range engines {
			p := plan(t, d, solve.Options{Engine: engine, Seed: seed, Threads: 1 + int(seed%3)})
			weight := 0
			for _, r := range d.Requests {
				if slices.Contains(unassigned(p), r.ID) {
					weight += d.Weight(r.Priority)
				}
			}
			if weight != wantWeight || !modeltest.Near(p.Objective, want) ||
				(p.Status == day.Optimal) != (engine != solve.Search) {
				t.Errorf("seed %d, %s: %s, %d unassigned and %v; want %d and %v",
					seed, engine, p.Status, weight, p.Objective, wantWeight, want)
			}
		}
	}
}

func TestSearchIsRepeatable(t *testing.T) {
	d := daytest.Random(3, 40)
	o := solve.Options{Engine: solve.Search, Seed: 5, Iterations: 2000, Threads: 3}
	if a, b := plan(t, d, o), plan(t, d, o); !reflect.DeepEqual(a, b) || len(a.Tours) == 0 {
		t.Errorf("got %v, then %v", a.Objective, b.Objective)
	}
}

func TestOnPlanGetsCheckedPlansAndCancelKeepsTheBest(t *testing.T) {
	d := daytest.Random(3, 40)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var plans []*day.Plan
	last, err := solve.Day(ctx, d, solve.Options{Engine: solve.Search, OnPlan: func(p *day.Plan) {
		plans = append(plans, p)
		if len(plans) == 2 {
			cancel()
		}
	}})
	if err != nil || len(plans) < 2 {
		t.Fatal(err, len(plans))
	}
	for at, p := range append(plans, last) {
		if violations := check.Plan(d, p); violations != nil {
			t.Error(violations)
		}
		if at > 0 && len(p.Unassigned) == len(plans[at-1].Unassigned) && p.Objective > plans[at-1].Objective {
			t.Errorf("plan %d is worse than the one before", at)
		}
	}
}

func TestAnEndedContextStillGivesAPlan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, engine := range engines {
		p, err := solve.Day(ctx, known("two-trips-beat-one"), solve.Options{Engine: engine})
		if err != nil || len(p.Unassigned) > 0 || p.Status != day.Feasible || p.Bound != nil {
			t.Errorf("%s: %v, %+v", engine, err, p)
		}
	}
}

func TestWithoutHiGHSItSaysSoOnceAndProvesNothing(t *testing.T) {
	for _, engine := range []solve.Engine{solve.Auto, solve.MIP, solve.Routes} {
		var log bytes.Buffer
		p, err := solve.Day(t.Context(), known("stat-goes-first"), solve.Options{
			Engine: engine, HiGHSPath: t.TempDir(), Logger: slog.New(slog.NewTextHandler(&log, nil)),
		})
		if err != nil || p.Objective != 680 || p.Status != day.Feasible || p.Bound != nil ||
			strings.Count(log.String(), "nothing is proven") != 1 {
			t.Errorf("%s: %v, %+v, %s", engine, err, p, &log)
		}
	}
}

func TestTheCallersMistakesAreFaults(t *testing.T) {
	dangling := known("no-road")
	dangling.Requests[1].Site = "nowhere"
	for place, c := range map[string]struct {
		day *day.Day
		o   solve.Options
	}{
		"engine":           {known("no-road"), solve.Options{Engine: "fast"}},
		"threads":          {known("no-road"), solve.Options{Threads: -1}},
		"form":             {known("stat-goes-first"), solve.Options{Engine: solve.MIP, Form: solve.Published}},
		"requests[1].site": {dangling, solve.Options{}},
	} {
		_, err := solve.Day(t.Context(), c.day, c.o)
		if faults, ok := errors.AsType[day.Faults](err); !ok || faults[0].Place != place {
			t.Errorf("%s: got %v", place, err)
		}
	}
}

func TestWithNoMIPStartHiGHSFindsThePlan(t *testing.T) {
	// Take the first day whose optimum cheapest insertion misses and a short search finds.
	for seed := range uint64(100) {
		d := daytest.Random(seed, 6)
		started := plan(t, d, solve.Options{Engine: solve.MIP})
		if started.FoundBy == "search" && started.Objective != repaired(t, d).Objective {
			got := plan(t, d, solve.Options{Engine: solve.MIP, NoMIPStart: true})
			if got.FoundBy != "mip" || got.Status != day.Optimal || !modeltest.Near(got.Objective, started.Objective) {
				t.Errorf("seed %d: %s at %v, found by %s; want %v",
					seed, got.Status, got.Objective, got.FoundBy, started.Objective)
			}
			return
		}
	}
	t.Error("no day needed the search")
}

func TestAutoSaysWhenADayIsTooLargeToBound(t *testing.T) {
	d := known("two-trips-beat-one")
	for j := range 1000 {
		d.Requests = append(
			d.Requests,
			day.Request{ID: fmt.Sprint("more", j), Site: "A", Ready: day.Minutes(float64(j))},
		)
	}
	var log bytes.Buffer
	p, err := solve.Day(
		t.Context(),
		d,
		solve.Options{Iterations: 1, MemoryLimit: 1 << 20, Logger: slog.New(slog.NewTextHandler(&log, nil))},
	)
	if err != nil || len(p.Unassigned) > 0 || p.Bound != nil || !strings.Contains(log.String(), "too large to prove") {
		t.Errorf("%v, %s", err, &log)
	}
}

func TestEachFeatureAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range modeltest.Seeds(240) {
		features := daytest.AloneOrMixed(seed)
		d := daytest.Varied(1e6+seed, 1+int(seed/16%5), features)
		want := daytest.ExhaustiveVaried(d)
		p := plan(t, d, solve.Options{Seed: seed})
		got := daytest.Best{Objective: want.Objective, MissedBreaks: strings.Count(sketch(p), "!break")}
		for _, r := range d.Requests {
			if slices.Contains(unassigned(p), r.ID) {
				got.Unassigned += d.Weight(r.Priority)
			}
		}
		if got != want || !modeltest.Near(p.Objective, want.Objective) || p.Status != day.Optimal {
			t.Errorf("seed %d: %s at %v with %+v; want %+v: %s", seed, p.Status, p.Objective, got, want, sketch(p))
		}
	}
}
