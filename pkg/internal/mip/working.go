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

// noColumn marks a node that has no column of some family.
const noColumn = -1

// working is the tightened form. It keeps the graph and the numbering of the
// published rules, and states every rule of a problem that Covers passes.
//
// The model is built for a given rank. It must hold each valid solution that
// leaves no more weight unassigned and, in the cost stage, costs no more. It holds
// such a solution with each stop's requests in order of ready time, and driven as
// early as it can be. Every row must be true of all of those solutions, and need
// not be true of any other.
type working struct {
	builder
	*graph
	*windows
	// bounds holds, by arc, what driving it implies.
	bounds []arcBounds
	// spareWeight is the weight that may go unassigned beyond impossibleWeight.
	spareWeight float64
	// excess is the most that a solution may cost beyond windows.leastCost.
	excess float64
	// longestShift and longestGrace are the longest that any driver has.
	longestShift float64
	longestGrace float64

	// These are columns, by node. They have the paper's letters: z_j is the pickup
	// time, and C_j the arrival at a lab. u_j is 1 if j is unassigned.
	z, c, u []int32
	// fills give values to the columns that only some problems have.
	fills []func(values []float64, pickups []pickup)
}

// buildWorking states one stage, for the solutions that are no worse than worst in
// unassigned weight and in cost. That cost may be +Inf, and the unassigned stage
// ignores it.
func buildWorking(
	ctx context.Context, w *windows, goal stage, worst model.Rank, labels []string, memory int64,
) (*formulation, error) {
	m := &working{
		builder:     builder{labels: labels, dropImplied: true},
		graph:       newGraph(len(w.nodes)),
		spareWeight: worst.Unassigned - w.impossibleWeight,
		excess:      math.Inf(1),
	}
	if goal == costStage {
		// A little room keeps each window wider than HiGHS's tolerance.
		const roomMinutes = 0.01
		m.excess = max(0, worst.Cost-w.leastCost(worst.Unassigned)) + roomMinutes*highestRate(w.nodes)
	}
	m.windows = w.narrowedTo(m.excess)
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

// highestRate returns the highest cost of a minute's waiting among the nodes, or 1 if
// that is higher.
func highestRate(nodes []node) float64 {
	rate := 1.0
	for j := range nodes {
		rate = max(rate, nodes[j].Rate)
	}
	return rate
}

func (m *working) checkSize(entries int, memory int64) error {
	if !fits(float64(entries), memory) {
		return &TooLargeError{Form: Working, Requests: len(m.problem.Requests), Limit: memory}
	}
	return nil
}

// noColumns returns noColumn for each node.
func (m *working) noColumns() []int32 { return slices.Repeat([]int32{noColumn}, len(m.nodes)) }

func (m *working) addColumns() {
	m.addArcColumns(m.parameters, m.graph)
	m.z = m.noColumns()
	m.c = m.noColumns()
	m.u = m.noColumns()
	for j, win := range m.possibleNodes {
		m.z[j] = m.addColumn(m.name("z", j), win.earliestPickup, win.latestPickup, highs.Continuous)
		m.c[j] = m.addColumn(m.name("C", j), win.earliestArrival, win.latestArrival, highs.Continuous)
		n := &m.nodes[j]
		if !n.onRoad() && n.request.Weight <= m.spareWeight {
			m.u[j] = m.addColumn(m.name("u", j), 0, 1, highs.Integer)
		}
	}
}

// fillWhereServed says which value a family of columns takes at each node that a
// solution serves. At the other nodes, encode puts the columns at their lower bounds.
func (m *working) fillWhereServed(columns []int32, value func(pick *pickup) float64) {
	m.fills = append(m.fills, func(values []float64, pickups []pickup) {
		for j, column := range columns {
			if column != noColumn && pickups[j].served {
				values[column] = value(&pickups[j])
			}
		}
	})
}

// fill sets every column other than the arcs to its value in a solution.
func (m *working) fill(values []float64, pickups []pickup) {
	for j := range m.possibleNodes {
		if pick := &pickups[j]; pick.served {
			values[m.z[j]] = pick.at
			values[m.c[j]] = pick.delivered
		} else if m.u[j] != noColumn {
			values[m.u[j]] = 1
		}
	}
	for _, fill := range m.fills {
		fill(values, pickups)
	}
}
