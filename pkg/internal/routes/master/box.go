package master

import (
	"math"
	"slices"
)

// This file holds the boxstep method of Marsten, Hogan and Blankenship (1975).
// Left alone, the LP's duals swing wildly and most columns are wasted.

// boxGrowth is how much wider the box gets where it holds a dual back.
const boxGrowth = 3

// NewBox holds each request's dual near its centre. The width is relative to the
// size of the dual.
func (m *LP) NewBox(centre []float64, width float64) {
	m.width = make([]float64, len(centre))
	for j := range centre {
		m.width[j] = width * (m.Unit + math.Abs(centre[j])) / 2
	}
	m.idleCost = make([]float64, len(m.Types))
	for k := range m.Types {
		m.idleCost[k] = m.IdleCost(k, m.Goal.price(Cost))
		if m.idleCost[k] == inf {
			m.idleCost[k] = m.Unit * float64(1+len(m.Requests))
		}
	}
	m.MoveBox(centre)
}

// MoveBox gives the box a new centre.
func (m *LP) MoveBox(centre []float64) {
	n := len(centre)
	costs := make([]float64, 2*n)
	for j := range centre {
		costs[j] = centre[j] + m.width[j]
		costs[n+j] = m.width[j] - centre[j]
	}
	m.try(m.solver.SetCostsFrom(m.firstSlack(), append(costs, m.idleCost...)))
}

// WidenBox widens the box wherever the last solve is held back by it. That takes effect
// at the next move.
func (m *LP) WidenBox() {
	slacks := m.values[m.firstSlack():]
	for j := range m.width {
		if slacks[j]+slacks[len(m.width)+j] > Whole {
			m.width[j] *= boxGrowth
		}
	}
	for k := range m.Types {
		if m.idlesOnRoad(k) {
			m.idleCost[k] *= boxGrowth
		}
	}
}

// HeldByBox reports whether the last solve is held back by the box.
func (m *LP) HeldByBox() bool {
	for k := range m.Types {
		if m.idlesOnRoad(k) {
			return true
		}
	}
	slacks := m.values[m.firstSlack():m.firstIdle()]
	return slices.ContainsFunc(slacks, func(slack float64) bool { return slack > Whole })
}

func (m *LP) idlesOnRoad(vehicleType int) bool {
	return m.Types[vehicleType].OnRoad() && m.values[m.firstIdle()+vehicleType] > Whole
}
