package master

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// tripGraph is a pool of timed trips for some vehicle types of one class. It
// stands for every tour that chains some of them: far more than could be listed.
//
// Drivers flow through it in time. They wait in layers, of which each depot has one
// for those who still owe their break and one for the others. Legs lead from layer
// to layer: into the day at the start of a span, along a trip, and out at an exit.
type tripGraph struct {
	*Problem
	types []int
	spans pricing.Job
	trips []timedTrip
	known map[uint64]bool

	// depots lists the labs and the places at which tours start.
	depots []int
	// legs is in order of leaving, and byFree numbers them in order of arriving.
	legs   []leg
	byFree []int32
	// sums holds a running sum for each layer.
	sums []logSum
}

// legKind says what a leg stands for.
type legKind uint8

const (
	startLeg legKind = iota
	tripLeg
	exitLeg
)

// leg leads from one layer to another.
type leg struct {
	from, to int32
	// leave is the latest that it can be taken, and free when its driver is in the
	// next layer.
	leave, free float64
	kind        legKind
	// index is that of its trip, or else of its span.
	index int32
	// cost is that of an exit.
	cost float64
	// These are logarithms of weights: its own, and those of all chains of legs that
	// can come before it and after it.
	own, before, after float64
}

// outside is the layer from which all drivers start. The next ones are those in
// which each vehicle type ends, and then come the depots'.
const outside = 0

func (g *tripGraph) endLayer(vehicleType int) int32 {
	return int32(1 + slices.Index(g.types, vehicleType))
}

func (g *tripGraph) layer(place int, owesBreak bool) int32 {
	layer := 1 + len(g.types) + 2*slices.Index(g.depots, place)
	if owesBreak {
		layer++
	}
	return int32(layer)
}

func newTripGraph(p *Problem, types []int, spans pricing.Job) *tripGraph {
	g := &tripGraph{Problem: p, types: types, spans: spans, known: map[uint64]bool{}}
	for lab := range p.Labs {
		g.depots = append(g.depots, lab)
	}
	for _, k := range types {
		if place := p.Types[k].Start.Place; !slices.Contains(g.depots, place) {
			g.depots = append(g.depots, place)
		}
	}
	g.sums = make([]logSum, 1+len(types)+2*len(g.depots))
	return g
}

// driverFrom returns a driver who can time the trips that leave a place.
func (g *tripGraph) driverFrom(place int) *model.Driver {
	for _, k := range g.types {
		if g.Types[k].Start.Place == place {
			return g.Types[k].Driver
		}
	}
	return g.Types[g.types[0]].Driver
}

// add adds a trip if it is valid and new. It returns its key.
func (g *tripGraph) add(trip pricing.Trip) (key uint64) {
	t, valid := g.timeTrip(g.driverFrom(trip.From), trip)
	if valid {
		g.addTimed(t)
	}
	return t.key
}

func (g *tripGraph) addTimed(t timedTrip) {
	if !g.known[t.key] && slices.Contains(g.depots, t.from) {
		g.known[t.key] = true
		g.trips = append(g.trips, t)
	}
}

// addTour adds the trips of a vehicle type's valid tour.
func (g *tripGraph) addTour(vehicleType int, tour model.Tour) {
	for trip := range g.tripsOf(g.Types[vehicleType].Driver, tour) {
		g.add(trip)
	}
}

// link makes the legs. It must follow any change to the trips or the spans.
func (g *tripGraph) link(d *pricing.Duals) {
	g.legs = g.legs[:0]
	rest := g.Types[g.types[0]].Break
	hasBreak := rest.Minutes > 0
	firstRested, lastOwing := inf, -inf
	for s, span := range g.spans {
		driver := g.Types[span.Type].Driver
		state := driver.StartingAt(span.Start)
		start := leg{kind: startLeg, index: int32(s), from: outside, leave: -inf}
		start.to = g.layer(state.Place, hasBreak)
		start.free = state.Free - 3*instant
		g.legs = append(g.legs, start)
		if g.Step(driver, &state, model.Break) {
			start.to = g.layer(state.Place, false)
			start.free = state.Free - 3*instant
			g.legs = append(g.legs, start)
		}
		for _, exit := range g.Exits(span, d) {
			g.legs = append(g.legs, leg{
				kind: exitLeg, index: int32(s), cost: exit.Cost,
				from: g.layer(exit.Lab, exit.OwesBreak), leave: exit.LastFree,
				to: g.endLayer(span.Type), free: inf,
			})
			if exit.OwesBreak {
				lastOwing = max(lastOwing, exit.LastFree, rest.Until-rest.Minutes)
			}
		}
		firstRested = min(firstRested, rest.From+rest.Minutes-model.Slack)
	}

	for at := range g.trips {
		t := &g.trips[at]
		join := func(owedBefore, owedAfter bool) {
			g.legs = append(g.legs, leg{
				kind: tripLeg, index: int32(at),
				from: g.layer(t.from, owedBefore), leave: t.leave,
				to: g.layer(t.lab, owedAfter), free: t.free,
			})
		}
		if t.takesBreak {
			join(true, false)
			continue
		}
		if !hasBreak || t.leave >= firstRested {
			join(false, false)
		}
		if t.free <= lastOwing {
			join(true, true)
		}
	}

	slices.SortFunc(g.legs, func(a, b leg) int { return cmp.Compare(a.leave, b.leave) })
	g.byFree = g.byFree[:0]
	for at := range g.legs {
		g.byFree = append(g.byFree, int32(at))
	}
	slices.SortFunc(g.byFree, func(a, b int32) int { return cmp.Compare(g.legs[a].free, g.legs[b].free) })
}

// trim drops the trips with the least flow, by the last pass, down to most.
func (g *tripGraph) trim(most int) {
	if len(g.trips) <= most {
		return
	}
	slices.SortFunc(g.trips, func(a, b timedTrip) int { return cmp.Compare(b.logFlow, a.logFlow) })
	for at := range g.trips[most:] {
		delete(g.known, g.trips[most+at].key)
	}
	g.trips = slices.Delete(g.trips, most, len(g.trips))
}
