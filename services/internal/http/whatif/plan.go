package whatif

import (
	"context"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/replan"
)

// These size the search for a day that has no published plan to keep to.
const (
	iterationsPerRequest = 100
	maxIterations        = 20_000
)

// planBothWays plans a snapshot without and with a valid batch, and compares the two.
func planBothWays(ctx context.Context, snapshot *replan.Snapshot, batch []day.Request) (*replan.Outlook, error) {
	// The two plans must not differ by chance alone, so the second keeps to a good plan.
	// If none is published, the first is searched for longer and serves as that plan.
	iterations := 1
	if snapshot.Published == nil {
		iterations = min(iterationsPerRequest*len(snapshot.Day.Requests)+1, maxIterations)
	}
	without, err := quickPlan(ctx, snapshot, iterations)
	if err != nil {
		return nil, err
	}
	changed := snapshot.WithBatch(batch)
	if changed.Published == nil {
		changed.Published = without
	}
	with, err := quickPlan(ctx, changed, 1)
	if err != nil {
		return nil, err
	}
	return snapshot.Outlook(batch, without, with), nil
}

func quickPlan(ctx context.Context, snapshot *replan.Snapshot, iterations int) (*day.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, replan.QuickLimit)
	defer cancel()
	d, options := replan.QuickInputs(snapshot, int64(iterations))
	return solve.Day(ctx, d, options)
}
