package routes

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

const (
	// The smoothed master's temperatures, relative to a typical dual.
	hottest, coldest = 0.02, 0.0002
	// Up to smallDay requests the LP is quick enough from the start, and up to
	// middlingDay it needs only rough duals.
	smallDay, middlingDay = 30, 150
)

type approach struct {
	done bool
	lack float64
}

func (s *stage) approachRoot(ctx context.Context, root *branch) error {
	m := s.smoothed
	n := len(s.Requests)
	for round := 0; ; round++ {
		s.seed()
		last := m.Temperature <= coldest*s.Unit
		exact := last || round > 3 && time.Since(s.lastExact) > time.Duration(tune("XS", 2))*max(s.exactTook, 10*s.quickTook)
		t0 := time.Now()
		r, estimate := s.priceTrips(ctx, root, exact)
		if err := s.interrupted(ctx); err != nil || s.prunes(root.bound) {
			return err
		}
		t1 := time.Now()
		value := m.Fit(int(tune("EV", 25)))
		root.centre = m.Duals().Request
		dbg("T=%.3f exact=%v price=%v labels=%d fit=%v est=%.0f val=%.0f best=%.0f spans=%d cuts=%d", m.Temperature, exact, t1.Sub(t0).Milliseconds(), r.Labels, time.Since(t1).Milliseconds(), estimate, value, s.target(), len(m.Jobs()[0]), len(m.Cuts()))
		if last {
			s.lp.Add(m.Draw(s.rng, 3*n))
			s.approach.done = true
			return nil
		}
		if m.Temperature < tune("CT", 0)*s.Unit && round%int(tune("CR", 3)) == 0 {
			m.ReplaceCuts(s.Separate(m.Support(), pricing.WithinTrips, n/2))
		}
		m.RefineSpans()
		m.Trim(int(tune("POOL", 10)) * n)
		lack := (value - estimate) / float64(n)
		if exact {
			s.approach.lack = lack
		}
		switch {
		case max(lack, s.approach.lack/4) > tune("LK", 2)*m.Temperature:
			m.Temperature *= 0.96
		default:
			m.Temperature *= tune("CO", 0.8)
		}
	}
}

// priceTrips runs one round for the smoothed master, and gives it the good trips.
// It returns the bound that the round proves, or else suggests.
func (s *stage) priceTrips(ctx context.Context, root *branch, exact bool) (pricing.Round, float64) {
	m := s.smoothed
	d := m.Duals()
	jobs := m.Jobs()
	margin := 6 * m.Temperature
	effort := s.effort(exact, tune("TOL", 0.3)*m.Temperature, max(margin, tune("MG", 0.1)*s.Unit))
	trips := make([][]pricing.Trip, len(jobs))
	started := time.Now()
	r := s.Price(ctx, &d.Duals, effort, jobs, func(job int, h *pricing.Harvest) {
		trips[job] = h.Trips(margin, int(tune("TR", 3))*len(s.Requests))
	})
	s.account(exact, r, started)
	estimate := s.Lagrangian(d, r.Least)
	if r.Proven {
		s.raise(root, estimate)
	}
	for job := range jobs {
		for _, trip := range trips[job] {
			m.AddTrip(job, trip)
			s.TightenTrips(jobs[job][0].Type, trip.Visits, d.Rules)
			if exact {
				s.Promote(trip.Visits)
			}
		}
	}
	return r, estimate
}

var _ = model.Slack
