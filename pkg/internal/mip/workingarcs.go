package mip

import (
	"context"
	"math"
)

// arcBounds is what driving an arc implies for the nodes at its ends. An arc leads
// from its tail to its head.
type arcBounds struct {
	latestTailPickup   float64
	earliestHeadPickup float64
	// These are the earliest arrivals at a lab of the two nodes' cargo.
	earliestTailArrival float64
	earliestHeadArrival float64
	// cost is the price of the arc's driving, and on a leaving arc the fixed cost.
	cost float64
}

// entriesPerArc is about how many entries of the working form each arc makes.
const entriesPerArc = 12

// addArcs adds the arcs that some solution within the windows could drive.
func (m *working) addArcs(ctx context.Context, memory int64) error {
	for _, vehicle := range m.vehicles {
		m.longestShift = max(m.longestShift, min(vehicle.MaxShift, vehicle.Until-vehicle.earliest))
		m.longestGrace = max(m.longestGrace, vehicle.Grace)
	}
	for s := range m.possibleNodes {
		m.addLeavingArcs(s)
		m.addReturningArcs(s)
		for t := range m.possibleNodes {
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
	return m.anyVehicle(func(vehicle *vehicleType) bool {
		return m.takes(vehicle, s) && m.takes(vehicle, t) && load <= vehicle.Capacity+margin
	})
}

func (m *working) addLeavingArcs(j int32) {
	win := &m.window[j]
	for k := range int32(len(m.vehicles)) {
		vehicle := &m.vehicles[k]
		if !m.takes(vehicle, j) || vehicle.OnRoad() && vehicle.roadNode != j {
			continue
		}
		way := m.firstLeg(vehicle, j)
		bounds := arcBounds{cost: vehicle.Fixed}
		bounds.earliestHeadPickup = max(win.earliestPickup, vehicle.earliest+way.minutes)
		bounds.earliestHeadArrival = win.arrivalAfter(bounds.earliestHeadPickup)
		fitsHours := bounds.earliestHeadArrival <= vehicle.Until+margin
		fitsShift := way.minutes+win.minutesBack <= vehicle.MaxShift+margin
		if fitsHours && fitsShift {
			m.addIfUsable(arc{kind: leaving, from: depot, to: j, vehicle: k}, way, bounds)
		}
	}
}

func (m *working) addReturningArcs(j int32) {
	for lab := range m.problem.Labs {
		bounds, deliverable := m.deliveryBounds(j, lab)
		for end, place := range m.ends {
			endsThere := func(vehicle *vehicleType) bool { return vehicle.End == place && m.takes(vehicle, j) }
			if deliverable && m.anyVehicle(endsThere) {
				way := m.deliveryLeg(j, lab).plus(m.lastLeg(lab, place))
				m.addIfUsable(arc{kind: returning, from: j, to: depot, lab: int32(lab), end: int32(end)}, way, bounds)
			}
		}
	}
}

// deliveryBounds returns the tail's bounds on an arc that ends a trip at a lab after
// node j. It also reports whether j's cargo can go straight to that lab.
func (m *working) deliveryBounds(j int32, lab int) (arcBounds, bool) {
	win := &m.window[j]
	hours := m.problem.Labs[lab]
	ride := m.deliveryLeg(j, lab).minutes
	latestArrival := min(win.latestArrival, hours.Closes+m.longestGrace)
	bounds := arcBounds{
		latestTailPickup:    min(win.latestPickup, latestArrival-ride),
		earliestTailArrival: max(win.earliestPickup+ride, hours.Opens),
	}
	return bounds, m.nodes[j].Labs.Has(lab) && bounds.earliestTailArrival <= latestArrival+margin
}

func (m *working) addDirectArc(s, t int32) {
	from := &m.nodes[s]
	to := &m.nodes[t]
	if !m.inStopOrder(s, t) || from.Labs&to.Labs == 0 || !m.canShare(s, t, from.Load+to.Load) {
		return
	}
	tail := &m.window[s]
	head := &m.window[t]
	way := m.directLeg(s, t)
	var bounds arcBounds
	bounds.earliestHeadPickup = max(head.earliestPickup, tail.earliestPickup+way.minutes)
	bounds.earliestHeadArrival = max(head.arrivalAfter(bounds.earliestHeadPickup), tail.earliestArrival)
	bounds.earliestTailArrival = bounds.earliestHeadArrival
	latestHeadPickup := min(head.latestPickup, tail.latestArrival-head.minutesBack)
	bounds.latestTailPickup = min(tail.latestPickup, latestHeadPickup-way.minutes)
	m.addIfUsable(arc{kind: direct, from: s, to: t}, way, bounds)
}

func (m *working) addReplenishmentArcs(s, t int32) {
	head := &m.window[t]
	for lab := range m.problem.Labs {
		bounds, deliverable := m.deliveryBounds(s, lab)
		if !deliverable {
			continue
		}
		outward := m.outwardLeg(lab, t)
		way := m.deliveryLeg(s, lab).plus(outward)
		bounds.earliestHeadPickup = max(head.earliestPickup, bounds.earliestTailArrival+outward.minutes)
		bounds.earliestHeadArrival = head.arrivalAfter(bounds.earliestHeadPickup)
		bounds.latestTailPickup = min(bounds.latestTailPickup, head.latestPickup-way.minutes)
		m.addIfUsable(arc{kind: replenishment, from: s, to: t, lab: int32(lab)}, way, bounds)
	}
}

// addIfUsable adds an arc unless it has no road, breaks a window, outlasts the longest
// shift, or by itself costs more than the excess allowed.
func (m *working) addIfUsable(a arc, way leg, bounds arcBounds) {
	if math.IsInf(way.minutes, 1) || m.breaksWindow(a, bounds) || m.outlastsShifts(a, way) {
		return
	}
	bounds.cost += m.problem.DrivingPrice * way.driving
	tailDelay := m.delayCost(a.from, bounds.earliestTailArrival)
	headDelay := m.delayCost(a.to, bounds.earliestHeadArrival)
	if bounds.cost+tailDelay+headDelay > m.excess {
		return
	}
	m.add(a, way.minutes)
	m.bounds = append(m.bounds, bounds)
}

func (m *working) breaksWindow(a arc, bounds arcBounds) bool {
	tailIsLate := a.from != depot && bounds.earliestTailArrival > m.window[a.from].latestArrival+margin
	headIsLate := a.to != depot && bounds.earliestHeadPickup > m.window[a.to].latestPickup+margin
	return tailIsLate || headIsLate
}

func (m *working) outlastsShifts(a arc, way leg) bool {
	if !a.joinsNodes() {
		return false
	}
	tail := &m.window[a.from]
	head := &m.window[a.to]
	between := max(way.minutes, head.earliestPickup-tail.latestPickup)
	return tail.minutesOut+between+head.minutesBack > m.longestShift+margin
}

// delayCost is how much more a node's waiting costs if it reaches a lab at the given
// time than at its earliest.
func (m *working) delayCost(j int32, arrival float64) float64 {
	if j == depot {
		return 0
	}
	return m.nodes[j].Rate * (arrival - m.window[j].earliestArrival)
}
