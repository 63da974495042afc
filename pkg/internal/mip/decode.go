package mip

import "github.com/labroute/labroute/pkg/internal/model"

// reading is what a point that HiGHS calls feasible really is. Within its
// tolerances, a tour may be a little late or a loop may have no driver.
type reading struct {
	// Solution is made of the valid tours, and timed afresh.
	model.Solution
	// driven lists every arc of the point.
	driven []int32
	// faults are sets of arcs that no valid solution drives all of.
	faults [][]int32
}

func (f *formulation) decode(values []float64) reading {
	var r reading
	next := map[int32]int32{} // the arc out of each node not yet reached
	for e, a := range f.arcs {
		if values[e] <= 0.5 {
			continue
		}
		r.driven = append(r.driven, int32(e))
		if a.from != depot {
			next[a.from] = int32(e)
		}
	}

	tours := make([]model.Tour, len(f.p.Drivers))
	for driver := range tours {
		tours[driver] = f.p.Drivers[driver].IdleTour()
	}
	used := make([]int, len(f.vehicles))
	for _, e := range f.ofKind(leaving, r.driven) {
		vehicle := f.arcs[e].vehicle
		drivers := f.vehicles[vehicle].drivers[used[vehicle]:]
		if len(drivers) == 0 {
			continue
		}
		path := f.follow(e, next)
		tour := f.tourOf(path)
		if _, valid := f.p.Time(&f.p.Drivers[drivers[0]], tour); !valid {
			r.faults = append(r.faults, path)
			continue
		}
		tours[drivers[0]] = tour
		used[vehicle]++
	}
	for _, e := range r.driven {
		if _, unreached := next[f.arcs[e].from]; unreached {
			r.faults = append(r.faults, f.follow(e, next))
		}
	}
	r.Solution, _ = f.p.Score(tours) // each tour is valid, and no request is reached twice
	return r
}

// follow walks on from an arc, to the depot or once round a loop. It deletes the
// nodes that it passes from next.
func (f *formulation) follow(e int32, next map[int32]int32) []int32 {
	var path []int32
	for more := true; more; {
		path = append(path, e)
		delete(next, f.arcs[e].from)
		e, more = next[f.arcs[e].to]
	}
	return path
}

// tourOf returns the visits of a path that begins at the depot.
func (f *formulation) tourOf(path []int32) model.Tour {
	var tour model.Tour
	for _, e := range path {
		a := f.arcs[e]
		if a.endsTrip() {
			tour = append(tour, model.Delivery(int(a.lab)))
		}
		if a.to != depot && !f.nodes[a.to].onRoad() {
			tour = append(tour, model.Pickup(int(a.to)))
		}
	}
	return tour
}
