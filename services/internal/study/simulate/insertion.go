package simulate

import (
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// Insertion plays a scenario from a night's plan by plain cheapest insertion:
// a request that is new or was not ready goes to its cheapest place, and
// nothing else moves unless it would miss a limit.
func Insertion(ctx context.Context, s *Scenario, night *day.Plan) (Outcome, error) {
	w := newWorld(s, &inserter{last: night})
	err := w.play(ctx, night)
	return w.outcome, err
}

// inserter is a planner that works by cheapest insertion into its last plan.
type inserter struct{ last *day.Plan }

func (p *inserter) tell(ctx context.Context, s step, truth *day.Day) (plan *day.Plan, err error) {
	if s.event != nil && s.event.kind == ledger.NotReady {
		eachStop(p.last.Tours, func(_ string, _ *day.Trip, stop *day.Stop) {
			notReady := func(id string) bool { return id == s.event.requests[0] }
			stop.Requests = slices.DeleteFunc(slices.Clone(stop.Requests), notReady)
		})
	}
	// No gain is worth two weeks of waiting, so no stop moves for a gain alone.
	const prohibitivePrice = 14 * 24 * 60.0
	truth.Replanning.MovePriceMinutes = new(prohibitivePrice)
	p.last, err = solve.Day(ctx, truth, solve.Options{
		Engine:     solve.Search,
		Threads:    1,
		Iterations: 1,
		Published:  solve.WarmStart{Plan: p.last},
		Steady:     true,
	})
	return p.last, err
}
