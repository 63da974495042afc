package routes

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// master is the LP that picks tours.
//
// Its rows are: each request once; each kind's drivers; the unassigned weight;
// then the rules. Its columns are three for each request, then the tours. Of
// the three, one leaves the request unassigned, and two are slacks whose costs
// hold its dual within a box.
//
// The first failure of HiGHS sticks, and solve returns it.
type master struct {
	lp  *highs.Solver
	err error
	n   int

	kinds   int
	rules   []*rule
	columns []*column
	known   map[uint64]bool
	// byRequest lists the rules that name each request.
	byRequest [][]int32

	objective                float64
	values, reduced, rowDual []float64

	entries highs.Sparse
	counts  []float64
}

// The blocks of columns that come before the tours.
const (
	unassignedBlock = iota
	shortBlock
	overBlock
	blocks
)

// chooseSimplex has HiGHS use the primal method after new columns, and the dual
// after new rows.
const chooseSimplex = 0

// newMaster sets up the rows. A unit of unassigned weight costs price, and at
// most limit of it is allowed.
func newMaster(lib *highs.Library, p *pricer, price, limit float64) *master {
	m := &master{lp: lib.NewSolver(), n: p.n, kinds: len(p.kinds), known: map[uint64]bool{}, byRequest: make([][]int32, p.n)}
	m.try(m.lp.SetOptions(highs.Options{"presolve": "off", "simplex_strategy": chooseSimplex, "simplex_scale_strategy": 0}))

	lower, upper := slices.Repeat([]float64{1}, m.n), slices.Repeat([]float64{1}, m.n)
	for _, k := range p.kinds {
		lower, upper = append(lower, -inf), append(upper, float64(len(k.drivers)))
	}
	m.try(m.lp.AddRows(append(lower, -inf), append(upper, limit), highs.Sparse{}))

	costs := make([]float64, blocks*m.n)
	for block := range blocks {
		for j, r := range p.Requests {
			m.entries.Begin()
			switch block {
			case unassignedBlock:
				costs[j] = price * r.Weight
				m.entries.Add(int32(j), 1)
				m.entries.Add(int32(m.n+m.kinds), r.Weight)
			case shortBlock:
				m.entries.Add(int32(j), 1)
			case overBlock:
				m.entries.Add(int32(j), -1)
			}
		}
	}
	m.addColumns(costs)
	return m
}

func (m *master) try(err error) { m.err = cmp.Or(m.err, err) }

func (m *master) firstRule() int { return m.n + m.kinds + 1 }
func (m *master) firstTour() int { return blocks * m.n }

func (m *master) addColumns(costs []float64) {
	if len(costs) > 0 {
		m.try(m.lp.AddCols(costs, make([]float64, len(costs)), slices.Repeat([]float64{inf}, len(costs)), m.entries))
	}
}

// add adds the columns that are new.
func (m *master) add(columns []*column) {
	m.entries.Reset()
	m.counts = filled(m.counts, m.firstRule()+len(m.rules), 0)
	var costs []float64
	var rows []int32
	for _, c := range columns {
		if m.known[c.key] {
			continue
		}
		m.known[c.key], m.columns, costs = true, append(m.columns, c), append(costs, c.cost)
		rows = rows[:0]
		for _, v := range c.tour {
			rows = append(rows, v.Request)
			for _, k := range m.byRequest[v.Request] {
				rows = append(rows, int32(m.firstRule())+k)
			}
		}
		for _, row := range rows {
			m.counts[row]++
		}
		m.entries.Begin()
		m.entries.Add(int32(m.n+c.kind), 1)
		for _, row := range rows {
			entry := m.counts[row]
			if k := int(row) - m.firstRule(); k >= 0 {
				entry = m.rules[k].entryFor(int(entry))
			}
			if m.counts[row] = 0; entry != 0 {
				m.entries.Add(row, entry)
			}
		}
	}
	m.addColumns(costs)
}

// box holds each request's dual within width of its centre.
func (m *master) box(centre, width []float64) {
	costs := make([]float64, 2*m.n)
	for j := range m.n {
		costs[j], costs[m.n+j] = centre[j]+width[j], width[j]-centre[j]
	}
	m.try(m.lp.SetCostsFrom(shortBlock*m.n, costs))
}

// allowUnassigned bounds the unassigned share of each request.
func (m *master) allowUnassigned(lower, upper []float64) {
	m.try(m.lp.SetColBoundsFrom(unassignedBlock*m.n, lower, upper))
}

