package master

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// Partition is a set-partitioning MIP that looks for a better solution among known
// pieces. Where no shift limit binds the pieces are trips, which it chains as a
// flow of drivers through time. Elsewhere they are whole tours. It proves nothing,
// since the pieces are not all that there are.
type Partition struct {
	*Problem
	// Best is the solution to start from.
	Best model.Solution
	// Tours and Pool offer pieces, which Duals rank.
	Tours []*Column
	Pool  *Smoothed
	Duals []float64
	// MostPieces caps their number.
	MostPieces int

	mip   highs.Model
	start []float64
	// holders lists the columns of the MIP that collect each request.
	holders [][]int32
	// readers each add the tours of one vehicle type, given the MIP's values.
	readers []func(values []float64, tours []Share) []Share
}

// Solve passes each better solution that HiGHS finds to found.
func (p *Partition) Solve(ctx context.Context, lib *highs.Library, limit time.Duration, found func([]Share)) error {
	p.holders = make([][]int32, len(p.Requests))
	for k, t := range p.Types {
		most := p.MostPieces * len(t.Drivers) / len(p.Drivers)
		if spans := p.Spans(k, 1, 1); p.Width(spans[0]) > 0 || len(spans) > 1 {
			p.addTours(k, most)
		} else {
			p.addTrips(k, spans, most)
		}
	}
	p.addRequests()

	solver := lib.NewSolver()
	defer solver.Close()
	solver.SetTimeLimit(limit)
	improved := func(_ float64, values []float64) {
		var tours []Share
		for _, read := range p.readers {
			tours = read(values, tours)
		}
		found(tours)
	}
	err := cmp.Or(
		solver.SetOptions(highs.Options{"mip_rel_gap": model.OptimalGap, "mip_detect_symmetry": false}),
		solver.SetCallbacks(highs.Callbacks{Improved: improved, Interrupt: func() bool { return ctx.Err() != nil }}),
		solver.Pass(&p.mip),
		solver.SetStart(p.start),
	)
	if err != nil {
		return err
	}
	_, err = solver.Run()
	return err
}

func (p *Partition) column(cost, upper, start float64, kind highs.VarType) int32 {
	p.mip.Cost = append(p.mip.Cost, cost)
	p.mip.ColLower = append(p.mip.ColLower, 0)
	p.mip.ColUpper = append(p.mip.ColUpper, upper)
	p.mip.Types = append(p.mip.Types, kind)
	p.start = append(p.start, start)
	return int32(len(p.start) - 1)
}

// piece adds the column of a tour or a trip.
func (p *Partition) piece(visits model.Tour, cost float64, inBest bool) int32 {
	at := p.column(cost, 1, 0, highs.Integer)
	if inBest {
		p.start[at] = 1
	}
	for j := range visits.Requests() {
		p.holders[j] = append(p.holders[j], at)
	}
	return at
}

func (p *Partition) row(lower, upper float64) {
	p.mip.RowLower = append(p.mip.RowLower, lower)
	p.mip.RowUpper = append(p.mip.RowUpper, upper)
	p.mip.Rows.Begin()
}

// driverRow begins the row that counts a vehicle type's drivers, with those who
// stay idle.
func (p *Partition) driverRow(vehicleType int) {
	drivers := p.Types[vehicleType].Drivers
	p.row(float64(len(drivers)), float64(len(drivers)))
	if cost := p.IdleCost(vehicleType, p.Goal.price(Cost)); cost < inf {
		idle := 0.0
		for _, k := range drivers {
			if len(p.Best.Tours[k]) == 0 {
				idle++
			}
		}
		p.mip.Rows.Add(p.column(cost, inf, idle, highs.Continuous), 1)
	}
}

func (p *Partition) addRequests() {
	var unassigned []int32
	for j, holders := range p.holders {
		p.row(1, 1)
		left := 1.0
		for _, at := range holders {
			p.mip.Rows.Add(at, 1)
			left -= p.start[at]
		}
		cost := p.Goal.price(Unassigned) * p.Requests[j].Weight
		unassigned = append(unassigned, p.column(cost, min(1, p.Best.Unassigned), left, highs.Integer))
		p.mip.Rows.Add(unassigned[j], 1)
	}
	p.row(-inf, p.Best.Unassigned)
	for j, at := range unassigned {
		p.mip.Rows.Add(at, p.Requests[j].Weight)
	}
}

// addTours gives a vehicle type its most promising whole tours.
func (p *Partition) addTours(vehicleType, most int) {
	var tours []*Column
	known := map[uint64]bool{}
	add := func(c *Column) {
		if c != nil && c.Type == vehicleType && !c.Repeats && !known[c.key] {
			known[c.key] = true
			tours = append(tours, c)
		}
	}
	for _, k := range p.Types[vehicleType].Drivers {
		add(p.Column(vehicleType, p.Best.Tours[k]))
	}
	inBest := len(tours)
	for _, c := range p.Tours {
		add(c)
	}
	reduced := make(map[*Column]float64, len(tours))
	for _, c := range tours {
		reduced[c] = p.objective(c)
		for j := range c.Tour.Requests() {
			reduced[c] -= p.Duals[j]
		}
	}
	slices.SortStableFunc(tours[inBest:], func(a, b *Column) int { return cmp.Compare(reduced[a], reduced[b]) })
	tours = tours[:min(len(tours), inBest+most)]

	p.driverRow(vehicleType)
	first := len(p.start)
	for at, c := range tours {
		p.mip.Rows.Add(p.piece(c.Tour, p.objective(c), at < inBest), 1)
	}
	p.readers = append(p.readers, func(values []float64, found []Share) []Share {
		for at, c := range tours {
			if values[first+at] > 0.5 {
				found = append(found, Share{vehicleType, c.Tour, 1})
			}
		}
		return found
	})
}

