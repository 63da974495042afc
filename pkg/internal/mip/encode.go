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
	for vehicle := range int32(len(f.vehicles)) {
		k := &f.vehicles[vehicle]
		for _, driver := range k.drivers {
			tour := f.sortStops(s.Tours[driver])
			for _, a := range f.arcsOf(vehicle, tour) {
				e, ok := f.find(a)
				if !ok {
					return nil, false
				}
				values[e] = 1
			}
			f.schedule(k, &f.p.Drivers[driver], tour, pickups)
		}
	}
	f.fill(values, pickups)
	for column, value := range values {
		values[column] = min(max(value, f.ColLower[column]), f.ColUpper[column])
	}
	return values, true
}

// sortStops returns a copy of a tour in which each stop takes its requests in the
// order of inStopOrder. That is no worse.
func (in *parameters) sortStops(tour model.Tour) model.Tour {
	byReadyTime := func(a, b model.Visit) int {
		return cmp.Or(cmp.Compare(in.nodes[a.Request()].ready, in.nodes[b.Request()].ready), cmp.Compare(a, b))
	}
	oneStop := func(a, b model.Visit) bool {
		return a.IsPickup() && b.IsPickup() && in.nodes[a.Request()].place == in.nodes[b.Request()].place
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
func (in *parameters) arcsOf(vehicle int32, tour model.Tour) []arc {
	if len(tour) == 0 {
		return nil
	}
	k := &in.vehicles[vehicle]
	var arcs []arc
	next := arc{kind: leaving, from: depot, vehicle: vehicle} // its head is not yet known
	reach := func(j int32) {
		next.to = j
		arcs = append(arcs, next)
		next = arc{kind: direct, from: j}
	}
	if k.OnRoad() {
		reach(k.roadNode)
	}
	for _, v := range tour {
		if v.IsPickup() {
			reach(int32(v.Request()))
		} else {
			next.kind = replenishment
			next.lab = int32(v.Lab())
		}
	}
	return append(arcs, arc{kind: returning, from: next.from, to: depot, lab: next.lab, end: k.end})
}

// schedule records in pickups the times of a valid tour of driver d, of type k.
func (in *parameters) schedule(k *vehicleType, d *model.Driver, tour model.Tour, pickups []pickup) {
	timing, _ := in.p.Time(d, tour)
	state := d.StartingAt(timing.Start)
	var aboard []int32
	var start float64
	collect := func(j int32, at float64) {
		aboard = append(aboard, j)
		pickups[j] = pickup{served: true, at: at, aboard: aboard, cargo: state.Cargo, vehicle: k, start: start}
	}
	if k.OnRoad() {
		collect(k.roadNode, k.from)
	}
	for position, v := range tour {
		in.p.Step(d, &state, v)
		if v.IsDelivery() {
			for _, j := range aboard {
				pickups[j].delivered = state.Time
			}
			aboard = nil
			continue
		}
		j := int32(v.Request())
		if position == 0 && !k.OnRoad() {
			start = state.Time - in.firstLeg(k, j).minutes
		}
		collect(j, state.Time)
	}
}
