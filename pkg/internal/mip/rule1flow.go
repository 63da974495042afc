package mip

// rule1Flow: no more tours begin than there are drivers of their type. Each node has
// one arc in and one out, or is unassigned. No more weight is unassigned than allowed.
func (m *working) rule1Flow() {
	leave := make([][]int32, len(m.vehicles))
	for _, e := range m.allOfKind(leaving) {
		k := m.arcs[e].vehicle
		leave[k] = append(leave[k], e)
	}
	for k, vehicle := range m.vehicles {
		m.terms(1, leave[k])
		m.atMost(float64(len(vehicle.drivers)), numbered("rule1_drivers", "k", int32(k)))
	}
	for j := range m.possibleNodes {
		m.oneArcOrUnassigned(j, m.in[j], "rule1_in")
		m.oneArcOrUnassigned(j, m.out[j], "rule1_out")
	}
	for j := range m.possibleNodes {
		if m.u[j] != noColumn {
			m.term(m.nodes[j].request.Weight, m.u[j])
		}
	}
	m.atMost(m.spareWeight, "rule1_unassigned")
}

func (m *working) oneArcOrUnassigned(j int32, arcs []int32, label string) {
	m.terms(1, arcs)
	if m.u[j] != noColumn {
		m.term(1, m.u[j])
	}
	m.equal(1, m.name(label, j))
}
