package routes

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
)

// repairIfDue rounds the LP's solution to a draft, and has the search mend and
// polish it, for about a tenth of the time. The LP knows which trips belong in
// a good solution even while it cannot settle who drives them.
func (s *stage) repairIfDue(ctx context.Context, support []share) {
	started := time.Now()
	if started.Before(s.nextRepair) {
		return
	}
	if s.search == nil {
		s.search = search.New(s.Problem, 1)
	}
	first, _ := s.search.Build(ctx, s.draft(support))
	iterations := int64(10 * s.n)
	found := s.search.Anneal(ctx, first, search.Run{
		Threads: 1, Stride: 1 + iterations/10,
		Progress: func(done int64) float64 { return float64(done) / float64(iterations) },
	})
	if found.Beats(s.exchange.Best().Rank) {
		s.exchange.Found(Name, found)
	}
	s.nextRepair = time.Now().Add(8 * time.Since(started))
}

// draft takes the support's tours, the most used first and each without the
// requests of those before it.
func (s *stage) draft(support []share) []model.Tour {
	support = slices.Clone(support)
	for at := range support {
		support[at].value *= 1 + 0.2*s.rng.Float64()
	}
	tours, used, served := make([]model.Tour, len(s.Drivers)), make([]int, len(s.kinds)), make([]bool, s.n)
	for len(support) > 0 {
		// A tour counts for less the more of it is taken.
		worth := func(c share) float64 {
			left := 0.0
			for _, v := range c.tour {
				if !served[v.Request] {
					left++
				}
			}
			left /= float64(len(c.tour))
			return c.value * left * left
		}
		best := slices.MaxFunc(support, func(a, b share) int { return cmp.Compare(worth(a), worth(b)) })
		tour := onlyVisits(best.tour, func(j int32) bool {
			first := !served[j]
			served[j] = true
			return first
		})
		drivers := s.kinds[best.kind].drivers
		tours[drivers[used[best.kind]]] = tour
		used[best.kind]++
		support = slices.DeleteFunc(support, func(c share) bool { return used[c.kind] == len(s.kinds[c.kind].drivers) || worth(c) == 0 })
	}
	return tours
}
