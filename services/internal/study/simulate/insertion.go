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

type inserter struct{ last *day.Plan }

func (p *inserter) tell(ctx context.Context, s step, truth *day.Day) (plan *day.Plan, err error) {
	if s.event != nil && s.event.kind == ledger.NotReady {
		for _, tour := range p.last.Tours {
			for _, trip := range tour.Trips {
				for i := range trip.Stops {
					trip.Stops[i].Requests = slices.DeleteFunc(
						slices.Clone(trip.Stops[i].Requests),
						func(id string) bool { return id == s.event.requests[0] },
					)
				}
			}
		}
	}
	truth.Replanning.MovePriceMinutes = new(14 * 24 * 60.0) // which nothing is worth
	p.last, err = solve.Day(ctx, truth, solve.Options{
		Engine: solve.Search, Threads: 1, Iterations: 1, Published: solve.WarmStart{Plan: p.last}, Steady: true,
	})
	return p.last, err
}
