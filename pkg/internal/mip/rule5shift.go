package mip

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// rule5Shift keeps each tour within its driver's hours and shift limit. In place of
// the published τ, H_j is the time by which j's tour must end. The leaving arc caps
// it, from the vehicle's type and the time of the first pickup. A later first pickup
// stands for a later start. H never rises along the tour, so no other arc needs to
// know its driver. Where no limit can bind, there is no H.
func (m *working) rule5Shift() {
	end := m.tourEnd()
	soonest := math.Inf(1) // the soonest that any driver's limit falls
	for _, vehicle := range m.vehicles {
		soonest = min(soonest, vehicle.Until, vehicle.earliest+vehicle.MaxShift)
	}
	if soonest >= end {
		return
	}
	h := m.noColumns()
	for j, win := range m.possibleNodes {
		lower := max(soonest, win.earliestArrival)
		upper := lower
		for _, vehicle := range m.vehicles {
			upper = max(upper, min(end, vehicle.Until, win.latestPickup-win.minutesOut+vehicle.MaxShift))
		}
		h[j] = m.addColumn(m.name("H", j), lower, upper, highs.Continuous)
		m.rule5Limit(j, h[j])
		m.capAtStart(j, h[j], func(vehicle *vehicleType) float64 { return vehicle.Until }, "rule5_hours")
		m.rule5Start(j, h[j])
	}
	m.neverRises(h, "rule5_shift")
	m.impliedReturns(h)
	m.fillWhereServed(h, func(pick *pickup) float64 {
		return min(pick.vehicle.Until, pick.start+pick.vehicle.MaxShift)
	})
}

// rule5Limit: C_j ≤ H_j, with time to drive on to the driver's end if the tour
// ends after j.
func (m *working) rule5Limit(j, h int32) {
	m.term(1, m.c[j])
	m.term(-1, h)
	for _, e := range m.ofKind(returning, m.out[j]) {
		m.term(m.lastLegOf(e).minutes, e)
	}
	m.atMost(0, m.name("rule5_limit", j))
}

// lastLegOf returns the part of a returning arc that follows its lab.
func (m *working) lastLegOf(e int32) leg {
	a := m.arcs[e]
	return m.lastLeg(int(a.lab), m.ends[a.end])
}

// rule5Start: if a driver begins at j, H_j is at most z_j − c_0j + their shift
// limit.
func (m *working) rule5Start(j, h int32) {
	undriven := m.ColUpper[h] - m.window[j].earliestPickup
	m.term(1, h)
	m.term(-1, m.z[j])
	for _, e := range m.ofKind(leaving, m.in[j]) {
		shiftLeft := m.vehicles[m.arcs[e].vehicle].MaxShift - m.time[e]
		m.term(max(0, undriven-shiftLeft), e)
	}
	m.atMost(undriven, m.name("rule5_start", j))
}
