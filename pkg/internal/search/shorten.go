package search

import (
	"context"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// descentIterations is the length of the descent, and thoroughIterations that of
	// the cooling which a tiny day gets first.
	descentIterations  = 60
	thoroughIterations = 1500
)

// ShortenDriving looks briefly for a solution that costs no more than a valid
// one and drives less. What it returns never ranks worse.
func (s *Search) ShortenDriving(ctx context.Context, solution model.Solution) model.Solution {
	if len(s.Requests) == 0 || len(s.Drivers) == 0 {
		return solution
	}
	if len(s.Requests) <= tinyDay {
		progress := func(done int64) float64 { return float64(done) / float64(thoroughIterations) }
		solution = s.Anneal(ctx, solution, Run{Threads: 1, Heat: 1, Stride: 50, Progress: progress})
	}
	c := s.chain(0)
	c.load(solution.Tours, s.everyone, s.unserved(solution.Tours), strict)
	c.run(ctx, epoch{}, int64(descentIterations))
	tours := make([]model.Tour, len(s.Drivers))
	c.storeBest(tours)
	return s.better(solution, tours, nil)
}
