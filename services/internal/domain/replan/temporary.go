package replan

import (
	"context"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
)

// WhatIf plans a snapshot with and without a valid batch, and compares the two. It runs
// the engines, so it is to move to the package that serves the route.
func WhatIf(ctx context.Context, snapshot *Snapshot, batch []day.Request) (*Outlook, error) {
	quick := func(snapshot *Snapshot, iterations int64) (*day.Plan, error) {
		ctx, cancel := context.WithTimeout(ctx, QuickLimit)
		defer cancel()
		d, options := QuickInputs(snapshot, iterations)
		return solve.Day(ctx, d, options)
	}
	// With no plan to hold to, the two must not differ by chance alone.
	iterations := int64(1)
	if snapshot.Published == nil {
		iterations = int64(min(100*len(snapshot.Day.Requests)+1, 20_000))
	}
	without, err := quick(snapshot, iterations)
	if err != nil {
		return nil, err
	}
	changed := snapshot.WithBatch(batch)
	if changed.Published == nil {
		changed.Published = without
	}
	with, err := quick(changed, 1)
	if err != nil {
		return nil, err
	}
	return snapshot.Outlook(batch, without, with), nil
}
