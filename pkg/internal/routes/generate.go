package routes

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// boxWidth is how far a dual may stray from the centre, relative to its size.
	boxWidth = 0.02
	// columnsPerRequest caps the LP, whose pivots slow down with each column.
	columnsPerRequest = 8
	// roughLP is the tolerance of a quick round, relative to a typical dual.
	roughLP = 0.002
)

// verdict says how column generation ended at a node.
type verdict int

const (
	// pruned: the node's bound reached the cutoff.
	pruned verdict = iota
	// solved: the master's solution is optimal for the node's relaxation.
	solved
	// stuck: neither, and nothing more can be done.
	stuck
)

// generate prices columns into the master until the node's relaxation is
// solved or its bound prunes it.
//
// Left alone, the duals swing wildly and most columns are wasted. So they are
// boxed around the best found so far, and the box moves when they improve.
func (s *stage) generate(ctx context.Context, at *branch) (verdict, error) {
	m := s.master
	width := make([]float64, s.n)
	for j := range width {
		width[j] = boxWidth * (s.unit + math.Abs(at.centre[j])) / 2
	}
	m.box(at.centre, width)
	record := -inf // the estimated bound at the centre
	for !s.prunes(at.bound) {
		s.seed()
		if err := cmp.Or(s.interrupted(ctx), s.partitionIfDue(ctx, at)); err != nil {
			return stuck, err
		}
		if err := m.solve(ctx); err != nil {
			return stuck, err
		}
		s.takeIfWhole()
		d, leaning := m.duals(), m.leaning()
		r, estimate := s.priceMaster(ctx, at, d, false)
		if !r.exact && (r.settled() && !leaning || s.prunes(estimate)) {
			r, estimate = s.priceMaster(ctx, at, d, true)
		}
		if err := ctx.Err(); err != nil {
			return stuck, err
		}
		switch {
		case s.prunes(at.bound):
			return pruned, nil
		case r.settled() && !leaning:
			if at.centre = d.request; !r.proven {
				return stuck, nil
			}
			return solved, nil
		case r.settled() || estimate > record:
			for j := range width {
				if r.settled() && m.slack(j) > whole {
					width[j] *= 2
				}
			}
			record, at.centre = estimate, d.request
			m.box(at.centre, width)
		}
		m.trim(max(500, columnsPerRequest*s.n))
		m.add(r.columns)
	}
	return pruned, nil
}

// priceMaster runs one round for the LP, and returns the columns that are new
// to it and the bound that the round suggests. A proven one raises the branch's.
func (s *stage) priceMaster(ctx context.Context, at *branch, d *duals, mustBeExact bool) (round, float64) {
	s.noise = max(0.1*model.OptimalGap*s.target()/float64(len(s.Drivers)), 1e-9)
	e, started := s.effort(roughLP*s.unit, mustBeExact), time.Now()
	r := s.price(ctx, d, e, max(100, s.n/2))
	s.account(r, started)
	r.columns = slices.DeleteFunc(r.columns, func(c *column) bool { return s.master.known[c.key] })
	estimate := s.lagrangian(d, r.least)
	if r.proven {
		s.raise(at, estimate)
	}
	return r, estimate
}

// lagrangian returns the bound that the duals prove for the current node, given
// each kind's least reduced cost. It trusts nothing else that HiGHS reports.
func (s *stage) lagrangian(d *duals, least []float64) float64 {
	bound := 0.0
	if d.unassigned < 0 {
		bound = d.unassigned * s.limit
	}
	for j, r := range s.Requests {
		reduced := (s.unassignedPrice-d.unassigned)*r.Weight - d.request[j]
		bound += d.request[j] + min(reduced*s.lower[j], reduced*s.upper[j])
	}
	for k, r := range d.rules {
		bound -= d.penalty[k] * r.limit
	}
	for k, kind := range s.kinds {
		bound += float64(len(kind.drivers)) * least[k]
	}
	return bound
}
