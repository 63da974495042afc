package mip

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// addVehicleColumns adds a column for each node, which is at most some value of the
// vehicle that serves the node, such as its capacity. The leaving arc caps the column
// at a tour's first node, and it never rises along the tour. So no other arc needs to
// know its vehicle. The rows are named label_start and label_tour.
func (m *working) addVehicleColumns(label string, value func(vehicle *vehicleType) float64) []int32 {
	columns := m.noColumns()
	for j := range m.possibleNodes {
		lower, upper := m.rangeOverVehicles(j, value)
		columns[j] = m.addColumn(m.name(label, j), lower, upper, highs.Continuous)
		m.capAtStart(j, columns[j], value, label+"_start")
	}
	m.neverRises(columns, label+"_tour")
	m.fills = append(m.fills, func(values []float64, pickups []pickup) {
		for j := range m.possibleNodes {
			values[columns[j]] = m.ColUpper[columns[j]]
			if pickups[j].served {
				values[columns[j]] = value(pickups[j].vehicle)
			}
		}
	})
	return columns
}

// rangeOverVehicles returns the least and the greatest value among the vehicles that
// may serve a node.
func (m *working) rangeOverVehicles(j int32, value func(vehicle *vehicleType) float64) (least, most float64) {
	least = math.Inf(1)
	most = math.Inf(-1)
	for k := range m.vehicles {
		vehicle := &m.vehicles[k]
		if m.takes(vehicle, j) {
			least = min(least, value(vehicle))
			most = max(most, value(vehicle))
		}
	}
	return least, most
}

// capAtStart: if a tour begins at j, a column is at most a value of its vehicle.
func (m *working) capAtStart(j, column int32, value func(vehicle *vehicleType) float64, label string) {
	upper := m.ColUpper[column]
	m.term(1, column)
	for _, e := range m.ofKind(leaving, m.in[j]) {
		m.term(max(0, upper-value(&m.vehicles[m.arcs[e].vehicle])), e)
	}
	m.atMost(upper, m.name(label, j))
}

// neverRises: a family of columns never rises along a tour.
func (m *working) neverRises(columns []int32, label string) {
	m.pairs(func(s, t int32, arcs []int32) {
		m.atMostIfDriven(columns[t], columns[s], arcs, m.name(label, s, t))
	})
}

// atMostIfDriven: column a is at most column b if one of some arcs is driven.
func (m *working) atMostIfDriven(a, b int32, arcs []int32, name string) {
	bigM := max(0, m.ColUpper[a]-m.ColLower[b])
	m.term(1, a)
	m.term(-1, b)
	m.terms(bigM, arcs)
	m.atMost(bigM, name)
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
