package mip

import "github.com/labroute/labroute/pkg/internal/highs"

// ruleLabs ends each trip at a lab that takes all of its cargo. For each lab that
// refuses some node, takes_j can be 1 only if the lab takes all that is aboard
// after j. It is 0 at a node that the lab refuses, never rises along a direct arc,
// and must be 1 for a trip to end there after j.
func (m *working) ruleLabs() {
	for lab := range m.problem.Labs {
		if !m.refusesAny(lab) {
			continue
		}
		label := numbered("takes", "l", int32(lab))
		takes := m.noColumns()
		for j := range m.possibleNodes {
			takes[j] = m.addColumn(m.name(label, j), 0, oneIf(m.nodes[j].Labs.Has(lab)), highs.Continuous)
			for _, e := range m.out[j] {
				if a := m.arcs[e]; a.endsTrip() && int(a.lab) == lab {
					m.term(1, e)
				}
			}
			m.term(-1, takes[j])
			m.atMost(0, m.name(label+"_deliver", j))
		}
		for _, e := range m.allOfKind(direct) {
			s := m.arcs[e].from
			t := m.arcs[e].to
			m.atMostIfDriven(takes[t], takes[s], []int32{e}, m.name(label+"_trip", s, t))
		}
		m.fillWhereServed(takes, func(pick *pickup) float64 { return oneIf(pick.cargo.Labs.Has(lab)) })
	}
}

func (m *working) refusesAny(lab int) bool {
	for j := range m.possibleNodes {
		if !m.nodes[j].Labs.Has(lab) {
			return true
		}
	}
	return false
}

// ruleGrace: a trip that ends after j has C_j ≤ the lab's closing + grace_j, the
// grace of j's driver. Where all drivers have the same grace, the rows implied_latest
// already keep this rule.
func (m *working) ruleGrace() {
	if !m.anyVehicle(func(vehicle *vehicleType) bool { return vehicle.Grace < m.longestGrace }) {
		return
	}
	grace := m.addVehicleColumns("grace", func(vehicle *vehicleType) float64 { return vehicle.Grace })
	for j, win := range m.possibleNodes {
		m.term(1, m.c[j])
		m.term(-1, grace[j])
		for _, e := range m.out[j] {
			if a := m.arcs[e]; a.endsTrip() {
				m.term(max(0, win.latestArrival-m.problem.Labs[a.lab].Closes), e)
			}
		}
		m.atMost(win.latestArrival, m.name("grace_closing", j))
	}
}
