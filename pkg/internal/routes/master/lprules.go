package master

import (
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// Rules returns the LP's cuts and branches.
func (m *LP) Rules() []*pricing.Rule { return m.rules }

// AddRules adds a row for each rule.
func (m *LP) AddRules(rules ...*pricing.Rule) {
	if len(rules) == 0 {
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
	for _, r := range rules {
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
	m.try(m.solver.AddRows(slices.Repeat([]float64{-inf}, len(rules)), limits, entries))
	m.rules = append(m.rules, rules...)
	m.rulesOf = rulesByRequest(len(m.Requests), m.rules)
}

// DropRules deletes the rows of some rules.
func (m *LP) DropRules(drop func(*pricing.Rule) bool) {
	var rows []int32
	for k, r := range m.rules {
		if drop(r) {
			rows = append(rows, int32(m.ruleRow(k)))
		}
	}
	if rows == nil {
		return
	}
	m.try(m.solver.DeleteRows(rows))
	m.rules = slices.DeleteFunc(m.rules, drop)
	m.rulesOf = rulesByRequest(len(m.Requests), m.rules)
}

// rulesByRequest lists the numbers of the rules that name each request.
func rulesByRequest(requests int, rules []*pricing.Rule) [][]int {
	named := make([][]int, requests)
	for k, r := range rules {
		for _, j := range r.Members {
			named[j] = append(named[j], k)
		}
	}
	return named
}

// Probe returns the objective with each of some rules in turn, on the columns at
// hand. It leaves the LP and its basis as they were, but not its last solve.
func (m *LP) Probe(ctx context.Context, rules []*pricing.Rule) ([]float64, error) {
	columns := make([]highs.BasisStatus, m.solver.NumCols())
	rows := make([]highs.BasisStatus, m.solver.NumRows())
	m.try(m.solver.Basis(columns, rows))
	var objectives []float64
	for _, trial := range rules {
		m.AddRules(trial)
		err := m.Solve(ctx)
		m.DropRules(func(r *pricing.Rule) bool { return r == trial })
		if err != nil {
			return nil, err
		}
		objectives = append(objectives, m.Objective)
		m.try(m.solver.SetBasis(columns, rows))
	}
	return objectives, nil
}
