package mip

import (
	"context"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// stage is what the working form minimises.
type stage int

const (
	unassignedStage stage = iota + 1
	costStage
)

// none stands for a column or a node that does not exist.
const none = -1

// working is the tightened form. It keeps the graph and the numbering of the
// published rules, and carries every rule of a problem that Covers passes.
//
// It holds each valid solution that ranks no worse than a given one, with its
// stops in order and driven as early as it can be. Every row must be true of
// all of those; it need not be true of any other.
type working struct {
	builder
	*graph
	*windows
	spans []span
	// spare is the weight that may go unassigned beyond what is lost anyway.
	spare float64
	// excess is the most that a solution may cost beyond windows.leastCost.
	excess float64
	// These are the most of any vehicle.
	longestShift, longestGrace float64

	// These are columns, by node: z_j is the pickup, C_j the arrival at a lab, and
	// u_j leaves j unassigned.
	z, c, u []int32
	// fills set the columns that only some problems have.
	fills []func(values []float64, pickups []pickup)
}

// buildWorking states one stage, for solutions that rank no worse than worst.
// Its cost may be +Inf, and is ignored by the unassigned stage.
func buildWorking(
	ctx context.Context, w *windows, goal stage, worst model.Rank, labels []string, memory int64,
) (*formulation, error) {
	m := &working{
		builder: builder{labels: labels, prune: true},
		graph:   newGraph(len(w.nodes)),
		spare:   worst.Unassigned - w.lost,
		excess:  math.Inf(1),
	}
	if goal == costStage {
		// The room keeps windows from closing to the width of HiGHS's tolerance.
		const roomMinutes = 0.01
		m.excess = max(0, worst.Cost-w.leastCost(worst.Unassigned)) + roomMinutes*highestRate(w.nodes)
	}
	m.windows = w.within(m.excess)
	if err := m.addArcs(ctx, memory); err != nil {
		return nil, err
	}
	m.addColumns()
	m.rule1Flow()
	m.rule2Time()
	m.rule2Order()
	m.rule3SameTrip()
	m.rule4Completion()
	m.rule5Shift()
	m.rulePins()
	m.ruleAbilities()
	m.ruleCapacity()
	m.ruleLabs()
	m.ruleGrace()
	m.ruleEnds()
	m.impliedTimes()
	m.impliedWorkload()
	if goal == costStage {
		m.minimiseCost()
	} else {
		m.minimiseUnassigned()
	}
	if err := m.checkSize(len(m.Rows.Index), memory); err != nil {
		return nil, err
	}
	return &formulation{Model: &m.Model, graph: m.graph, parameters: m.parameters, fill: m.fill}, nil
}

// highestRate is at least 1.
func highestRate(nodes []node) float64 {
	rate := 1.0
	for j := range nodes {
		rate = max(rate, nodes[j].Rate)
	}
	return rate
}

func (m *working) checkSize(entries int, memory int64) error {
	if !fits(float64(entries), memory) {
		return &TooLargeError{Form: Working, Requests: len(m.p.Requests), Limit: memory}
	}
	return nil
}

// noColumns returns none for each node.
func (m *working) noColumns() []int32 { return slices.Repeat([]int32{none}, len(m.nodes)) }

func (m *working) addColumns() {
	m.addArcColumns(m.parameters, m.graph)
	m.z = m.noColumns()
	m.c = m.noColumns()
	m.u = m.noColumns()
	for j, v := range m.possible {
		m.z[j] = m.column(m.name("z", j), v.r, v.d, highs.Continuous)
		m.c[j] = m.column(m.name("C", j), v.first, v.last, highs.Continuous)
		if n := &m.nodes[j]; !n.onRoad() && n.request.Weight <= m.spare {
			m.u[j] = m.column(m.name("u", j), 0, 1, highs.Integer)
		}
	}
}

// rule1Flow: no more tours begin than there are drivers of their type. A node has
// one arc in and one out, or is unassigned; and no more weight is unassigned than
// allowed.
func (m *working) rule1Flow() {
	leave := make([][]int32, len(m.vehicles))
	for _, e := range m.allOfKind(leaving) {
		vehicle := m.arcs[e].vehicle
		leave[vehicle] = append(leave[vehicle], e)
	}
	for vehicle, k := range m.vehicles {
		m.terms(1, leave[vehicle])
		m.atMost(float64(len(k.drivers)), numbered("rule1_drivers", "k", int32(vehicle)))
	}
	for j := range m.possible {
		m.oneArcOrUnassigned(j, m.in[j], "rule1_in")
		m.oneArcOrUnassigned(j, m.out[j], "rule1_out")
	}
	for j := range m.possible {
		if m.u[j] != none {
			m.term(m.nodes[j].request.Weight, m.u[j])
		}
	}
	m.atMost(m.spare, "rule1_unassigned")
}

func (m *working) oneArcOrUnassigned(j int32, arcs []int32, label string) {
	m.terms(1, arcs)
	if m.u[j] != none {
		m.term(1, m.u[j])
	}
	m.equal(1, m.name(label, j))
}

// rule2Time: z_t − z_s ≥ c_e if an arc e from s to t is driven, and otherwise
// r_t − d_s, which the windows give. One row serves all arcs of the pair. It is
// lifted by the direct arc from t to s, after which nobody idles at s.
func (m *working) rule2Time() {
	m.pairs(func(s, t int32, arcs []int32) {
		free := m.of[t].r - m.of[s].d
		if !slices.ContainsFunc(arcs, func(e int32) bool { return m.time[e] > free }) {
			return
		}
		m.term(1, m.z[t])
		m.term(-1, m.z[s])
		for _, e := range arcs {
			m.term(-max(0, m.time[e]-free), e)
		}
		if back, ok := m.find(arc{kind: direct, from: t, to: s}); ok {
			m.term(-max(0, min(-m.time[back], m.of[t].r-m.of[s].r)-free), back)
		}
		m.atLeast(free, m.name("rule2_time", s, t))
	})
}

// rule3SameTrip: C_s ≥ C_t if a direct arc joins s and t, either way. This takes
// the place of the published y.
func (m *working) rule3SameTrip() {
	for _, e := range m.allOfKind(direct) {
		a := m.arcs[e]
		bigM := max(0, m.of[a.to].last-m.of[a.from].first)
		m.term(1, m.c[a.to])
		m.term(-1, m.c[a.from])
		m.term(bigM, e)
		if back, ok := m.find(arc{kind: direct, from: a.to, to: a.from}); ok {
			m.term(bigM, back)
		}
		m.atMost(bigM, m.name("rule3_same_trip", a.from, a.to))
	}
}

// rule4Completion: C_j − z_j is at least the ride to a lab that the arc out of j
// allows. Where j ends a trip, that is the exact c_j0.
func (m *working) rule4Completion() {
	for j, v := range m.possible {
		m.term(1, m.c[j])
		m.term(-1, m.z[j])
		for _, e := range m.out[j] {
			m.term(-max(0, m.leastRide(e)-v.back), e)
		}
		m.atLeast(v.back, m.name("rule4_completion", j))
	}
}

// leastRide is the least time from the pickup at an arc's tail to a lab.
func (m *working) leastRide(e int32) float64 {
	a := m.arcs[e]
	if a.endsTrip() {
		return m.deliveryLeg(a.from, int(a.lab)).minutes
	}
	return max(m.time[e], m.of[a.to].r-m.of[a.from].d) + m.of[a.to].back
}

// fillServed has the fill set a family of columns at the nodes that are served.
// At the others, encode raises them to their lower bounds.
func (m *working) fillServed(columns []int32, value func(u *pickup) float64) {
	m.fills = append(m.fills, func(values []float64, pickups []pickup) {
		for j, column := range columns {
			if column != none && pickups[j].served {
				values[column] = value(&pickups[j])
			}
		}
	})
}

func (m *working) fill(values []float64, pickups []pickup) {
	for j := range m.possible {
		if u := &pickups[j]; u.served {
			values[m.z[j]] = u.at
			values[m.c[j]] = u.delivered
		} else if m.u[j] != none {
			values[m.u[j]] = 1
		}
	}
	for _, fill := range m.fills {
		fill(values, pickups)
	}
}
