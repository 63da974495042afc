package mip

import (
	"cmp"
	"fmt"
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
)

// CheckPublished returns an error that names the first rule of p which the
// published form cannot state, or nil if there is none.
func CheckPublished(p *model.Problem) error {
	if !Covers(p) {
		return errUncovered
	}
	params := newParameters(p)
	rule := params.unpublishedVehicles()
	if rule == "" && len(p.Requests) > 0 && len(p.Drivers) > 0 {
		rule = cmp.Or(params.unpublishedLab(), params.unpublishedRequests(), params.unpublishedRoads())
	}
	if rule != "" {
		return fmt.Errorf("the published form cannot state %s; use the working form", rule)
	}
	return nil
}

// unpublishedVehicles returns, like the functions after it, a rule that the
// published form cannot state, or "".
func (params *parameters) unpublishedVehicles() string {
	switch {
	case len(params.problem.Labs) > 1:
		return "several labs"
	case params.problem.DrivingPrice > 0:
		return "a price on driving"
	case params.problem.MovePrice > 0:
		return "a price on moving requests between drivers"
	case params.anyRequest(isPinned) || params.anyVehicle((*vehicleType).OnRoad):
		return "a pinned request, or a driver on the road"
	case params.anyRequest(func(r model.Request) bool { return r.Needs != 0 }):
		return "a request that needs an ability"
	case params.anyVehicle(func(vehicle *vehicleType) bool { return vehicle.Fixed > 0 }):
		return "a driver's fixed cost"
	case params.anyVehicle(func(vehicle *vehicleType) bool { return !math.IsInf(vehicle.Capacity, 1) }):
		return "a vehicle's capacity"
	case params.anyVehicle(startsOrEndsAway):
		return "a driver who starts or ends away from the lab"
	}
	return ""
}

func startsOrEndsAway(vehicle *vehicleType) bool {
	return vehicle.Start.Place != onlyLab || vehicle.End != onlyLab
}

func (params *parameters) unpublishedLab() string {
	switch {
	case len(params.vehicles) > 1:
		return "drivers with different hours or shift limits"
	case params.problem.Places[onlyLab].Service > 0:
		return "unloading time at the lab"
	case params.problem.Labs[onlyLab].Opens > params.vehicles[0].earliest:
		return "a lab that opens after the drivers start"
	}
	return ""
}

func (params *parameters) unpublishedRequests() string {
	first := &params.nodes[0]
	until := params.vehicles[0].Until
	taken := make([]bool, len(params.problem.Places))
	for j := range int32(len(params.nodes)) {
		n := &params.nodes[j]
		switch {
		case n.Rate != first.Rate:
			return "priorities of different weights"
		case min(n.Deadline, until) != min(first.Deadline, until):
			return "a request's own deliver_by"
		case math.IsInf(params.fromLab(j)+params.toLab(j), 1):
			return "a missing road"
		case taken[n.place]:
			return "two requests at one site"
		}
		taken[n.place] = true
	}
	return ""
}

func (params *parameters) unpublishedRoads() string {
	for s := range int32(len(params.nodes)) {
		for t := range int32(len(params.nodes)) {
			if s == t {
				continue
			}
			c := params.directLeg(s, t).minutes
			fasterOut := params.fromLab(s)+c < params.fromLab(t)-negligible
			fasterBack := c+params.toLab(t) < params.toLab(s)-negligible
			switch {
			case math.IsInf(c, 1):
				return "a missing road"
			case c == 0 || params.toLab(s)+params.fromLab(t) == 0:
				return "two sites that are no time apart"
			case fasterOut || fasterBack:
				return "a detour to or from the lab that is faster than the direct road"
			}
		}
	}
	return ""
}
