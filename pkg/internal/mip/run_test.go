package mip

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// With its rows loosened, HiGHS takes late tours, loops and underpriced points
// for solutions, as its tolerances let it do now and then.
func TestFalseOptimaAreCutOff(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	rounds := 0
	eachSeed(t, 60, func(t *testing.T, seed uint64) {
		p := anyProblem(t, seed, 3)
		optimum := modeltest.BruteForce(p)
		w := newWindows(newParameters(p))
		worst := model.Rank{Shortfall: optimum.Shortfall, Cost: math.Inf(1)}
		f, err := buildWorking(t.Context(), w, costStage, worst, w.labels([]int{1, 2, 3}), 1<<30)
		if err != nil {
			t.Fatal(err)
		}
		e, x := newEngine(t, p, p.Idle())
		if err := e.solveStage(t.Context(), w, unassignedStage); err != nil {
			t.Fatal(err)
		}
		if len(f.arcs) == 0 {
			return
		}
		loosenTimes(f, 2)
		runs := 0
		e.log = func(text string) { runs += strings.Count(text, "Solving report") }
		r := &run{engine: e, formulation: f, goal: costStage, maxUnassigned: x.best.Unassigned}
		if err := r.solve(t.Context(), x.best); err != nil {
			t.Error(err)
		}
		x.wantProven(t, p, optimum)
		rounds += max(0, runs-1)
	})
	if rounds < 20 {
		t.Errorf("only %d points were cut off, so this tests little", rounds)
	}
}

// With its presolve on, HiGHS proves a false optimum of the first of these days.
// With only presolve's aggregator off, it does so for the others.
func TestDaysOnWhichPresolveLosesTheOptimum(t *testing.T) {
	for _, d := range []*day.Day{
		daytest.Varied(2854, 4, daytest.Labs|daytest.FixedCosts|daytest.Capacity|daytest.Ends),
		coveredDay(t, 2558, 4),
		coveredDay(t, 4253, 4),
	} {
		p := modeltest.Compile(t, d)
		wantSolved(t, p, p.Idle(), optimumOf(t, d))
	}
}

// loosenTimes widens every row that has a time in it.
func loosenTimes(f *formulation, minutes float64) {
	isTime := func(column int32) bool {
		return f.Types[column] == highs.Continuous && strings.ContainsAny(f.ColNames[column][:1], "zCH")
	}
	for row := range f.RowLower {
		if columns, _ := f.Rows.Vector(row); slices.ContainsFunc(columns, isTime) {
			f.RowLower[row] -= minutes
			f.RowUpper[row] += minutes
		}
	}
}