func (m *master) addRules(rules ...*rule) {
	if len(rules) == 0 {
		return
	}
	m.entries.Reset()
	var limits []float64
	for _, r := range rules {
		m.entries.Begin()
		for at, c := range m.columns {
			if entry := r.entry(c.tour); entry != 0 {
				m.entries.Add(int32(m.firstTour()+at), entry)
			}
		}
		limits = append(limits, r.limit)
	}
	m.try(m.lp.AddRows(slices.Repeat([]float64{-inf}, len(rules)), limits, m.entries))
	m.rules = append(m.rules, rules...)
	m.indexRules()
}

func (m *master) dropRules(drop func(*rule) bool) {
	var rows []int32
	for k, r := range m.rules {
		if drop(r) {
			rows = append(rows, int32(m.firstRule()+k))
		}
	}
	if rows != nil {
		m.try(m.lp.DeleteRows(rows))
		m.rules = slices.DeleteFunc(m.rules, drop)
		m.indexRules()
	}
}

func (m *master) indexRules() {
	for j := range m.byRequest {
		m.byRequest[j] = m.byRequest[j][:0]
	}
	for k, r := range m.rules {
		for _, j := range r.members {
			m.byRequest[j] = append(m.byRequest[j], int32(k))
		}
	}
}

// ban holds columns at 0. Deleting them at once could lose the basis.
func (m *master) ban(unwanted func(*column) bool) {
	var set []int32
	for at, c := range m.columns {
		if !c.banned && unwanted(c) {
			c.banned, set = true, append(set, int32(m.firstTour()+at))
		}
	}
	if zeros := make([]float64, len(set)); set != nil {
		m.try(m.lp.SetColBounds(set, zeros, zeros))
	}
}

// trim deletes the least promising columns, by the last solve, once there are
// more than most.
func (m *master) trim(most int) {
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
	if m.columns = kept; set != nil {
		m.try(m.lp.DeleteCols(set))
	}
}

func (m *master) solve(ctx context.Context) error {
	if m.err != nil {
		return m.err
	}
	if deadline, ok := ctx.Deadline(); ok {
		m.lp.SetTimeLimit(time.Until(deadline))
	}
	status, err := m.lp.Run()
	if status == highs.TimeLimit {
		<-ctx.Done()
		return ctx.Err()
	}
	if err != nil || status != highs.Optimal {
		// The slacks make every LP feasible, so this is numerical trouble.
		m.try(m.lp.ClearSolver())
		status, err = m.lp.Run()
	}
	if m.try(err); status != highs.Optimal {
		m.try(fmt.Errorf("the master LP ended as %v", status))
	}
	columns := m.firstTour() + len(m.columns)
	m.values, m.reduced = filled(m.values, columns, 0), filled(m.reduced, columns, 0)
	m.rowDual = filled(m.rowDual, m.firstRule()+len(m.rules), 0)
	m.try(m.lp.Solution(m.values, m.reduced, nil, m.rowDual))
	m.objective = m.lp.Objective()
	return m.err
}

// duals returns the last solve's duals, with their signs made exact.
func (m *master) duals() *duals {
	d := &duals{request: slices.Clone(m.rowDual[:m.n]), unassigned: min(0, m.rowDual[m.n+m.kinds])}
	for _, dual := range m.rowDual[m.n:][:m.kinds] {
		d.kind = append(d.kind, min(0, dual))
	}
	for k, dual := range m.rowDual[m.firstRule():] {
		if dual < -1e-10 && len(d.rules) < maxRules {
			d.rules, d.penalty = append(d.rules, m.rules[k]), append(d.penalty, -dual)
		}
	}
	return d
}

// slack returns how much request j leans on its box in the last solve.
func (m *master) slack(j int) float64 { return m.values[shortBlock*m.n+j] + m.values[overBlock*m.n+j] }

// leaning reports whether the last solve uses any slack.
func (m *master) leaning() bool {
	return slices.Max(m.values[shortBlock*m.n:m.firstTour()]) > whole
}

// share is a column with its value in the last solve.
type share struct {
	*column
	value float64
}

// whole is how near to a whole number a value must be to count as one.
const whole = 1e-6

// support lists the columns that the last solve uses.
func (m *master) support() []share {
	var shares []share
	for at, value := range m.values[m.firstTour():] {
		if value > whole {
			shares = append(shares, share{m.columns[at], value})
		}
	}
	return shares
}
