package routes

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// tripRound describes a round of pricing for the smoothed master.
type tripRound struct {
	pricing.Effort
	// It harvests up to most trips of tours that are within margin of the best.
	margin float64
	most   int
}

// nextTripRound chooses how hard to look. Rounds are rough while the master lacks
// much, and two in three use only near arcs.
func (s *stage) nextTripRound(exact bool) tripRound {
	n := len(s.Requests)
	temperature := s.smoothed.Temperature
	r := tripRound{margin: 6 * temperature, most: 3 * n}
	if s.longTrips {
		r = tripRound{margin: 20 * temperature, most: 5 * n}
	}
	tolerance := max(temperature, 0.4*min(s.Unit/10, s.smoothing.pricingGap()/float64(n)))
	r.Effort = s.effort(exact, tolerance, max(r.margin, s.Unit/10))
	r.NearArcs = !exact && s.smoothing.rounds%3 != 0
	if s.longTrips && s.colderThan(mild) && !r.NearArcs {
		// One tour that the master lacks lowers a bound by its gain times all the drivers.
		r.PriceOfBlocking = 0.15 * s.Unit
		r.Detours = true
		r.margin = inf
		r.most = 10 * n
	}
	return r
}

// priceTrips runs one round for the smoothed master, and gives it the good trips.
// It returns the bound that the round proves, or else suggests.
func (s *stage) priceTrips(ctx context.Context, root *branch, exact bool) (pricing.Round, float64) {
	m := s.smoothed
	d := m.Duals()
	jobs := m.Jobs()
	next := s.nextTripRound(exact)
	trips := make([][]pricing.Trip, len(jobs))
	started := time.Now()
	r := s.Price(ctx, &d.Duals, next.Effort, jobs, func(job int, h *pricing.Harvest) {
		trips[job] = h.Trips(next.margin, next.most)
	})
	s.account(next.Effort, r, started)
	estimate := s.Lagrangian(d, r.Least)
	if r.Proven {
		s.raise(root, estimate)
	}
	for job := range jobs {
		for _, trip := range trips[job] {
			m.AddTrip(job, trip)
			s.TightenTrips(jobs[job][0].Type, trip.Visits, d.Constraints)
			if !next.NearArcs {
				s.Promote(trip.Visits)
			}
		}
	}
	return r, estimate
}
