package mip

import "github.com/labroute/labroute/pkg/internal/model"

// minimiseUnassigned sets the objective Σ w_j u_j.
func (m *working) minimiseUnassigned() {
	m.Offset = m.impossibleWeight
	for j := range m.possibleNodes {
		if m.u[j] != noColumn {
			m.Cost[m.u[j]] = m.nodes[j].request.Weight
		}
	}
}

// minimiseCost sets the objective to a solution's cost.
func (m *working) minimiseCost() {
	m.priceWaiting()
	m.priceArcs()
	m.priceMoves()
}

// priceWaiting adds Σ rate_j (C_j − ready_j) over the requests that are served. The
// columns of an unassigned request stay at their earliest times, and u_j refunds the
// cost of those.
func (m *working) priceWaiting() {
	for j := range m.possibleNodes {
		m.Cost[m.c[j]] = m.nodes[j].Rate
		m.Offset += m.nodes[j].constant
		if m.u[j] != noColumn {
			m.Cost[m.u[j]] -= m.leastWaiting(j)
		}
	}
}

// priceArcs adds driving and fixed costs. Each driver is charged for what they
// drive with an empty tour, and a leaving arc refunds that.
func (m *working) priceArcs() {
	for _, vehicle := range m.vehicles {
		m.Offset += m.problem.DrivingPrice * vehicle.IdleDriving * float64(len(vehicle.drivers))
	}
	for e, a := range m.arcs {
		m.Cost[e] = m.bounds[e].cost
		if a.kind == leaving {
			m.Cost[e] -= m.problem.DrivingPrice * m.vehicles[a.vehicle].IdleDriving
		}
	}
}

// priceMoves adds the move price × (1 − holder_j) for each request that has a
// holder. holder_j can be 1 only in that driver's tour.
func (m *working) priceMoves() {
	price := m.problem.MovePrice
	if price == 0 {
		return
	}
	holders := map[model.DriverTag][]int32{}
	for j := range m.possibleNodes {
		r := m.nodes[j].request
		if r == nil || r.Holder == model.NoDriver {
			continue
		}
		if holders[r.Holder] == nil {
			label := numbered("holder", "d", int32(r.Holder.Driver()))
			isHolder := func(vehicle *vehicleType) float64 { return oneIf(vehicle.Tag == r.Holder) }
			holders[r.Holder] = m.addVehicleColumns(label, isHolder)
		}
		holder := holders[r.Holder][j]
		m.Offset += price
		m.Cost[holder] = -price
		// An unassigned request is not moved, and must not pay. Usually holder_j can
		// then be 1. Where its bounds forbid that, u_j refunds the price.
		if m.u[j] != noColumn && m.ColUpper[holder] == 0 {
			m.Cost[m.u[j]] -= price
		}
	}
}
