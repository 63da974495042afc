package mip

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// rule5Shift keeps each tour within its driver's hours and shift limit. In place
// of the published τ, H_j is the time by which j's tour must end. The arc out of
// the lab sets it, from the driver's kind and the first pickup, which may be put
// off; it never rises along the tour; and C_j ≤ H_j. So no other arc needs to
// know its driver. Where no limit can bind, there is no H.
func (m *working) rule5Shift() {
	end, soonest := m.end(), math.Inf(1) // the soonest that any driver's limit falls
	for _, k := range m.shifts {
		soonest = min(soonest, k.Until, k.From+k.MaxShift)
	}
	if soonest >= end {
		return
	}
	for j, v := range m.requests {
		lower, upper := max(soonest, v.first), 0.0
		for _, k := range m.shifts {
			upper = max(upper, min(end, k.Until, v.d-v.out+k.MaxShift))
		}
		m.h[j] = m.column(m.name("H", j), lower, max(lower, upper), highs.Continuous)
		m.term(1, m.c[j])
		m.term(-1, m.h[j])
		m.atMost(0, m.name("rule5_limit", j))
		m.rule5Start(j)
	}
	m.pairs(func(s, t int32, arcs []int32) {
		bigM := max(0, m.ColUpper[m.h[t]]-m.ColLower[m.h[s]])
		m.term(1, m.h[t])
		m.term(-1, m.h[s])
		for _, e := range arcs {
			m.term(bigM, e)
		}
		m.atMost(bigM, m.name("rule5_shift", s, t))
	})
	m.impliedReturns()
}

// rule5Start: if a driver begins at j, H_j is at most the end of their hours,
// and at most z_j − c_0j + their shift limit.
func (m *working) rule5Start(j int32) {
	latest := m.ColUpper[m.h[j]]
	m.term(1, m.h[j])
	for _, e := range m.in[j] {
		if a := m.arcs[e]; a.kind == leaving {
			m.term(max(0, latest-m.shifts[a.drivers].Until), e)
		}
	}
	m.atMost(latest, m.name("rule5_hours", j))

	free := latest - m.of[j].r
	m.term(1, m.h[j])
	m.term(-1, m.z[j])
	for _, e := range m.in[j] {
		if a := m.arcs[e]; a.kind == leaving {
			m.term(max(0, free-(m.shifts[a.drivers].MaxShift-m.time[e])), e)
		}
	}
	m.atMost(free, m.name("rule5_start", j))
}
