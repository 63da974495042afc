package mip

import (
	"errors"
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// ErrNotAllServed says that the published form has no solution.
var ErrNotAllServed = errors.New("the published form must serve every request, and no plan does; use the working form")

// onlyLab is the number, and the place, of the published form's lab.
const onlyLab = 0

// fromLab is c_0j, and toLab is c_j0.
func (params *parameters) fromLab(j int32) float64 { return params.outwardLeg(onlyLab, j).minutes }
func (params *parameters) toLab(j int32) float64   { return params.deliveryLeg(j, onlyLab).minutes }

// published is the model of Rocha, Otto and Goerigk (arXiv 2408.09998), with
// nothing added and no arc left out. The paper minimises Σ C_j. Here a constant
// is taken off and the requests' common rate is applied, so that the objective is
// the plan's.
type published struct {
	builder
	*graph
	*parameters
	// n is the number of requests.
	n int32
	// vehicle is the type of every driver.
	vehicle vehicleType
	// r and d are the earliest and the latest pickup of each request, tightened.
	r, d []float64
	// These are columns, with the paper's letters. z_j is the pickup time, τ_j the
	// time into the shift at j, and C_j the arrival at the lab. y[i][j] says that j
	// is aboard when the driver leaves i.
	z, tau, c []int32
	y         [][]int32
}

// buildPublished states a problem that CheckPublished has passed.
func buildPublished(params *parameters, labels []string, memory int64) (*formulation, error) {
	n := float64(len(params.nodes))
	entries := 3*n*n*n + 23*n*n // Rule 3 makes the cubic term.
	if !fits(entries, memory) {
		return nil, &TooLargeError{Form: Published, Requests: len(params.nodes), Limit: memory}
	}
	m := &published{
		builder:    builder{labels: labels},
		graph:      newGraph(len(params.nodes)),
		parameters: params,
		n:          int32(len(params.nodes)),
	}
	if len(params.vehicles) > 0 {
		m.vehicle = params.vehicles[0]
	}
	if !m.tightenWindows() {
		return nil, ErrNotAllServed
	}
	m.addArcs()
	m.addColumns()
	m.rule1Flow()
	m.rule2Time()
	m.rule3Aboard()
	m.rule4Completion()
	m.rule5Shift()
	return &formulation{Model: &m.Model, graph: m.graph, parameters: params, fill: m.fill}, nil
}

// tightenWindows sets r_j ≥ c_0j and d_j ≤ closes − c_j0, and reports whether
// each request can be served.
func (m *published) tightenWindows() bool {
	horizon := m.horizon()
	for j := range m.n {
		request := &m.nodes[j]
		r := max(request.ready, m.vehicle.earliest+m.fromLab(j))
		d := min(request.due, min(request.Deadline, horizon)-m.toLab(j))
		if r > d+model.Slack || len(m.vehicles) == 0 {
			return false
		}
		m.r = append(m.r, r)
		m.d = append(m.d, max(r, d))
	}
	return true
}

func (m *published) addArcs() {
	for s := range m.n {
		m.add(arc{kind: leaving, from: depot, to: s}, m.fromLab(s))
		m.add(arc{kind: returning, from: s, to: depot}, m.toLab(s))
		for t := range m.n {
			if s != t {
				m.add(arc{kind: direct, from: s, to: t}, m.directLeg(s, t).minutes)
				m.add(arc{kind: replenishment, from: s, to: t}, m.toLab(s)+m.fromLab(t))
			}
		}
	}
}

func (m *published) addColumns() {
	m.addArcColumns(m.parameters, m.graph)
	inf := math.Inf(1)
	m.y = make([][]int32, m.n)
	for j := range m.n {
		m.z = append(m.z, m.addColumn(m.name("z", j), m.r[j], m.d[j], highs.Continuous))
		m.tau = append(m.tau, m.addColumn(m.name("tau", j), 0, inf, highs.Continuous))
		m.c = append(m.c, m.addColumn(m.name("C", j), 0, inf, highs.Continuous))
		for k := range m.n {
			m.y[j] = append(m.y[j], m.addColumn(m.name("y", j, k), 0, 1, highs.Integer))
		}
		m.Cost[m.c[j]] = m.nodes[j].Rate
		m.Offset += m.nodes[j].constant
	}
}

// rule1Flow: at most K arcs leave the lab and as many return. Each request has
// one arc in and one out.
func (m *published) rule1Flow() {
	m.terms(1, m.allOfKind(leaving))
	m.atMost(float64(len(m.problem.Drivers)), "rule1_drivers")
	m.terms(1, m.allOfKind(leaving))
	m.terms(-1, m.allOfKind(returning))
	m.equal(0, "rule1_return")
	for j := range m.n {
		m.terms(1, m.in[j])
		m.equal(1, m.name("rule1_in", j))
		m.terms(1, m.out[j])
		m.equal(1, m.name("rule1_out", j))
	}
}

// rule2Time: z_s + c_e ≤ z_t + M(1 − x_e), with M = max(0, d_s + c_e − r_t).
func (m *published) rule2Time() {
	m.pairs(func(s, t int32, arcs []int32) {
		for _, e := range arcs {
			bigM := max(0, m.d[s]+m.time[e]-m.r[t])
			m.term(1, m.z[s])
			m.term(-1, m.z[t])
			m.term(bigM, e)
			m.atMost(bigM-m.time[e], m.arcName(m.parameters, "rule2_time", m.arcs[e]))
		}
	})
}

// rule3Aboard: y_jj = 1, and y_sj ≤ y_tj + (1 − x_e) on direct arcs for j ≠ t.
func (m *published) rule3Aboard() {
	for j := range m.n {
		m.term(1, m.y[j][j])
		m.equal(1, m.name("rule3_own", j))
	}
	for e, a := range m.arcs {
		for j := range m.n {
			if a.kind == direct && j != a.to {
				m.term(1, m.y[a.from][j])
				m.term(-1, m.y[a.to][j])
				m.term(1, int32(e))
				m.atMost(1, m.name("rule3_aboard", a.from, a.to, j))
			}
		}
	}
}

// rule4Completion: z_i + c_i0 ≤ C_j + (d_i + c_i0)(1 − y_ij).
func (m *published) rule4Completion() {
	for i := range m.n {
		for j := range m.n {
			m.term(1, m.z[i])
			m.term(-1, m.c[j])
			m.term(m.d[i]+m.toLab(i), m.y[i][j])
			m.atMost(m.d[i], m.name("rule4_completion", i, j))
		}
	}
}

// rule5Shift: τ_j ≥ c_0j; τ_j + c_j0 ≤ the shift limit, if there is one; and
// τ_s + z_t − z_s ≤ τ_t + (d_t − c_0t)(1 − x_e).
func (m *published) rule5Shift() {
	for j := range m.n {
		m.term(1, m.tau[j])
		m.atLeast(m.fromLab(j), m.name("rule5_out", j))
		if !math.IsInf(m.vehicle.MaxShift, 1) {
			m.term(1, m.tau[j])
			m.atMost(m.vehicle.MaxShift-m.toLab(j), m.name("rule5_limit", j))
		}
	}
	m.pairs(func(s, t int32, arcs []int32) {
		for _, e := range arcs {
			bigM := m.d[t] - m.fromLab(t)
			m.term(1, m.tau[s])
			m.term(1, m.z[t])
			m.term(-1, m.z[s])
			m.term(-1, m.tau[t])
			m.term(bigM, e)
			m.atMost(bigM, m.arcName(m.parameters, "rule5_shift", m.arcs[e]))
		}
	})
}

func (m *published) fill(values []float64, pickups []pickup) {
	for j, pick := range pickups {
		values[m.z[j]] = pick.at
		values[m.tau[j]] = pick.at - pick.start
		values[m.c[j]] = pick.delivered
		for _, carried := range pick.aboard {
			values[m.y[j][carried]] = 1
		}
	}
}
