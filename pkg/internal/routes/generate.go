package routes

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

const (
	// columnsPerRequest caps the LP, whose pivots slow down with each column.
	columnsPerRequest = 8
	// These are relative to a typical dual: the tolerance of a quick round, and the
	// margin of the trips that are spliced into columns.
	roughTolerance, spliceMargin = 0.002, 0.1
	// pathsToTighten is how many of a job's best paths may tighten the relaxation.
	pathsToTighten = 5
)

// generate is column generation. It prices tours into the LP until the branch's
// relaxation is solved. It reports false if the branch is pruned first, or if
// pricing cannot prove that it is solved.
func (s *stage) generate(ctx context.Context, at *branch) (solved bool, err error) {
	s.lp.NewBox(at.centre, s.boxWidth())
	record := -inf // the estimated bound at the centre of the box
	for !s.prunes(at.bound) {
		s.seed()
		if err := cmp.Or(s.interrupted(ctx), s.partitionIfDue(ctx, at)); err != nil {
			return false, err
		}
		if err := s.lp.Solve(ctx); err != nil {
			return false, err
		}
		s.takeIfWhole()
		duals := s.lp.Duals()
		heldByBox := s.lp.HeldByBox()
		r := s.priceLP(ctx, at, duals, s.exactIsDue())
		if !r.exact && (r.settled() && !heldByBox || s.prunes(r.estimate)) {
			r = s.priceLP(ctx, at, duals, true)
		}
		if err := ctx.Err(); err != nil || s.prunes(at.bound) {
			return false, err
		}
		if r.settled() && !heldByBox {
			at.centre = duals.Request
			return r.Proven, nil
		}
		if r.settled() {
			s.lp.WidenBox()
		}
		if r.settled() || r.estimate > record {
			record = r.estimate
			at.centre = duals.Request
			s.lp.MoveBox(at.centre)
		}
		s.lp.Trim(max(500, columnsPerRequest*len(s.Requests)))
		s.lp.Add(r.columns)
	}
	return false, nil
}

// boxWidth is how far the LP's duals may stray at first, relative to their size. A
// first guess is rough, and the smoothed master's duals are better the longer it ran.
func (s *stage) boxWidth() float64 {
	switch {
	case !s.needsSmoothing():
		return 0.12
	case len(s.Requests) <= mediumDay && !s.longTrips:
		return 0.05
	}
	return 0.02
}

// lpRound is a round of pricing for the LP.
type lpRound struct {
	pricing.Round
	exact bool
	// columns holds those that would improve the LP, and are new to it.
	columns []*master.Column
	// estimate is the bound that the round proves, or else suggests.
	estimate float64
}

// settled reports whether the round found nothing to change.
func (r *lpRound) settled() bool { return len(r.columns) == 0 && !r.Tightened }

// pricedColumn is a column with its reduced cost.
type pricedColumn struct {
	*master.Column
	reduced float64
}

// spanResult is what pricing found in one span.
type spanResult struct {
	// paths holds the best first. reduced is its reduced cost, as priced.
	paths   []model.Tour
	reduced float64
	columns []pricedColumn
}

// priceLP runs one round for the LP. A proven one raises the branch's bound.
func (s *stage) priceLP(ctx context.Context, at *branch, d *master.Duals, exact bool) lpRound {
	noise := max(0.1*model.OptimalGap*s.target()/float64(len(s.Drivers)), 1e-9)
	most := max(100, len(s.Requests)/2)
	jobs := make([]pricing.Job, len(s.spans))
	for k := range jobs {
		jobs[k] = s.spans[k : k+1]
	}
	results := make([]spanResult, len(jobs))
	effort := s.effort(exact, roughTolerance*s.Unit, spliceMargin*s.Unit)
	effort.NearArcs = !exact
	started := time.Now()
	r := lpRound{exact: exact}
	r.Round = s.Price(ctx, &d.Duals, effort, jobs, func(job int, h *pricing.Harvest) {
		results[job] = s.collect(h, s.spans[job].Type, d, noise, most)
	})
	s.account(effort, r.Round, started)
	r.estimate = s.Lagrangian(d, r.Least)
	if r.Proven {
		s.raise(at, r.estimate)
	}

	var columns []pricedColumn
	for _, f := range results {
		columns = append(columns, f.columns...)
	}
	slices.SortStableFunc(columns, func(a, b pricedColumn) int { return cmp.Compare(a.reduced, b.reduced) })
	for _, c := range columns[:min(most, len(columns))] {
		r.columns = append(r.columns, c.Column)
		s.Promote(c.Tour)
	}
	bestTrue := 0.0
	if len(columns) > 0 {
		bestTrue = columns[0].reduced
	}
	r.Tightened = s.tightenRelaxation(results, d, 2*bestTrue-noise) || r.Tightened
	if exact && r.settled() {
		for job, f := range results {
			if f.paths != nil {
				r.Tightened = s.ForbidEmptyTrips(jobs[job][0].Type, f.paths[0]) || r.Tightened
			}
		}
	}
	return r
}

// collect turns the harvest of a job of one span into columns.
func (s *stage) collect(h *pricing.Harvest, vehicleType int, d *master.Duals, noise float64, most int) spanResult {
	f := spanResult{reduced: h.Cost(0) - d.Type[vehicleType]}
	if f.reduced >= -noise {
		return f
	}
	best, _ := h.Best(0)
	f.paths = append([]model.Tour{best}, h.Tours(-f.reduced-noise, most)...)
	for _, path := range f.paths {
		c := s.ColumnOf(vehicleType, path)
		if c == nil || s.lp.Has(c) {
			continue
		}
		if reduced := c.ReducedCost(d); reduced < -noise {
			f.columns = append(f.columns, pricedColumn{c, reduced})
		}
	}
	return f
}

// tightenRelaxation rules out the ways in which the best paths of a round are not
// valid tours, and reports whether anything changed.
// A span is refined only for a path whose reduced cost is below the threshold, which
// is far below that of any valid tour.
func (s *stage) tightenRelaxation(results []spanResult, d *master.Duals, threshold float64) (changed bool) {
	spans := slices.Clone(s.spans)
	for job, f := range slices.Backward(results) {
		vehicleType := spans[job].Type
		for _, path := range f.paths[:min(pathsToTighten, len(f.paths))] {
			changed = s.TightenTrips(vehicleType, path, d.Constraints) || changed
		}
		if f.paths == nil || f.reduced >= threshold {
			continue
		}
		var refined bool
		spans, refined = s.Refine(spans, job, f.paths[0])
		changed = refined || changed
	}
	s.spans = spans
	return changed
}
