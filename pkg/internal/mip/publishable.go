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
	in := newParameters(p)
	rule := in.unpublishedVehicles()
	if rule == "" && len(p.Requests) > 0 && len(p.Drivers) > 0 {
		rule = cmp.Or(in.unpublishedLab(), in.unpublishedRequests(), in.unpublishedRoads())
	}
	if rule != "" {
		return fmt.Errorf("the published form cannot state %s; use the working form", rule)
	}
	return nil
}

// unpublishedVehicles returns, like the functions after it, a rule that the
// published form cannot state, or "".
func (in *parameters) unpublishedVehicles() string {
	switch {
	case len(in.p.Labs) > 1:
		return "several labs"
	case in.p.DrivingPrice > 0:
		return "a price on driving"
	case in.p.MovePrice > 0:
		return "a price on moving requests between drivers"
	case in.anyRequest(isPinned) || in.anyVehicle((*vehicleType).OnRoad):
		return "a pinned request, or a driver on the road"
	case in.anyRequest(func(r model.Request) bool { return r.Needs != 0 }):
		return "a request that needs an ability"
	case in.anyVehicle(func(k *vehicleType) bool { return k.Fixed > 0 }):
		return "a driver's fixed cost"
	case in.anyVehicle(func(k *vehicleType) bool { return !math.IsInf(k.Capacity, 1) }):
		return "a vehicle's capacity"
	case in.anyVehicle(func(k *vehicleType) bool { return k.Start.Place != onlyLab || k.End != onlyLab }):
		return "a driver who starts or ends away from the lab"
	}
	return ""
}

func (in *parameters) unpublishedLab() string {
	switch {
	case len(in.vehicles) > 1:
		return "drivers with different hours or shift limits"
	case in.p.Places[onlyLab].Service > 0:
		return "unloading time at the lab"
	case in.p.Labs[onlyLab].Opens > in.vehicles[0].from:
		return "a lab that opens after the drivers start"
	}
	return ""
}

func (in *parameters) unpublishedRequests() string {
	first := &in.nodes[0]
	until := in.vehicles[0].Until
	taken := make([]bool, len(in.p.Places))
	for j := range int32(len(in.nodes)) {
		n := &in.nodes[j]
		switch {
		case n.Rate != first.Rate:
			return "priorities of different weights"
		case min(n.Deadline, until) != min(first.Deadline, until):
			return "a request's own deliver_by"
		case math.IsInf(in.fromLab(j)+in.toLab(j), 1):
			return "a missing road"
		case taken[n.place]:
			return "two requests at one site"
		}
		taken[n.place] = true
	}
	return ""
}

func (in *parameters) unpublishedRoads() string {
	for s := range int32(len(in.nodes)) {
		for t := range int32(len(in.nodes)) {
			c := in.directLeg(s, t).minutes
			switch {
			case s == t:
			case math.IsInf(c, 1):
				return "a missing road"
			case c == 0 || in.toLab(s)+in.fromLab(t) == 0:
				return "two sites that are no time apart"
			case in.fromLab(s)+c < in.fromLab(t)-negligible || c+in.toLab(t) < in.toLab(s)-negligible:
				return "a detour to or from the lab that is faster than the direct road"
			}
		}
	}
	return ""
}
