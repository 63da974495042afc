package mip

import "slices"

// impliedTimes bounds each node's times by what its arc in and its arc out imply.
// These rows have no big-M, and give the LP most of its strength. They also keep
// the start of a driver's hours, and the labs' opening and closing.
func (m *working) impliedTimes() {
	for j, v := range m.possible {
		m.term(1, m.z[j])
		for _, e := range m.in[j] {
			m.term(-max(0, m.spans[e].headAt-v.r), e)
		}
		m.atLeast(v.r, m.name("implied_earliest", j))

		m.term(1, m.z[j])
		for _, e := range m.out[j] {
			m.term(max(0, v.d-m.spans[e].tailBy), e)
		}
		m.atMost(v.d, m.name("implied_latest", j))

		m.term(1, m.c[j])
		for _, e := range m.out[j] {
			m.term(-max(0, m.spans[e].tailHome-v.first), e)
		}
		m.atLeast(v.first, m.name("implied_arrival", j))
	}
}

// impliedWorkload: the arcs driven take no longer, in all, than the drivers who
// set out can work.
func (m *working) impliedWorkload() {
	end := m.tourEnd()
	for e, a := range m.arcs {
		minutes := m.time[e]
		if a.kind == leaving {
			k := &m.vehicles[a.vehicle]
			minutes -= min(k.MaxShift, min(k.Until, end)-k.from)
		}
		m.term(minutes, int32(e))
	}
	m.atMost(0, "implied_workload")
}

// impliedReturns: for a time T, the tours that must end by T, given how they
// begin, are no more than the returns that can be made by T. Without these rows
// the LP all but ignores the shift limit. h holds the columns H_j.
func (m *working) impliedReturns(h []int32) {
	const mostRows = 64
	endsBy := func(e int32) float64 {
		a := m.arcs[e]
		k := &m.vehicles[a.vehicle]
		return min(m.ColUpper[h[a.to]], k.Until, m.of[a.to].d-m.time[e]+k.MaxShift)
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
	for at := 0; at < len(limits); at += 1 + len(limits)/mostRows {
		for _, e := range depotArcs {
			switch kind := m.arcs[e].kind; {
			case kind == leaving && endsBy(e) <= limits[at]:
				m.term(1, e)
			case kind == returning && m.spans[e].tailHome+m.lastLegOf(e).minutes <= limits[at]+margin:
				m.term(-1, e)
			}
		}
		m.atMost(0, numbered("implied_returns", "t", int32(at)))
	}
}
