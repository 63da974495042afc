package bench

import (
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
)

func TestMemoryThatWasNotMeasuredMeetsNoLimit(t *testing.T) {
	for megabytes, want := range map[float64]bool{0: false, 1: true, 500: true, 501: false} {
		if got := withinMemory(megabytes, 500); got != want {
			t.Errorf("%g MB within 500: got %v", megabytes, got)
		}
	}
}

// A best-known plan serves every request. So a proof that some must be left out is
// false, however low its bound is.
func TestAnOptimumThatServesLessThanTheBestKnownIsRefused(t *testing.T) {
	d := city(3, 4, 1)
	d.Drivers[0].MaxShiftMinutes = new(0.01)
	plan, err := solve.Day(t.Context(), d, solve.Options{Engine: solve.Search, Threads: 1, Iterations: 1})
	if err != nil {
		t.Fatal(err)
	}
	plan.Status = day.Optimal
	plan.Bound = new(plan.Objective)
	plan.Gap = new(0.0)
	p := &problem{bestKnown: 100, load: func() (*day.Day, error) { return d, nil }}
	r := &result{trial: trial{problem: p}, plan: plan}
	if err := r.verify(); err == nil || !strings.Contains(err.Error(), "leaves out requests") {
		t.Errorf("with %d unassigned: got %v", len(plan.Unassigned), err)
	}
}
