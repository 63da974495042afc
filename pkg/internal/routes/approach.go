package routes

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// approach brings the root's duals near their optimum on the smoothed master,
// cooling it as they settle, and hands tours drawn from it to the LP. If ctx
// ends, a later call goes on from the same temperature.
func (s *stage) approach(ctx context.Context, root *branch) error {
	m := s.pool
	x := append(slices.Clone(root.centre), 0)
	for ; m.temperature > Tune.Cold*s.unit; m.temperature *= Tune.Cool {
		s.seed()
		d := m.unpack(x)
		e := s.effort(Tune.RoughT*m.temperature, false)
		started := time.Now()
		r := s.priceTrips(ctx, d, e, m.networks, Tune.Loose*m.temperature)
		s.account(e, r, started)
		if err := ctx.Err(); err != nil {
			return err
		}
		estimate := s.lagrangian(d, r.least)
		if r.proven {
			s.raise(root, estimate)
		}
		if s.prunes(root.bound) {
			return nil
		}
		t0 := time.Now()
		x = m.fit(x, Tune.Sweeps)
		Stats.Fit += time.Since(t0)
		Stats.Soft++
		root.centre = x[:s.n]
		if Tune.V > 1 {
			fmt.Printf("  %.2fs T %.4f est %.2f %v soft %.2f trips %d labels %d spans %d\n", time.Since(began).Seconds(), m.temperature, estimate, r.proven, m.evaluate(x, slices.Clone(x)), len(m.networks[0].trips), r.labels, len(m.networks))
		}
		// Stay warm while pricing finds much that the networks lack.
		if s.surprised(m, x, estimate) {
			m.temperature /= Tune.Warm
		}
		m.refine(s.rng)
		for _, w := range m.networks {
			w.trim(Tune.Pool * s.n)
		}
	}
	d := m.unpack(x)
	if r := s.priceTrips(ctx, d, s.effort(0, true), m.networks, Tune.Loose*m.temperature); r.proven {
		s.raise(root, s.lagrangian(d, r.least))
	}
	m.fit(x, Tune.Sweeps)
	s.master.add(m.draw(s.rng, Tune.Hand*s.n))
	if Tune.V > 0 {
		fmt.Printf("  %.2fs approach rounds %d bound %.2f\n", time.Since(began).Seconds(), Stats.Soft, root.bound)
	}
	return nil
}

func (s *stage) surprised(m *smoothed, x []float64, estimate float64) bool {
	return m.evaluate(x, slices.Clone(x))-estimate > Tune.Undercut*m.temperature*float64(s.n)
}
