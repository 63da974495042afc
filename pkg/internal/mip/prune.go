package mip

import (
	"context"
	"math"
)

// span is what driving an arc implies for the nodes at its ends.
type span struct {
	// tailBy is the latest pickup at the tail, and headAt the earliest at the
	// head.
	tailBy, headAt float64
	// tailHome and headHome are their earliest arrivals at a lab.
	tailHome, headHome float64
	// cost is the price of the arc's driving, and on a leaving arc the fixed cost.
	cost float64
}

// entriesPerArc is about how many entries of the working form each arc makes.
const entriesPerArc = 12

// addArcs adds the arcs that some solution within the windows could drive.
func (m *working) addArcs(ctx context.Context, memory int64) error {
	for _, k := range m.vehicles {
		m.longestShift = max(m.longestShift, min(k.MaxShift, k.Until-k.from))
		m.longestGrace = max(m.longestGrace, k.Grace)
	}
	for s := range m.possible {
		m.addLeavingArcs(s)
		m.addReturningArcs(s)
		for t := range m.possible {
			if s != t && !m.nodes[t].onRoad() && m.canShare(s, t, 0) {
				m.addDirectArc(s, t)
				m.addReplenishmentArcs(s, t)
			}
		}
		if err := m.checkSize(entriesPerArc*len(m.arcs), memory); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// canShare reports whether some vehicle takes both nodes, and has room for a load.
func (m *working) canShare(s, t int32, load float64) bool {
	return m.anyVehicle(func(k *vehicleType) bool {
		return m.takes(k, s) && m.takes(k, t) && load <= k.Capacity+margin
	})
}

func (m *working) addLeavingArcs(j int32) {
	v := &m.of[j]
	for vehicle := range int32(len(m.vehicles)) {
		k := &m.vehicles[vehicle]
		if !m.takes(k, j) || k.OnRoad() && k.roadNode != j {
			continue
		}
		way := m.firstLeg(k, j)
		sp := span{headAt: max(v.r, k.from+way.minutes), cost: k.Fixed}
		sp.headHome = v.arrivalAfter(sp.headAt)
		if sp.headHome <= k.Until+margin && way.minutes+v.back <= k.MaxShift+margin {
			m.keep(arc{kind: leaving, from: depot, to: j, vehicle: vehicle}, way, sp)
		}
	}
}

func (m *working) addReturningArcs(j int32) {
	for lab := range m.p.Labs {
		sp, deliverable := m.deliverySpan(j, lab)
		for end, place := range m.ends {
			endsThere := func(k *vehicleType) bool { return k.End == place && m.takes(k, j) }
			if deliverable && m.anyVehicle(endsThere) {
				way := m.deliveryLeg(j, lab).plus(m.lastLeg(lab, place))
				m.keep(arc{kind: returning, from: j, to: depot, lab: int32(lab), end: int32(end)}, way, sp)
			}
		}
	}
}

// deliverySpan is the tail's part of the span of an arc that ends a trip at a
// lab. It reports whether the node's cargo can go straight there.
func (m *working) deliverySpan(j int32, lab int) (span, bool) {
	v := &m.of[j]
	hours := m.p.Labs[lab]
	ride := m.deliveryLeg(j, lab).minutes
	last := min(v.last, hours.Closes+m.longestGrace)
	sp := span{tailBy: min(v.d, last-ride), tailHome: max(v.r+ride, hours.Opens)}
	return sp, m.nodes[j].Labs.Has(lab) && sp.tailHome <= last+margin
}

func (m *working) addDirectArc(s, t int32) {
	from, to := &m.nodes[s], &m.nodes[t]
	if !m.inStopOrder(s, t) || from.Labs&to.Labs == 0 || !m.canShare(s, t, from.Load+to.Load) {
		return
	}
	tail, head := &m.of[s], &m.of[t]
	way := m.directLeg(s, t)
	var sp span
	sp.headAt = max(head.r, tail.r+way.minutes)
	sp.headHome = max(head.arrivalAfter(sp.headAt), tail.first)
	sp.tailHome = sp.headHome
	sp.tailBy = min(tail.d, min(head.d, tail.last-head.back)-way.minutes)
	m.keep(arc{kind: direct, from: s, to: t}, way, sp)
}

func (m *working) addReplenishmentArcs(s, t int32) {
	head := &m.of[t]
	for lab := range m.p.Labs {
		sp, deliverable := m.deliverySpan(s, lab)
		if !deliverable {
			continue
		}
		outward := m.outwardLeg(lab, t)
		way := m.deliveryLeg(s, lab).plus(outward)
		sp.headAt = max(head.r, sp.tailHome+outward.minutes)
		sp.headHome = head.arrivalAfter(sp.headAt)
		sp.tailBy = min(sp.tailBy, head.d-way.minutes)
		m.keep(arc{kind: replenishment, from: s, to: t, lab: int32(lab)}, way, sp)
	}
}

// keep adds an arc unless it has no road, breaks a window, outlasts the longest
// shift, or alone costs more than the excess allowed.
func (m *working) keep(a arc, way leg, sp span) {
	if math.IsInf(way.minutes, 1) || m.breaksWindow(a, sp) || m.outlastsShifts(a, way) {
		return
	}
	sp.cost += m.p.DrivingPrice * way.driving
	if sp.cost+m.delayCost(a.from, sp.tailHome)+m.delayCost(a.to, sp.headHome) > m.excess {
		return
	}
	m.add(a, way.minutes)
	m.spans = append(m.spans, sp)
}

func (m *working) breaksWindow(a arc, sp span) bool {
	return a.from != depot && sp.tailHome > m.of[a.from].last+margin ||
		a.to != depot && sp.headAt > m.of[a.to].d+margin
}

func (m *working) outlastsShifts(a arc, way leg) bool {
	if !a.joinsNodes() {
		return false
	}
	tail, head := &m.of[a.from], &m.of[a.to]
	return tail.out+max(way.minutes, head.r-tail.d)+head.back > m.longestShift+margin
}

// delayCost is what an arrival at a lab costs beyond the node's first.
func (m *working) delayCost(j int32, arrival float64) float64 {
	if j == depot {
		return 0
	}
	return m.nodes[j].Rate * (arrival - m.of[j].first)
}
