package mip

import (
	"math"
	"slices"
	"strconv"

	"github.com/labroute/labroute/pkg/internal/model"
)

// parameters is a problem in the terms of the MIP: nodes, types of vehicle, and
// the times between them.
type parameters struct {
	problem *model.Problem
	// nodes begins with the requests, in the problem's order. One node follows for
	// each driver on the road.
	nodes    []node
	vehicles []vehicleType
	// ends lists the places at which tours end.
	ends []int
}

// node is a request, or a road node. A road node stands for a driver on the road
// and all that they carry. It begins their tour, and is never unassigned.
type node struct {
	// request is nil for a road node.
	request *model.Request
	// vehicle is the type of a road node's driver.
	vehicle int32
	// place is where the driver drives on from.
	place int
	// stop is the place at which the driver can collect more without driving, or
	// model.NoStop.
	stop int
	// service is the time from the node's pickup time z until the driver can leave.
	service float64
	// ready and due bound z.
	ready, due float64
	// Cargo is what the node puts aboard. If that reaches a lab at C, its waiting
	// costs Rate × C + constant.
	model.Cargo
	constant float64
}

func (n *node) onRoad() bool { return n.request == nil }

// newParameters needs a problem that Covers has passed.
func newParameters(p *model.Problem) *parameters {
	params := &parameters{problem: p}
	for j := range p.Requests {
		params.nodes = append(params.nodes, requestNode(p, &p.Requests[j]))
	}
	params.addVehicleTypes()
	return params
}

func requestNode(p *model.Problem, r *model.Request) node {
	n := node{
		request:  r,
		place:    r.Place,
		stop:     r.Place,
		service:  p.Places[r.Place].Service,
		Cargo:    model.NoCargo(),
		constant: -r.Rate * r.Ready,
	}
	n.ready, n.due, _ = pickupWindow(r)
	n.Add(r)
	return n
}

func roadNode(vehicle *vehicleType, k int32) node {
	n := node{
		vehicle:  k,
		place:    vehicle.Start.Place,
		stop:     vehicle.Start.Stop,
		service:  vehicle.Start.Free - vehicle.earliest,
		ready:    vehicle.earliest,
		due:      vehicle.earliest,
		Cargo:    vehicle.Start.Cargo,
		constant: vehicle.Start.Cost,
	}
	n.Load = min(n.Load, vehicle.Capacity) // an overfull vehicle may still deliver
	return n
}

// labels returns the text that stands for each node in names, given a number for
// each request.
func (params *parameters) labels(numbers []int) []string {
	labels := make([]string, len(params.nodes))
	for j := range params.nodes {
		if n := &params.nodes[j]; n.onRoad() {
			labels[j] = numbered("road", "k", n.vehicle)
		} else {
			labels[j] = strconv.Itoa(numbers[j])
		}
	}
	return labels
}

// travel returns the length of a drive. An arc has one time c_e, so the MIP needs
// travel times that are the same all day.
func (params *parameters) travel(from, to int) float64 { return params.problem.Travel.Least(from, to) }

// leg is a part of an arc. Its minutes are +Inf where there is no road.
type leg struct {
	// minutes includes service and unloading, and driving does not.
	minutes, driving float64
}

func (a leg) plus(b leg) leg { return leg{a.minutes + b.minutes, a.driving + b.driving} }

// drive is the leg that pays a service at one place, and then drives to another.
func (params *parameters) drive(service float64, from, to int) leg {
	return leg{service + params.travel(from, to), params.problem.Driving(from, to)}
}

// firstLeg leads from a vehicle's start to a node that begins its tour.
func (params *parameters) firstLeg(vehicle *vehicleType, j int32) leg {
	if vehicle.OnRoad() {
		return leg{driving: vehicle.Start.Driving}
	}
	return params.drive(0, vehicle.Start.Place, params.nodes[j].place)
}

// directLeg leads from node s to request t.
func (params *parameters) directLeg(s, t int32) leg {
	from := &params.nodes[s]
	to := &params.nodes[t]
	if from.stop == to.place {
		return leg{}
	}
	return params.drive(from.service, from.place, to.place)
}

// deliveryLeg leads from a node to a lab. Its minutes are c_j0.
func (params *parameters) deliveryLeg(j int32, lab int) leg {
	return params.drive(params.nodes[j].service, params.nodes[j].place, lab)
}

// outwardLeg leads from an arrival at a lab to a request.
func (params *parameters) outwardLeg(lab int, j int32) leg {
	return params.drive(params.problem.Places[lab].Service, lab, params.nodes[j].place)
}

// lastLeg leads from a tour's last arrival at a lab to the place where it ends.
func (params *parameters) lastLeg(lab, end int) leg {
	if params.problem.Places[lab].Site == params.problem.Places[end].Site {
		return leg{}
	}
	return params.drive(params.problem.Places[lab].Service, lab, end)
}

// inStopOrder reports whether the model needs a direct arc from s to t. Within
// one stop it needs only those in order of ready time, and then of number.
func (params *parameters) inStopOrder(s, t int32) bool {
	from := &params.nodes[s]
	to := &params.nodes[t]
	if from.onRoad() || from.place != to.place {
		return true
	}
	if from.ready != to.ready {
		return from.ready < to.ready
	}
	return s < t
}

// horizon returns a finite time by which every trip has ended, when tours are
// driven as early as they can be.
func (params *parameters) horizon() float64 {
	lastWait := 0.0 // nobody waits for anything after this
	until := 0.0
	for k := range params.vehicles {
		lastWait = max(lastWait, params.vehicles[k].earliest)
		until = max(until, params.vehicles[k].Until)
	}
	for _, lab := range params.problem.Labs {
		lastWait = max(lastWait, lab.Opens)
	}
	work := 0.0
	for j := range int32(len(params.nodes)) {
		lastWait = max(lastWait, finiteOrZero(params.nodes[j].ready))
		work += params.longestWayIn(j) + params.longestDelivery(j)
	}
	return min(until, lastWait+work)
}

// longestWayIn is the longest leg that leads to a node.
func (params *parameters) longestWayIn(j int32) float64 {
	longest := 0.0
	if params.nodes[j].onRoad() {
		return longest
	}
	for s := range int32(len(params.nodes)) {
		longest = max(longest, finiteOrZero(params.directLeg(s, j).minutes))
	}
	for lab := range params.problem.Labs {
		longest = max(longest, finiteOrZero(params.outwardLeg(lab, j).minutes))
	}
	for k := range params.vehicles {
		longest = max(longest, finiteOrZero(params.firstLeg(&params.vehicles[k], j).minutes))
	}
	return longest
}

func (params *parameters) longestDelivery(j int32) float64 {
	longest := 0.0
	for lab := range params.problem.Labs {
		longest = max(longest, finiteOrZero(params.deliveryLeg(j, lab).minutes))
	}
	return longest
}

// anyRequest reports whether some request passes a test.
func (params *parameters) anyRequest(test func(r model.Request) bool) bool {
	return slices.ContainsFunc(params.problem.Requests, test)
}

func finiteOrZero(minutes float64) float64 {
	if math.IsInf(minutes, 1) {
		return 0
	}
	return minutes
}
