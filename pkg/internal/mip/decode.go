package mip

import "github.com/labroute/labroute/pkg/internal/model"

// decodedPoint is a point that HiGHS calls feasible, read back as tours. It need
// not be a valid solution: within HiGHS's tolerances, a tour may be a little late,
// or a loop may have no driver.
type decodedPoint struct {
	// Solution is made of the valid tours, and timed afresh.
	model.Solution
	// driven lists every arc of the point.
	driven []int32
	// invalidPaths lists the late tours and the loops. No valid solution drives all
	// the arcs of any one of them.
	invalidPaths [][]int32
}

// decode reads only the arcs of a point, and times its tours outside HiGHS.
func (f *formulation) decode(values []float64) decodedPoint {
	var point decodedPoint
	next := map[int32]int32{} // the arc out of each node not yet reached
	for e, a := range f.arcs {
		if values[e] <= 0.5 {
			continue
		}
		point.driven = append(point.driven, int32(e))
		if a.from != depot {
			next[a.from] = int32(e)
		}
	}

	tours := make([]model.Tour, len(f.problem.Drivers))
	for driver := range tours {
		tours[driver] = f.problem.Drivers[driver].IdleTour()
	}
	used := make([]int, len(f.vehicles))
	for _, e := range f.ofKind(leaving, point.driven) {
		k := f.arcs[e].vehicle
		drivers := f.vehicles[k].drivers[used[k]:]
		if len(drivers) == 0 {
			continue
		}
		path := f.follow(e, next)
		tour := f.tourOf(path)
		if _, valid := f.problem.Time(&f.problem.Drivers[drivers[0]], tour); !valid {
			point.invalidPaths = append(point.invalidPaths, path)
			continue
		}
		tours[drivers[0]] = tour
		used[k]++
	}
	for _, e := range point.driven {
		if _, unreached := next[f.arcs[e].from]; unreached {
			point.invalidPaths = append(point.invalidPaths, f.follow(e, next))
		}
	}
	point.Solution, _ = f.problem.Score(tours) // each tour is valid, and no request is reached twice
	return point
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
