package search

import (
	"context"

	"github.com/labroute/labroute/pkg/internal/model"
)

// ShortenDriving looks briefly for a solution that costs no more than a valid
// one and drives less. What it returns never ranks worse.
func (s *Search) ShortenDriving(ctx context.Context, solution model.Solution) model.Solution {
	if len(s.Requests) == 0 || len(s.Drivers) == 0 {
		return solution
	}
	c := s.chain(0)
	c.load(solution.Tours, s.everyone, s.unserved(solution.Tours))
	epoch{ctx: ctx}.run(c, 300)
	tours := make([]model.Tour, len(s.Drivers))
	c.storeBest(tours)
	if found := s.score(tours); found.Beats(solution.Rank) {
		return found
	}
	return solution
}
