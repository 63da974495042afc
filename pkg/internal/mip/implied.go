package mip

import "slices"

// impliedTimes bounds each node's times by what its arc in and its arc out imply.
// These rows have no big-M, and give the LP most of its strength. They also keep
// the start of a driver's hours, and the labs' opening and closing.
func (m *working) impliedTimes() {
	for j, win := range m.possibleNodes {
		m.term(1, m.z[j])
		for _, e := range m.in[j] {
			m.term(-max(0, m.bounds[e].earliestHeadPickup-win.earliestPickup), e)
		}
		m.atLeast(win.earliestPickup, m.name("implied_earliest", j))

		m.term(1, m.z[j])
		for _, e := range m.out[j] {
			m.term(max(0, win.latestPickup-m.bounds[e].latestTailPickup), e)
		}
		m.atMost(win.latestPickup, m.name("implied_latest", j))

		m.term(1, m.c[j])
		for _, e := range m.out[j] {
			m.term(-max(0, m.bounds[e].earliestTailArrival-win.earliestArrival), e)
		}
		m.atLeast(win.earliestArrival, m.name("implied_arrival", j))
	}
}

// impliedWorkload: the arcs driven take no longer, in all, than the drivers who
// set out can work.
func (m *working) impliedWorkload() {
	end := m.tourEnd()
	for e, a := range m.arcs {
		minutes := m.time[e]
		if a.kind == leaving {
			vehicle := &m.vehicles[a.vehicle]
			minutes -= min(vehicle.MaxShift, min(vehicle.Until, end)-vehicle.earliest)
		}
		m.term(minutes, int32(e))
	}
	m.atMost(0, "implied_workload")
}

// impliedReturns: for a time T, count the leaving arcs whose tours must end by T. At
// least as many returning arcs must be driven that can end by T. Without these rows
// the LP all but ignores the shift limit. h holds the columns H_j.
func (m *working) impliedReturns(h []int32) {
	const mostRows = 64
	endsBy := func(e int32) float64 {
		a := m.arcs[e]
		vehicle := &m.vehicles[a.vehicle]
		return min(m.ColUpper[h[a.to]], vehicle.Until, m.window[a.to].latestPickup-m.time[e]+vehicle.MaxShift)
	}
	var depotArcs []int32
	var limits []float64
	for e, a := range m.arcs {
		if a.kind == leaving {
			limits = append(limits, endsBy(int32(e)))
		}
		if !a.joinsNodes() {
			depotArcs = append(depotArcs, int32(e))
		}
	}
	slices.Sort(limits)
	limits = slices.Compact(limits)
	step := 1 + len(limits)/mostRows
	for at := 0; at < len(limits); at += step {
		for _, e := range depotArcs {
			kind := m.arcs[e].kind
			switch {
			case kind == leaving && endsBy(e) <= limits[at]:
				m.term(1, e)
			case kind == returning && m.bounds[e].earliestTailArrival+m.lastLegOf(e).minutes <= limits[at]+margin:
				m.term(-1, e)
			}
		}
		m.atMost(0, numbered("implied_returns", "t", int32(at)))
	}
}
