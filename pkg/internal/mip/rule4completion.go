package mip

// rule4Completion: C_j − z_j is at least the shortest ride to a lab that begins with
// the arc out of j. Where j ends a trip, that ride is exactly c_j0.
func (m *working) rule4Completion() {
	for j, win := range m.possibleNodes {
		m.term(1, m.c[j])
		m.term(-1, m.z[j])
		for _, e := range m.out[j] {
			m.term(-max(0, m.leastRide(e)-win.minutesBack), e)
		}
		m.atLeast(win.minutesBack, m.name("rule4_completion", j))
	}
}

// leastRide is the least time from the pickup at an arc's tail to a lab.
func (m *working) leastRide(e int32) float64 {
	a := m.arcs[e]
	if a.endsTrip() {
		return m.deliveryLeg(a.from, int(a.lab)).minutes
	}
	tail := &m.window[a.from]
	head := &m.window[a.to]
	return max(m.time[e], head.earliestPickup-tail.latestPickup) + head.minutesBack
}
