package replan

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
)

const (
	// QuickLimit is the time to allow a solve of [QuickInputs]. Only a very large day
	// reaches it.
	QuickLimit = 5 * time.Second
	// prohibitiveMovePrice is more minutes than moving any request can save.
	prohibitiveMovePrice = 14 * 24 * 60
)

// Inputs returns the day to solve, and options with the published plan in them. If
// nothing has changed since that plan, no request may move to another driver.
func Inputs(snapshot *Snapshot, options solve.Options) (*day.Day, solve.Options) {
	d := *snapshot.Day
	d.Sites = sitesToPlan(&d)
	if snapshot.Unchanged {
		d.Replanning.MovePriceMinutes = new(float64(prohibitiveMovePrice))
	}
	options.Published = solve.WarmStart{Plan: snapshot.Published, Source: "stream"}
	options.Steady = snapshot.Steady
	return &d, options
}

// QuickInputs is [Inputs] for a short search on one thread, which always gives the same
// plan for the same snapshot. One iteration gives the first plan that a solver would publish.
func QuickInputs(snapshot *Snapshot, iterations int64, starts ...solve.WarmStart) (*day.Day, solve.Options) {
	options := solve.Options{Engine: solve.Search, Threads: 1, Iterations: iterations, WarmStarts: starts}
	return Inputs(snapshot, options)
}
