package routes

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/search"
)

// repairIfDue rounds a fractional solution to a draft, and has the search mend and
// polish it, for about a tenth of the time. The LP knows which trips belong in a
// good solution even while it cannot settle who drives them.
func (s *stage) repairIfDue(ctx context.Context, support []master.Share) {
	started := time.Now()
	if started.Before(s.nextRepair) {
		return
	}
	if s.search == nil {
		s.search = search.New(s.Pricer.Problem, 1)
	}
	first, _ := s.search.Build(ctx, s.draft(support))
	iterations := int64(1 + 5*len(s.Requests))
	found := s.search.Anneal(ctx, first, search.Run{
		Threads:  1,
		Stride:   1 + iterations/10,
		Progress: func(done int64) float64 { return float64(done) / float64(iterations) },
	})
	if found.Beats(s.exchange.Best().Rank) {
		s.exchange.Found(Name, found)
	}
	s.nextRepair = time.Now().Add(8 * time.Since(started))
}

// draft takes the support's tours, the most used first, and each without the
// requests of those before it.
func (s *stage) draft(support []master.Share) []model.Tour {
	support = slices.Clone(support)
	for at := range support {
		support[at].Value *= 1 + 0.2*s.rng.Float64()
	}
	tours := make([]model.Tour, len(s.Drivers))
	used := make([]int, len(s.Types))
	served := make([]bool, len(s.Requests))
	// A tour counts for less the more of it is taken.
	worth := func(tour master.Share) float64 {
		all, left := 0.0, 0.0
		for j := range tour.Visits.Requests() {
			all++
			if !served[j] {
				left++
			}
		}
		share := left / max(1, all)
		return tour.Value * share * share
	}
	for len(support) > 0 {
		best := slices.MaxFunc(support, func(a, b master.Share) int { return cmp.Compare(worth(a), worth(b)) })
		t := s.Types[best.Type]
		tours[t.Drivers[used[best.Type]]] = best.Visits.Keeping(t.Driver, func(j int) bool {
			first := !served[j]
			served[j] = true
			return first
		})
		used[best.Type]++
		support = slices.DeleteFunc(support, func(tour master.Share) bool {
			return used[tour.Type] == len(s.Types[tour.Type].Drivers) || worth(tour) == 0
		})
	}
	return tours
}
