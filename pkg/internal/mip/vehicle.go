package mip

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// noNode is the road node of a driver who is not on the road.
const noNode = -1

// vehicleType is a set of interchangeable drivers. A driver on the road is a type
// of their own.
type vehicleType struct {
	// Driver is any of them, without the limits that cannot bind.
	model.Driver
	// drivers lists their numbers in the problem.
	drivers []int
	// earliest is the earliest time of anything in a tour.
	earliest float64
	// end indexes parameters.ends.
	end int32
	// roadNode is noNode unless the driver is on the road.
	roadNode int32
}

// addVehicleTypes groups the drivers, in order of first appearance, and adds the
// road nodes.
func (params *parameters) addVehicleTypes() {
	requested := 0.0
	for j := range params.problem.Requests {
		requested += params.problem.Requests[j].Size
	}
	index := map[model.Driver]int{}
	for number, d := range params.problem.Drivers {
		d.Until = min(d.Until, params.latestEnd(&d))
		if d.Capacity >= d.Start.Load+requested {
			d.Capacity = math.Inf(1)
		}
		at, known := index[d]
		if !known || d.OnRoad() {
			at = len(params.vehicles)
			index[d] = at
			params.addVehicleType(d)
		}
		params.vehicles[at].drivers = append(params.vehicles[at].drivers, number)
	}
}

// latestEnd returns the latest that a driver can be at their end, given that their
// last delivery must be made before a lab closes.
func (params *parameters) latestEnd(d *model.Driver) float64 {
	latest := 0.0
	for lab, hours := range params.problem.Labs {
		if last := params.lastLeg(lab, d.End); !math.IsInf(last.minutes, 1) {
			latest = max(latest, hours.Closes+d.Grace+last.minutes)
		}
	}
	return latest
}

func (params *parameters) addVehicleType(d model.Driver) {
	if !slices.Contains(params.ends, d.End) {
		params.ends = append(params.ends, d.End)
	}
	vehicle := vehicleType{
		Driver:   d,
		earliest: d.Start.Free,
		end:      int32(slices.Index(params.ends, d.End)),
		roadNode: noNode,
	}
	if d.OnRoad() {
		if d.Start.Stop != model.NoStop {
			vehicle.earliest = d.Start.Time
		}
		vehicle.MaxShift = math.Inf(1) // the shift has begun, so Until holds its limit
		vehicle.roadNode = int32(len(params.nodes))
		params.nodes = append(params.nodes, roadNode(&vehicle, int32(len(params.vehicles))))
	}
	params.vehicles = append(params.vehicles, vehicle)
}

// equipped reports whether a vehicle has the abilities and the room for a node.
// Only its own vehicle has them for a road node.
func (params *parameters) equipped(vehicle *vehicleType, j int32) bool {
	n := &params.nodes[j]
	if n.onRoad() {
		return vehicle.roadNode == j
	}
	return n.request.Needs&^vehicle.Abilities == 0 && n.Load <= vehicle.Capacity+margin
}

// takes reports whether a vehicle is equipped for a node, and no pin forbids it.
func (params *parameters) takes(vehicle *vehicleType, j int32) bool {
	n := &params.nodes[j]
	return params.equipped(vehicle, j) && (n.onRoad() || vehicle.Takes(n.request))
}

// anyVehicle reports whether some type of vehicle passes a test.
func (params *parameters) anyVehicle(test func(vehicle *vehicleType) bool) bool {
	for k := range params.vehicles {
		if test(&params.vehicles[k]) {
			return true
		}
	}
	return false
}
