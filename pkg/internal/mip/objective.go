package mip

import "github.com/labroute/labroute/pkg/internal/model"

// minimiseUnassigned sets the objective Σ w_j u_j.
func (m *working) minimiseUnassigned() {
	m.Offset = m.lost
	for j := range m.possible {
		if m.u[j] != none {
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

// priceWaiting adds Σ rate_j (C_j − ready_j) over the served. An unassigned
// request rests at its earliest times, and u_j refunds those.
func (m *working) priceWaiting() {
	for j := range m.possible {
		m.Cost[m.c[j]] = m.nodes[j].Rate
		m.Offset += m.nodes[j].constant
		if m.u[j] != none {
			m.Cost[m.u[j]] -= m.leastWaiting(j)
		}
	}
}

// priceArcs adds driving and fixed costs. Each driver is charged for what they
// drive with an empty tour, and a leaving arc refunds that.
func (m *working) priceArcs() {
	for _, k := range m.vehicles {
		m.Offset += m.p.DrivingPrice * k.IdleDriving * float64(len(k.drivers))
	}
	for e, a := range m.arcs {
		m.Cost[e] = m.spans[e].cost
		if a.kind == leaving {
			m.Cost[e] -= m.p.DrivingPrice * m.vehicles[a.vehicle].IdleDriving
		}
	}
}

// priceMoves adds the move price × (1 − holder_j) for each request that has a
// holder. holder_j can be 1 only in that driver's tour.
func (m *working) priceMoves() {
	price := m.p.MovePrice
	if price == 0 {
		return
	}
	holders := map[model.DriverTag][]int32{}
	for j := range m.possible {
		r := m.nodes[j].request
		if r == nil || r.Holder == model.NoDriver {
			continue
		}
		if holders[r.Holder] == nil {
			label := numbered("holder", "d", int32(r.Holder.Driver()))
			holders[r.Holder] = m.handOn(label, func(k *vehicleType) float64 { return oneIf(k.Tag == r.Holder) })
		}
		holder := holders[r.Holder][j]
		m.Offset += price
		m.Cost[holder] = -price
		if m.u[j] != none && m.ColUpper[holder] == 0 {
			m.Cost[m.u[j]] -= price // an unassigned request is not moved
		}
	}
}
