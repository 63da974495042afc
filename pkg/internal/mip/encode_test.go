package mip

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// No bound can be false if every valid solution is a point of the narrowest model
// that must hold it, at its own cost. This needs no solver, so no good plan can
// hide a fault.
func TestEveryValidSolutionIsAPoint(t *testing.T) {
	eachSeed(t, 1000, func(t *testing.T, seed uint64) {
		p := anyProblem(t, seed, 2+int(seed%3))
		w := newWindows(newParameters(p))
		labels := w.labels([]int{1, 2, 3, 4})
		random := rand.New(rand.NewPCG(seed, 15))
		best := p.Idle().Rank
		seen := 0
		eachSolution(p, func(s model.Solution) {
			// Try each new best, and ever fewer of the others.
			seen++
			if s.Beats(best) {
				best = s.Rank
			} else if random.IntN(seen) >= 10 {
				return
			}
			s = withSortedStops(t, w.parameters, s)
			if least := w.leastCost(s.Unassigned); w.impossibleWeight > s.Unassigned || least > s.Cost+1e-6 {
				t.Fatalf("the windows lose %v and cost %v, more than %+v", w.impossibleWeight, least, s)
			}
			for goal, want := range objectives(s) {
				f, err := buildWorking(t.Context(), w, goal, s.Rank, labels, 1<<30)
				if err != nil {
					t.Fatal(err)
				}
				wantPoint(t, f, s, want)
			}
		})
	})
}

func objectives(s model.Solution) map[stage]float64 {
	return map[stage]float64{unassignedStage: s.Unassigned, costStage: s.Cost}
}

func withSortedStops(t *testing.T, params *parameters, s model.Solution) model.Solution {
	t.Helper()
	var tours []model.Tour
	for _, tour := range s.Tours {
		tours = append(tours, params.sortStops(tour))
	}
	sorted, valid := params.problem.Score(tours)
	if !valid || s.Beats(sorted.Rank) {
		t.Fatalf("putting stops in order turned %+v into %+v", s, sorted)
	}
	return sorted
}

// wantPoint checks that a solution meets every row, has an objective, and is read
// back as it was.
func wantPoint(t *testing.T, f *formulation, s model.Solution, want float64) {
	t.Helper()
	values, ok := f.encode(s)
	if !ok {
		t.Fatalf("the model lacks an arc of %+v", s)
	}
	for row, name := range f.RowNames {
		sum := 0.0
		columns, coefficients := f.Rows.Vector(row)
		for at, column := range columns {
			sum += coefficients[at] * values[column]
		}
		if sum < f.RowLower[row]-1e-6 || sum > f.RowUpper[row]+1e-6 {
			t.Fatalf("%+v gives %s the value %v, outside [%v, %v]", s, name, sum, f.RowLower[row], f.RowUpper[row])
		}
	}
	objective := f.Offset
	for column, cost := range f.Cost {
		objective += cost * values[column]
	}
	if !modeltest.Near(objective, want) {
		t.Fatalf("%+v has the objective %v, want %v", s, objective, want)
	}
	if read := f.decode(values); len(read.invalidPaths) > 0 || !modeltest.Same(read.Rank, s.Rank) {
		t.Fatalf("%+v is read back as %+v", s, read)
	}
}

func TestHiGHSTakesTheStart(t *testing.T) {
	eachSeed(t, 64, func(t *testing.T, seed uint64) {
		params := newParameters(anyProblem(t, seed, 8+int(seed%13)))
		start := greedy(params.problem)
		for goal, want := range objectives(withSortedStops(t, params, start)) {
			f, err := buildWorking(t.Context(), newWindows(params), goal, start.Rank, nil, 1<<30)
			if err != nil {
				t.Fatal(err)
			}
			wantStartTaken(t, f, goal, start, want)
		}

		params = newParameters(modeltest.Compile(t, publishable(seed, 7)))
		start = greedy(params.problem)
		if start.Unassigned == 0 {
			f, err := buildPublished(params, nil, 1<<30)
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
	var log strings.Builder
	e, _ := newEngine(t, f.problem, start)
	e.log = func(text string) { log.WriteString(text) }
	e.extraOptions = highs.Options{"mip_max_nodes": 0}
	r := &run{engine: e, formulation: f, goal: goal, maxUnassigned: start.Unassigned}
	_ = r.solve(t.Context(), start) // it fails, for want of nodes

	_, rest, taken := strings.Cut(log.String(), "MIP start solution is feasible, objective value is ")
	var got float64
	_, err := fmt.Sscan(rest, &got)
	if !taken || err != nil || strings.Contains(log.String(), "Attempting to find") {
		t.Fatalf("HiGHS did not take the start as it was:\n%s", &log)
	}
	if !modeltest.Near(got/r.scale, want) {
		t.Errorf("HiGHS prices the start at %v, want %v", got/r.scale, want)
	}
}
