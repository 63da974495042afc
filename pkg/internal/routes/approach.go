package routes

import (
	"context"
	"time"
)

const (
	// The smoothed master's temperatures, relative to a typical dual.
	hottest, coldest = 0.02, 0.0002
	// Up to smallDay requests the LP is quick enough from the start, and up to
	// middlingDay it needs only rough duals.
	smallDay, middlingDay = 60, 150
	// poolPerRequest caps each network.
	poolPerRequest = 10
)

// approach brings the root's duals near their optimum on the smoothed master,
// cooling it as they settle, and hands tours drawn from it to the LP. After an
// error, a later call goes on from the same temperature.
func (s *stage) approach(ctx context.Context, root *branch) error {
	m := s.pool
	for {
		s.seed()
		last := m.temperature <= coldest*s.unit
		d, e, started := m.duals(), s.effort(0.3*m.temperature, last), time.Now()
		r := s.priceTrips(ctx, d, e, m.networks, 6*m.temperature)
		s.account(r, started)
		estimate := s.lagrangian(d, r.least)
		if r.proven {
			s.raise(root, estimate)
		}
		if err := s.interrupted(ctx); err != nil || s.prunes(root.bound) {
			return err
		}
		value := m.fit()
		root.centre = m.point[:s.n]
		if last {
			s.master.add(m.draw(s.rng, 3*s.n))
			return nil
		}
		m.refine(s.rng)
		for _, w := range m.networks {
			w.trim(poolPerRequest * s.n)
		}
		// Stay warm while pricing finds much that the networks lack. A quick
		// round cannot see all of that, so the last exact one counts too.
		lack := (value - estimate) / float64(s.n)
		if r.exact {
			m.lack = lack
		}
		switch {
		case max(lack, m.lack/4) > 2*m.temperature:
			m.temperature *= 0.96
		case s.n > middlingDay:
			m.temperature *= 0.8
		default:
			m.temperature *= 0.55
		}
	}
}
