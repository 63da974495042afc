// Package replan plans a day's snapshot from the plan that drivers have.
package replan

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	// quickLimit bounds a quick plan of a very large day.
	quickLimit = 5 * time.Second
	// immovable is a move price that nothing is worth.
	immovable = 14 * 24 * 60
)

// Inputs returns the day to solve, and o with the published plan in it.
func Inputs(shot *store.Snapshot, o solve.Options) (*day.Day, solve.Options) {
	d := *shot.Day
	d.Sites = sitesToPlan(&d)
	o.Published = solve.WarmStart{Plan: shot.Published, Source: "stream"}
	o.Steady = shot.Steady
	if shot.Unchanged {
		d.Replanning.MovePriceMinutes = new(float64(immovable))
	}
	return &d, o
}

// Quick makes a plan by a short search on one thread, the same for the same
// snapshot. One iteration gives the first plan that a solver would publish.
func Quick(ctx context.Context, shot *store.Snapshot, iterations int64, starts ...solve.WarmStart) (*day.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, quickLimit)
	defer cancel()
	d, o := Inputs(shot, solve.Options{Engine: solve.Search, Threads: 1, Iterations: iterations, WarmStarts: starts})
	return solve.Day(ctx, d, o)
}
