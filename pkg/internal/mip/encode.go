package mip

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// pickup is how a solution serves one node.
type pickup struct {
	served bool
	// at is z_j, and delivered is C_j.
	at, delivered float64
	// aboard lists the nodes of the trip so far, and cargo sums them up.
	aboard  []int32
	cargo   model.Cargo
	vehicle *vehicleType
	// start is the latest departure that keeps the tour's times.
	start float64
}

// encode returns a valid solution as a value for every column. It reports false
// if the model has no place for it.
func (f *formulation) encode(s model.Solution) ([]float64, bool) {
	values := make([]float64, len(f.Cost))
	pickups := make([]pickup, len(f.nodes))
	for k := range int32(len(f.vehicles)) {
		vehicle := &f.vehicles[k]
		for _, driver := range vehicle.drivers {
			tour := f.sortStops(s.Tours[driver])
			for _, a := range f.arcsOf(k, tour) {
				e, ok := f.find(a)
				if !ok {
					return nil, false
				}
				values[e] = 1
			}
			f.schedule(vehicle, &f.problem.Drivers[driver], tour, pickups)
		}
	}
	f.fill(values, pickups)
	for column, value := range values {
		values[column] = min(max(value, f.ColLower[column]), f.ColUpper[column])
	}
	return values, true
}

// sortStops returns a copy of a tour in which each stop takes its requests in the
// order of inStopOrder. That order makes no time later.
func (params *parameters) sortStops(tour model.Tour) model.Tour {
	byReadyTime := func(a, b model.Visit) int {
		return cmp.Or(cmp.Compare(params.nodes[a.Request()].ready, params.nodes[b.Request()].ready), cmp.Compare(a, b))
	}
	oneStop := func(a, b model.Visit) bool {
		return a.IsPickup() && b.IsPickup() && params.nodes[a.Request()].place == params.nodes[b.Request()].place
	}
	tour = slices.Clone(tour)
	begin := 0
	for end := 1; end < len(tour); end++ {
		if !oneStop(tour[begin], tour[end]) {
			slices.SortFunc(tour[begin:end], byReadyTime)
			begin = end
		}
	}
	return tour
}

// arcsOf returns the path of a valid tour.
func (params *parameters) arcsOf(k int32, tour model.Tour) []arc {
	if len(tour) == 0 {
		return nil
	}
	vehicle := &params.vehicles[k]
	var arcs []arc
	next := arc{kind: leaving, from: depot, vehicle: k} // its head is not yet known
	reach := func(j int32) {
		next.to = j
		arcs = append(arcs, next)
		next = arc{kind: direct, from: j}
	}
	if vehicle.OnRoad() {
		reach(vehicle.roadNode)
	}
	for _, v := range tour {
		if v.IsPickup() {
			reach(int32(v.Request()))
		} else {
			next.kind = replenishment
			next.lab = int32(v.Lab())
		}
	}
	return append(arcs, arc{kind: returning, from: next.from, to: depot, lab: next.lab, end: vehicle.end})
}

// schedule records in pickups the times of a valid tour of driver d, of type k.
func (params *parameters) schedule(vehicle *vehicleType, d *model.Driver, tour model.Tour, pickups []pickup) {
	timing, _ := params.problem.Time(d, tour)
	state := d.StartingAt(timing.Start)
	var aboard []int32
	var start float64
	collect := func(j int32, at float64) {
		aboard = append(aboard, j)
		pickups[j] = pickup{served: true, at: at, aboard: aboard, cargo: state.Cargo, vehicle: vehicle, start: start}
	}
	if vehicle.OnRoad() {
		collect(vehicle.roadNode, vehicle.earliest)
	}
	for position, v := range tour {
		params.problem.Step(d, &state, v)
		if v.IsDelivery() {
			for _, j := range aboard {
				pickups[j].delivered = state.Time
			}
			aboard = nil
			continue
		}
		j := int32(v.Request())
		if position == 0 && !vehicle.OnRoad() {
			start = state.Time - params.firstLeg(vehicle, j).minutes
		}
		collect(j, state.Time)
	}
}
