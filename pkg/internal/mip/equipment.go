package mip

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// ruleAbilities: ability_j can be 1 only in the tour of a vehicle that has the
// ability. At a request that needs it, the column's bounds fix it at 1.
func (m *working) ruleAbilities() {
	for bit := range int32(32) {
		ability := uint32(1) << bit
		needed := m.anyRequest(func(r model.Request) bool { return r.Needs&ability != 0 })
		lacked := m.anyVehicle(func(vehicle *vehicleType) bool { return vehicle.Abilities&ability == 0 })
		if needed && lacked {
			has := func(vehicle *vehicleType) float64 { return oneIf(vehicle.Abilities&ability != 0) }
			m.addVehicleColumns(numbered("ability", "a", bit), has)
		}
	}
}

// ruleCapacity: load_t ≥ load_s + size_t on a direct arc, as in the
// Miller-Tucker-Zemlin rows, and load_j ≤ capacity_j, that of j's vehicle.
func (m *working) ruleCapacity() {
	if !m.anyVehicle(func(vehicle *vehicleType) bool { return !math.IsInf(vehicle.Capacity, 1) }) {
		return
	}
	totalLoad := 0.0
	for j := range m.possibleNodes {
		totalLoad += m.nodes[j].Load
	}
	// An unlimited capacity counts as the total load, which keeps each big-M finite.
	capacityOf := func(vehicle *vehicleType) float64 { return min(vehicle.Capacity, totalLoad) }
	capacity := m.addVehicleColumns("capacity", capacityOf)

	load := m.noColumns()
	for j := range m.possibleNodes {
		most := m.ColUpper[capacity[j]]
		load[j] = m.addColumn(m.name("load", j), min(m.nodes[j].Load, most), most, highs.Continuous)
		m.term(1, load[j])
		m.term(-1, capacity[j])
		m.atMost(0, m.name("load_limit", j))
	}
	for _, e := range m.allOfKind(direct) {
		s := m.arcs[e].from
		t := m.arcs[e].to
		undriven := m.ColUpper[load[s]] - m.ColLower[load[t]]
		m.term(1, load[s])
		m.term(-1, load[t])
		m.term(undriven+m.nodes[t].Load, e)
		m.atMost(undriven, m.name("load_trip", s, t))
	}
	m.fillWhereServed(load, func(pick *pickup) float64 { return pick.cargo.Load })
}