// objective returns what a column adds to the MIP's objective.
func (p *Partition) objective(c *Column) float64 {
	if c.missesBreak {
		return c.cost + p.Goal.price(MissedBreaks)
	}
	return c.cost
}

// tripInLayer names one of the legs of a trip.
type tripInLayer struct {
	key   uint64
	layer int32
}

// promisingTrips returns a vehicle type's graph of its most promising trips, and
// the legs that the best solution takes in it.
func (p *Partition) promisingTrips(vehicleType int, spans pricing.Job, most int) (*tripGraph, map[tripInLayer]bool) {
	g := newTripGraph(p.Problem, []int{vehicleType}, spans)
	d := p.Types[vehicleType].Driver
	inBest := map[tripInLayer]bool{}
	for _, k := range p.Types[vehicleType].Drivers {
		for trip, rested := range p.tripsOf(d, p.Best.Tours[k]) {
			key := g.add(trip)
			inBest[tripInLayer{key, g.layer(trip.From, d.HasBreak() && !rested)}] = true
		}
	}
	kept := len(g.trips)
	for _, c := range p.Tours {
		if c.Type == vehicleType && !c.Repeats {
			g.addTour(vehicleType, c.Tour)
		}
	}
	for _, pool := range p.Pool.graphs {
		for at := 0; at < len(pool.trips) && slices.Contains(pool.types, vehicleType); at++ {
			g.addTimed(pool.trips[at])
		}
	}
	for at := range g.trips {
		g.trips[at].rows = nil
		for j := range g.trips[at].visits.Requests() {
			g.trips[at].rows = append(g.trips[at].rows, int32(j))
		}
	}

	const temperature = 0.002
	duals := p.newDuals(p.Duals)
	if p.Goal == MissedBreaks {
		duals.MissedBreak[vehicleType] = 1
	}
	g.link(&duals.Duals)
	g.forwardBackward(p.Duals, []float64{0}, temperature*p.Unit)
	for at := range kept {
		g.trips[at].logFlow = inf
	}
	g.trim(kept + most)
	g.link(&duals.Duals)
	return g, inBest
}

// addTrips gives a vehicle type its most promising trips, and the flow of drivers
// that chains them. HiGHS completes the start's flow by itself.
func (p *Partition) addTrips(vehicleType int, spans pricing.Job, most int) {
	g, inBest := p.promisingTrips(vehicleType, spans, most)
	first := int32(len(p.start))
	for at := range g.legs {
		l := &g.legs[at]
		if l.kind != tripLeg {
			p.column(l.cost, inf, 0, highs.Continuous)
			continue
		}
		t := &g.trips[l.index]
		p.piece(t.visits, t.cost, inBest[tripInLayer{t.key, l.from}])
	}
	p.driverRow(vehicleType)
	for at := range g.legs {
		if g.legs[at].kind == startLeg {
			p.mip.Rows.Add(first+int32(at), 1)
		}
	}
	for layer := g.layer(g.depots[0], false); int(layer) < len(g.sums); layer++ {
		p.addLayer(g, layer, first)
	}
	p.readers = append(p.readers, func(values []float64, found []Share) []Share {
		return append(found, g.chain(values[first:])...)
	})
}

// addLayer adds a row for each run of departures from a layer: the drivers who wait
// there, and those who are newly back, leave or go on waiting. In the end none
// waits.
func (p *Partition) addLayer(g *tripGraph, layer, first int32) {
	p.row(0, 0)
	departed := false
	leaving := 0
	departUntil := func(time float64) {
		for ; leaving < len(g.legs) && g.legs[leaving].leave < time; leaving++ {
			if g.legs[leaving].from == layer {
				p.mip.Rows.Add(first+int32(leaving), -1)
				departed = true
			}
		}
	}
	for _, at := range g.byFree {
		if g.legs[at].to != layer {
			continue
		}
		departUntil(g.legs[at].free)
		if departed {
			waiting := p.column(0, inf, 0, highs.Continuous)
			p.mip.Rows.Add(waiting, -1)
			p.row(0, 0)
			p.mip.Rows.Add(waiting, 1)
			departed = false
		}
		p.mip.Rows.Add(first+at, 1)
	}
	departUntil(inf)
}

// chain follows a whole flow of drivers, given by leg, and returns their tours.
func (g *tripGraph) chain(values []float64) []Share {
	var tours []Share
	var last []*leg // by tour
	for at := range g.legs {
		l := &g.legs[at]
		for range int(math.Round(values[at])) {
			if l.kind == startLeg {
				tours = append(tours, Share{Type: g.types[0], Value: 1})
				last = append(last, l)
				continue
			}
			k := slices.IndexFunc(last, func(before *leg) bool { return before.to == l.from && before.free <= l.leave })
			if k < 0 {
				continue // the flow is not whole, and the tours will be refused
			}
			last[k] = l
			if l.kind == tripLeg {
				tours[k].Visits = append(tours[k].Visits, g.trips[l.index].visits...)
			}
		}
	}
	return tours
}
