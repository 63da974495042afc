package routes

import (
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/search"
)

// primal is what a stage keeps for finding solutions.
type primal struct {
	// seeded is the last solution whose tours became columns.
	seeded model.Solution
	// spares are the latest tours from other engines.
	spares []*master.Column

	search                             *search.Search
	started, nextPartition, nextRepair time.Time
	// breadth is how many pieces set partitioning gets for each request.
	breadth int
}

func newPrimal(requests int) primal {
	p := primal{started: time.Now(), breadth: 4}
	if requests <= mediumDay { // the tree is likely to close first
		p.nextPartition = p.started.Add(500 * time.Millisecond)
	}
	return p
}

// seed makes columns of the best solution's tours, if it is new, and takes in
// the spare tours of other engines.
func (s *stage) seed() {
	if best := s.exchange.Best(); s.seeded.Tours == nil || best.Rank != s.seeded.Rank {
		s.seeded = best
		var columns []*master.Column
		for k, t := range s.Types {
			for _, driver := range t.Drivers {
				if c := s.Column(k, best.Tours[driver]); c != nil {
					columns = append(columns, c)
					s.smoothed.AddTour(c)
				}
			}
		}
		s.lp.Add(columns)
	}
	if s.options.Spares == nil {
		return
	}
	for _, tour := range s.options.Spares() {
		for k := range s.Types {
			if c := s.Column(k, tour); c != nil {
				s.spares = append(s.spares, c)
			}
		}
	}
	if most := 50 * len(s.Requests); len(s.spares) > 2*most {
		s.spares = slices.Clone(s.spares[len(s.spares)-most:])
	}
}

// partitionIfDue runs set partitioning, for about a fifth of the time, and for less
// while it finds nothing.
func (s *stage) partitionIfDue(ctx context.Context, at *branch) error {
	now := time.Now()
	if now.Before(s.nextPartition) || s.prunes(at.bound) {
		return nil
	}
	limit := max(now.Sub(s.started), time.Duration(len(s.Requests))*5*time.Millisecond)
	before := s.target()
	err := s.partition(ctx, at.centre, limit)
	took := time.Since(now)
	pause := max(4*took, now.Sub(s.started))
	if s.target() == before {
		pause = max(pause, 8*took)
	}
	s.nextPartition = time.Now().Add(pause)
	if took < limit/4 {
		s.breadth = min(2*s.breadth, 256)
	}
	return err
}

// partition runs set partitioning on the pieces that some duals rank best.
func (s *stage) partition(ctx context.Context, duals []float64, limit time.Duration) error {
	mip := &master.Partition{
		Problem:    s.Problem,
		Best:       s.exchange.Best(),
		Tours:      slices.Concat(s.lp.Columns(), s.spares),
		Pool:       s.smoothed,
		Duals:      duals,
		MostPieces: s.breadth * len(s.Requests),
	}
	return mip.Solve(ctx, s.lib, limit, s.take)
}

// takeIfWhole offers the LP's solution, if it is made of whole tours.
func (s *stage) takeIfWhole() {
	support := s.lp.Support()
	if !slices.ContainsFunc(support, func(tour master.Share) bool { return tour.Value < 1-master.Whole }) {
		s.take(support)
	}
}

// take offers the solution that gives each of some tours a driver, if it is valid.
func (s *stage) take(chosen []master.Share) {
	if solution, valid := s.SolutionOf(chosen); valid && solution.Beats(s.exchange.Best().Rank) {
		s.exchange.Found(Name, solution)
	}
}
