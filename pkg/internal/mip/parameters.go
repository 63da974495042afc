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
	p *model.Problem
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
	// request is nil for a road node, whose driver is of the type vehicle.
	request *model.Request
	vehicle int32
	// The driver can leave place service minutes after the node's time z. Until
	// then they can collect more at the place stop.
	place, stop int
	service     float64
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
	in := &parameters{p: p}
	for j := range p.Requests {
		in.nodes = append(in.nodes, requestNode(p, &p.Requests[j]))
	}
	in.addVehicleTypes()
	return in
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

func roadNode(k *vehicleType, vehicle int32) node {
	n := node{
		vehicle:  vehicle,
		place:    k.Start.Place,
		stop:     k.Start.Stop,
		service:  k.Start.Free - k.from,
		ready:    k.from,
		due:      k.from,
		Cargo:    k.Start.Cargo,
		constant: k.Start.Cost,
	}
	n.Load = min(n.Load, k.Capacity) // an overfull vehicle may still deliver
	return n
}

// labels returns the text that stands for each node in names, given a number for
// each request.
func (in *parameters) labels(numbers []int) []string {
	labels := make([]string, len(in.nodes))
	for j := range in.nodes {
		if n := &in.nodes[j]; n.onRoad() {
			labels[j] = numbered("road", "k", n.vehicle)
		} else {
			labels[j] = strconv.Itoa(numbers[j])
		}
	}
	return labels
}

// travel is the one place where the MIP reads the length of a drive. An arc has
// one time c_e, so the MIP needs travel times that are the same all day.
func (in *parameters) travel(from, to int) float64 { return in.p.Travel.Least(from, to) }

// leg is a part of an arc. Its minutes are +Inf where there is no road.
type leg struct {
	// minutes includes service and unloading, and driving does not.
	minutes, driving float64
}

func (a leg) plus(b leg) leg { return leg{a.minutes + b.minutes, a.driving + b.driving} }

// drive is the leg that pays a service at one place, and then drives to another.
func (in *parameters) drive(service float64, from, to int) leg {
	return leg{service + in.travel(from, to), in.p.Driving(from, to)}
}

// firstLeg leads from a vehicle's start to a node that begins its tour.
func (in *parameters) firstLeg(k *vehicleType, j int32) leg {
	if k.OnRoad() {
		return leg{driving: k.Start.Driving}
	}
	return in.drive(0, k.Start.Place, in.nodes[j].place)
}

// directLeg leads from node s to request t.
func (in *parameters) directLeg(s, t int32) leg {
	from, to := &in.nodes[s], &in.nodes[t]
	if from.stop == to.place {
		return leg{}
	}
	return in.drive(from.service, from.place, to.place)
}

// deliveryLeg leads from a node to a lab. Its minutes are c_j0.
func (in *parameters) deliveryLeg(j int32, lab int) leg {
	return in.drive(in.nodes[j].service, in.nodes[j].place, lab)
}

// outwardLeg leads from an arrival at a lab to a request.
func (in *parameters) outwardLeg(lab int, j int32) leg {
	return in.drive(in.p.Places[lab].Service, lab, in.nodes[j].place)
}

// lastLeg leads from a tour's last arrival at a lab to the place where it ends.
func (in *parameters) lastLeg(lab, end int) leg {
	if in.p.Places[lab].Site == in.p.Places[end].Site {
		return leg{}
	}
	return in.drive(in.p.Places[lab].Service, lab, end)
}

// inStopOrder reports whether the model needs a direct arc from s to t. Within
// one stop it needs only those in order of ready time, and then of number.
func (in *parameters) inStopOrder(s, t int32) bool {
	from, to := &in.nodes[s], &in.nodes[t]
	return from.onRoad() || from.place != to.place || from.ready < to.ready || from.ready == to.ready && s < t
}

// horizon returns a finite time by which every trip has ended, when tours are
// driven as early as they can be.
func (in *parameters) horizon() float64 {
	lastWait := 0.0 // nobody waits for anything after this
	until := 0.0
	for k := range in.vehicles {
		lastWait = max(lastWait, in.vehicles[k].from)
		until = max(until, in.vehicles[k].Until)
	}
	for _, lab := range in.p.Labs {
		lastWait = max(lastWait, lab.Opens)
	}
	work := 0.0
	for j := range int32(len(in.nodes)) {
		lastWait = max(lastWait, finiteOrZero(in.nodes[j].ready))
		work += in.longestWayIn(j) + in.longestDelivery(j)
	}
	return min(until, lastWait+work)
}

// longestWayIn is the longest leg that leads to a node.
func (in *parameters) longestWayIn(j int32) float64 {
	longest := 0.0
	if in.nodes[j].onRoad() {
		return longest
	}
	for s := range int32(len(in.nodes)) {
		longest = max(longest, finiteOrZero(in.directLeg(s, j).minutes))
	}
	for lab := range in.p.Labs {
		longest = max(longest, finiteOrZero(in.outwardLeg(lab, j).minutes))
	}
	for k := range in.vehicles {
		longest = max(longest, finiteOrZero(in.firstLeg(&in.vehicles[k], j).minutes))
	}
	return longest
}

func (in *parameters) longestDelivery(j int32) float64 {
	longest := 0.0
	for lab := range in.p.Labs {
		longest = max(longest, finiteOrZero(in.deliveryLeg(j, lab).minutes))
	}
	return longest
}

// anyRequest reports whether some request passes a test.
func (in *parameters) anyRequest(test func(r model.Request) bool) bool {
	return slices.ContainsFunc(in.p.Requests, test)
}

func finiteOrZero(minutes float64) float64 {
	if math.IsInf(minutes, 1) {
		return 0
	}
	return minutes
}
