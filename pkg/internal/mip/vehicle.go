package mip

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// vehicleType is a set of interchangeable drivers. A driver on the road is a type
// of their own.
type vehicleType struct {
	// Driver is any of them, without the limits that cannot bind.
	model.Driver
	drivers []int
	// from is the earliest time of anything in a tour.
	from float64
	// end indexes parameters.ends.
	end int32
	// roadNode is none unless the driver is on the road.
	roadNode int32
}

// addVehicleTypes groups the drivers, in order of first appearance, and adds the
// road nodes.
func (in *parameters) addVehicleTypes() {
	requested := 0.0
	for j := range in.p.Requests {
		requested += in.p.Requests[j].Size
	}
	index := map[model.Driver]int{}
	for number, d := range in.p.Drivers {
		d.Until = min(d.Until, in.latestEnd(&d))
		if d.Capacity >= d.Start.Load+requested {
			d.Capacity = math.Inf(1)
		}
		at, known := index[d]
		if !known || d.OnRoad() {
			at = len(in.vehicles)
			index[d] = at
			in.addVehicleType(d)
		}
		in.vehicles[at].drivers = append(in.vehicles[at].drivers, number)
	}
}

// latestEnd returns the time by which the labs' closing ends a driver's tour.
func (in *parameters) latestEnd(d *model.Driver) float64 {
	latest := 0.0
	for lab, hours := range in.p.Labs {
		if last := in.lastLeg(lab, d.End); !math.IsInf(last.minutes, 1) {
			latest = max(latest, hours.Closes+d.Grace+last.minutes)
		}
	}
	return latest
}

func (in *parameters) addVehicleType(d model.Driver) {
	if !slices.Contains(in.ends, d.End) {
		in.ends = append(in.ends, d.End)
	}
	k := vehicleType{Driver: d, from: d.Start.Free, end: int32(slices.Index(in.ends, d.End)), roadNode: none}
	if d.OnRoad() {
		if d.Start.Stop != model.NoStop {
			k.from = d.Start.Time
		}
		k.MaxShift = math.Inf(1) // the shift has begun, so Until holds its limit
		k.roadNode = int32(len(in.nodes))
		in.nodes = append(in.nodes, roadNode(&k, int32(len(in.vehicles))))
	}
	in.vehicles = append(in.vehicles, k)
}

// equipped reports whether a vehicle has the abilities and the room for a node.
// Only its own vehicle has them for a road node.
func (in *parameters) equipped(k *vehicleType, j int32) bool {
	n := &in.nodes[j]
	if n.onRoad() {
		return k.roadNode == j
	}
	return n.request.Needs&^k.Abilities == 0 && n.Load <= k.Capacity+margin
}

// takes reports whether a vehicle is equipped for a node, and no pin forbids it.
func (in *parameters) takes(k *vehicleType, j int32) bool {
	n := &in.nodes[j]
	return in.equipped(k, j) && (n.onRoad() || k.Takes(n.request))
}

// anyVehicle reports whether some type of vehicle passes a test.
func (in *parameters) anyVehicle(test func(k *vehicleType) bool) bool {
	for k := range in.vehicles {
		if test(&in.vehicles[k]) {
			return true
		}
	}
	return false
}
