package master

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// LP is the master as a linear program over tours.
//
// Its rows are: each request once; each vehicle type's missed breaks; each type's
// drivers; the two limits; and then the constraints. Its columns are: the allowances;
// two slacks for each request, whose costs hold its dual within a box; each type's
// idle drivers; and then the tours.
//
// The first failure of HiGHS sticks, and Solve returns it.
type LP struct {
	*Problem
	solver *highs.Solver
	err    error

	constraints []*pricing.Constraint
	// constraintsOf lists the constraints that name each request.
	constraintsOf [][]int
	columns       []*Column
	known         map[uint64]bool

	// width is how far each request's dual may stray from the centre of the box.
	width []float64
	// idleCost is by vehicle type. A driver on the road cannot be idle, so theirs is
	// a penalty, which rises with the box.
	idleCost []float64

	// Objective is that of the last solve, as are the other results.
	Objective                float64
	values, reduced, rowDual []float64
}

func (m *LP) breakRow(vehicleType int) int  { return len(m.Requests) + vehicleType }
func (m *LP) driverRow(vehicleType int) int { return len(m.Upper) + vehicleType }
func (m *LP) limitRow(part Goal) int        { return len(m.Upper) + len(m.Types) + int(part) }
func (m *LP) constraintRow(k int) int       { return m.limitRow(Cost) + k }

func (m *LP) firstSlack() int { return len(m.Upper) }
func (m *LP) firstIdle() int  { return m.firstSlack() + 2*len(m.Requests) }
func (m *LP) firstTour() int  { return m.firstIdle() + len(m.Types) }

// chooseSimplex has HiGHS use the primal method after new columns, and the dual
// after new rows.
const chooseSimplex = 0

// NewLP returns the LP with no tours. The caller must Close it.
func NewLP(lib *highs.Library, p *Problem) *LP {
	m := &LP{
		Problem:       p,
		solver:        lib.NewSolver(),
		known:         map[uint64]bool{},
		constraintsOf: make([][]int, len(p.Requests)),
	}
	m.try(m.solver.SetOptions(highs.Options{
		"presolve":               "off",
		"simplex_strategy":       chooseSimplex,
		"simplex_scale_strategy": 0,
	}))
	m.addFixedRows()
	m.addFixedColumns()
	return m
}

// Close frees the LP.
func (m *LP) Close() { m.solver.Close() }

func (m *LP) try(err error) { m.err = cmp.Or(m.err, err) }

func (m *LP) addFixedRows() {
	lower := slices.Repeat([]float64{-inf}, m.constraintRow(0))
	upper := make([]float64, m.constraintRow(0))
	for j := range m.Requests {
		lower[j] = 1
		upper[j] = 1
	}
	for k, t := range m.Types {
		lower[m.driverRow(k)] = float64(len(t.Drivers))
		upper[m.driverRow(k)] = float64(len(t.Drivers))
	}
	upper[m.limitRow(Unassigned)] = m.Limit.Unassigned
	upper[m.limitRow(MissedBreaks)] = float64(m.Limit.MissedBreaks)
	m.try(m.solver.AddRows(lower, upper, highs.Sparse{}))
}

func (m *LP) addFixedColumns() {
	var entries highs.Sparse
	costs := make([]float64, m.firstTour())
	for a := range m.Upper {
		part, size := m.allowance(a)
		costs[a] = m.Goal.price(part) * size
		entries.Begin()
		if part == Unassigned {
			entries.Add(int32(a), 1)
		} else {
			entries.Add(int32(a), -1)
		}
		entries.Add(int32(m.limitRow(part)), size)
	}
	for _, sign := range []float64{1, -1} {
		for j := range m.Requests {
			entries.Begin()
			entries.Add(int32(j), sign)
		}
	}
	for k := range m.Types {
		entries.Begin()
		entries.Add(int32(m.driverRow(k)), 1)
	}
	m.addColumns(costs, entries)
}

func (m *LP) addColumns(costs []float64, entries highs.Sparse) {
	if len(costs) > 0 {
		upper := slices.Repeat([]float64{inf}, len(costs))
		m.try(m.solver.AddCols(costs, make([]float64, len(costs)), upper, entries))
	}
}

// Has reports whether the LP holds a column.
func (m *LP) Has(c *Column) bool { return m.known[c.key] }

// Columns returns the LP's tours.
func (m *LP) Columns() []*Column { return m.columns }

