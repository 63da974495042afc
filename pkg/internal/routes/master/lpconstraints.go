package master

import (
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// Constraints returns the LP's cuts and branches.
func (m *LP) Constraints() []*pricing.Constraint { return m.constraints }

// AddConstraints adds a row for each constraint.
func (m *LP) AddConstraints(constraints ...*pricing.Constraint) {
	if len(constraints) == 0 {
		return
	}
	holders := make([][]int, len(m.Requests))
	for at, c := range m.columns {
		for j := range c.Tour.Requests() {
			holders[j] = append(holders[j], at)
		}
	}
	var entries highs.Sparse
	var limits []float64
	for _, r := range constraints {
		var touched []int
		for _, j := range r.Members {
			touched = append(touched, holders[j]...)
		}
		slices.Sort(touched)
		entries.Begin()
		for _, at := range slices.Compact(touched) {
			if entry := r.Entry(m.columns[at].Tour); entry != 0 {
				entries.Add(int32(m.firstTour()+at), entry)
			}
		}
		limits = append(limits, r.Limit)
	}
	m.try(m.solver.AddRows(slices.Repeat([]float64{-inf}, len(constraints)), limits, entries))
	m.constraints = append(m.constraints, constraints...)
	m.constraintsOf = constraintsByRequest(len(m.Requests), m.constraints)
}

// DropConstraints deletes the rows of some constraints.
func (m *LP) DropConstraints(drop func(*pricing.Constraint) bool) {
	var rows []int32
	for k, r := range m.constraints {
		if drop(r) {
			rows = append(rows, int32(m.constraintRow(k)))
		}
	}
	if rows == nil {
		return
	}
	m.try(m.solver.DeleteRows(rows))
	m.constraints = slices.DeleteFunc(m.constraints, drop)
	m.constraintsOf = constraintsByRequest(len(m.Requests), m.constraints)
}

// constraintsByRequest lists the numbers of the constraints that name each request.
func constraintsByRequest(requests int, constraints []*pricing.Constraint) [][]int {
	named := make([][]int, requests)
	for k, r := range constraints {
		for _, j := range r.Members {
			named[j] = append(named[j], k)
		}
	}
	return named
}

// Probe returns the objective with each of some constraints in turn, on the columns at
// hand. It leaves the LP and its basis as they were, but not its last solve.
func (m *LP) Probe(ctx context.Context, constraints []*pricing.Constraint) ([]float64, error) {
	columns := make([]highs.BasisStatus, m.solver.NumCols())
	rows := make([]highs.BasisStatus, m.solver.NumRows())
	m.try(m.solver.Basis(columns, rows))
	var objectives []float64
	for _, trial := range constraints {
		m.AddConstraints(trial)
		err := m.Solve(ctx)
		m.DropConstraints(func(r *pricing.Constraint) bool { return r == trial })
		if err != nil {
			return nil, err
		}
		objectives = append(objectives, m.Objective)
		m.try(m.solver.SetBasis(columns, rows))
	}
	return objectives, nil
}
