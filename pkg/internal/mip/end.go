package mip

// ruleEnds returns each tour to its own driver's end, where there are several.
// end_j can be 1 only in the tour of a driver who ends there, and must be 1 for a
// returning arc to lead there from j.
func (m *working) ruleEnds() {
	if len(m.ends) < 2 {
		return
	}
	for end := range int32(len(m.ends)) {
		label := numbered("end", "e", end)
		endsThere := m.addVehicleColumns(label, func(vehicle *vehicleType) float64 { return oneIf(vehicle.end == end) })
		for j := range m.possibleNodes {
			for _, e := range m.ofKind(returning, m.out[j]) {
				m.term(oneIf(m.arcs[e].end == end), e)
			}
			m.term(-1, endsThere[j])
			m.atMost(0, m.name(label+"_return", j))
		}
		m.impliedEnds(end)
	}
}

// impliedEnds: as many tours return to an end as begin with a driver who ends
// there.
func (m *working) impliedEnds(end int32) {
	for e, a := range m.arcs {
		switch {
		case a.kind == leaving && m.vehicles[a.vehicle].end == end:
			m.term(1, int32(e))
		case a.kind == returning && a.end == end:
			m.term(-1, int32(e))
		}
	}
	m.equal(0, numbered("implied_ends", "e", end))
}