// Add adds the columns that are new.
func (m *LP) Add(columns []*Column) {
	var entries highs.Sparse
	var costs []float64
	var requests, constraints []int
	for _, c := range columns {
		if m.known[c.key] {
			continue
		}
		m.known[c.key] = true
		m.columns = append(m.columns, c)
		costs = append(costs, c.cost)

		entries.Begin()
		entries.Add(int32(m.driverRow(c.Type)), 1)
		if c.missesBreak {
			entries.Add(int32(m.breakRow(c.Type)), 1)
		}
		requests = slices.AppendSeq(requests[:0], c.Tour.Requests())
		slices.Sort(requests)
		constraints = constraints[:0]
		for at, j := range requests {
			if at > 0 && j == requests[at-1] {
				entries.Value[len(entries.Value)-1]++
				continue
			}
			entries.Add(int32(j), 1)
			constraints = append(constraints, m.constraintsOf[j]...)
		}
		slices.Sort(constraints)
		for _, k := range slices.Compact(constraints) {
			if entry := m.constraints[k].Entry(c.Tour); entry != 0 {
				entries.Add(int32(m.constraintRow(k)), entry)
			}
		}
	}
	m.addColumns(costs, entries)
}

// Ban holds columns at 0. Deleting them at once could lose the basis.
func (m *LP) Ban(unwanted func(*Column) bool) {
	var set []int32
	for at, c := range m.columns {
		if !c.banned && unwanted(c) {
			c.banned = true
			set = append(set, int32(m.firstTour()+at))
		}
	}
	zeros := make([]float64, len(set))
	m.try(m.solver.SetColBounds(set, zeros, zeros))
}

// Trim deletes the least promising columns, by the last solve, once there are
// more than most.
func (m *LP) Trim(most int) {
	if len(m.columns) <= most || len(m.reduced) != m.firstTour()+len(m.columns) {
		return
	}
	reduced := m.reduced[m.firstTour():]
	threshold := max(slices.Sorted(slices.Values(reduced))[most*2/3], 1e-6)
	var set []int32
	kept := m.columns[:0]
	for at, c := range m.columns {
		if reduced[at] > threshold || c.banned && reduced[at] != 0 {
			set = append(set, int32(m.firstTour()+at))
			delete(m.known, c.key)
		} else {
			kept = append(kept, c)
		}
	}
	m.columns = kept
	m.try(m.solver.DeleteCols(set))
}

// ApplyRestriction gives the allowances the problem's bounds.
func (m *LP) ApplyRestriction() { m.try(m.solver.SetColBoundsFrom(0, m.Lower, m.Upper)) }

// Solve solves the LP.
func (m *LP) Solve(ctx context.Context) error {
	if m.err != nil {
		return m.err
	}
	if deadline, ok := ctx.Deadline(); ok {
		m.solver.SetTimeLimit(time.Until(deadline))
	}
	status, err := m.solver.Run()
	if status != highs.TimeLimit && (err != nil || status != highs.Optimal) {
		// The slacks make every LP feasible, so this is numerical trouble.
		m.try(m.solver.ClearSolver())
		status, err = m.solver.Run()
	}
	if status == highs.TimeLimit {
		<-ctx.Done()
		return ctx.Err()
	}
	m.try(err)
	if status != highs.Optimal {
		m.try(fmt.Errorf("the master LP ended as %v", status))
	}
	m.values = make([]float64, m.firstTour()+len(m.columns))
	m.reduced = make([]float64, len(m.values))
	m.rowDual = make([]float64, m.constraintRow(len(m.constraints)))
	m.try(m.solver.Solution(m.values, m.reduced, nil, m.rowDual))
	m.Objective = m.solver.Objective()
	return m.err
}

// Duals returns the last solve's duals, with their signs made exact.
func (m *LP) Duals() *Duals {
	d := m.newDuals(slices.Clone(m.rowDual[:len(m.Requests)]))
	for k := range m.Types {
		d.Type = append(d.Type, m.rowDual[m.driverRow(k)])
		if m.mayMiss(k) {
			d.MissedBreak[k] = max(0, -m.rowDual[m.breakRow(k)])
		}
	}
	for part := range d.Limit {
		d.Limit[part] = max(0, -m.rowDual[m.limitRow(Goal(part))])
	}
	for k, r := range m.constraints {
		if dual := m.rowDual[m.constraintRow(k)]; dual < -1e-10 {
			d.Constraints = append(d.Constraints, r)
			d.Penalty = append(d.Penalty, -dual)
		}
	}
	return d
}

// Support lists the tours that the last solve uses.
func (m *LP) Support() []Share {
	var shares []Share
	for at, value := range m.values[m.firstTour():] {
		if value > Whole {
			shares = append(shares, Share{m.columns[at].Type, m.columns[at].Tour, value})
		}
	}
	return shares
}

// FractionalAllowance returns the allowance that is furthest from a whole number
// in the last solve, by its size, and its value. It reports false if all are whole.
func (m *LP) FractionalAllowance() (allowance int, value float64, found bool) {
	most := 0.0
	for a, v := range m.values[:len(m.Upper)] {
		part, size := m.allowance(a)
		fractionality := math.Abs(v - math.Round(v))
		matters := part == Unassigned || m.Goal != Unassigned
		if matters && fractionality > Whole && fractionality*size > most {
			most = fractionality * size
			allowance, value = a, v
		}
	}
	return allowance, value, most > 0
}
