package mip

import "slices"

// rule2Time: z_t − z_s ≥ c_e if an arc e from s to t is driven. One row serves all
// arcs of the pair. If none is driven, the row says only what the windows do:
// z_t − z_s ≥ r_t − d_s.
//
// The row is lifted by the direct arc from t to s. After that arc the pickup at s
// is made as early as it can be, at the later of r_s and z_t + c_ts.
func (m *working) rule2Time() {
	m.pairs(func(s, t int32, arcs []int32) {
		tail := &m.window[s]
		head := &m.window[t]
		undriven := head.earliestPickup - tail.latestPickup
		if !slices.ContainsFunc(arcs, func(e int32) bool { return m.time[e] > undriven }) {
			return
		}
		m.term(1, m.z[t])
		m.term(-1, m.z[s])
		for _, e := range arcs {
			m.term(-max(0, m.time[e]-undriven), e)
		}
		if reverse, ok := m.find(arc{kind: direct, from: t, to: s}); ok {
			reversed := min(-m.time[reverse], head.earliestPickup-tail.earliestPickup)
			m.term(-max(0, reversed-undriven), reverse)
		}
		m.atLeast(undriven, m.name("rule2_time", s, t))
	})
}
