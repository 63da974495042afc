package mip

// rule3SameTrip: C_s ≥ C_t if a direct arc joins s and t, in either direction, since
// the two then reach a lab together. This takes the place of the published y.
func (m *working) rule3SameTrip() {
	for _, e := range m.allOfKind(direct) {
		a := m.arcs[e]
		bigM := max(0, m.window[a.to].latestArrival-m.window[a.from].earliestArrival)
		m.term(1, m.c[a.to])
		m.term(-1, m.c[a.from])
		m.term(bigM, e)
		if reverse, ok := m.find(arc{kind: direct, from: a.to, to: a.from}); ok {
			m.term(bigM, reverse)
		}
		m.atMost(bigM, m.name("rule3_same_trip", a.from, a.to))
	}
}
