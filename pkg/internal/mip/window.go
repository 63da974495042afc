package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// margin is how far a time or a load must pass a limit before an arc or a request
// is ruled out. It is wider than model.Slack, so nothing valid is lost.
const margin = 5 * model.Slack

// window bounds the times of one node, in every solution that serves it and that
// the model must hold.
type window struct {
	// possible is false if no driver can serve the node.
	possible bool
	// minutesOut is a lower bound on the time to the node from a start or a lab.
	minutesOut float64
	// minutesBack is the least time from the node to a lab that takes its cargo.
	minutesBack float64
	// These bound the pickup time z_j. They are the paper's r_j and d_j.
	earliestPickup, latestPickup float64
	// These bound C_j, the arrival at a lab.
	earliestArrival, latestArrival float64
}

// windows is a window for each node.
type windows struct {
	*parameters
	window []window
	// impossibleWeight is the weight of the requests that no driver can serve.
	impossibleWeight float64
}

// newWindows bounds the times of every valid solution, driven as early as it
// can be.
func newWindows(params *parameters) *windows {
	w := &windows{parameters: params, window: make([]window, len(params.nodes))}
	reach := params.problem.Shortest()
	end := min(params.lastDueDelivery(), params.horizon())
	for j := range int32(len(params.nodes)) {
		w.window[j] = params.windowOf(j, params.shortestOut(&reach, j), params.shortestBack(&reach, j), end)
		n := &params.nodes[j]
		if !w.window[j].possible && !n.onRoad() {
			w.impossibleWeight += n.request.Weight
		}
	}
	return w
}

// shortestOut returns a lower bound on the time to a node from the start of a tour
// or from a lab. It is 0 at a road node, and at a stop that a driver on the road is
// making, where they collect without driving.
func (params *parameters) shortestOut(reach *model.Reach, j int32) float64 {
	n := &params.nodes[j]
	isAtTheStop := func(vehicle *vehicleType) bool { return vehicle.Start.Stop == n.place }
	if n.onRoad() || params.anyVehicle(isAtTheStop) {
		return 0
	}
	return reach.Out[n.place]
}

// shortestBack returns the least time from a node to a lab that takes its cargo.
// reach knows that only for requests. From a road node, the way leads straight to a
// lab or first to a request.
func (params *parameters) shortestBack(reach *model.Reach, j int32) float64 {
	n := &params.nodes[j]
	if !n.onRoad() {
		return reach.Home[j]
	}
	least := math.Inf(1)
	for lab, back := range reach.Back {
		if !n.Labs.Has(lab) {
			continue
		}
		least = min(least, params.deliveryLeg(j, lab).minutes)
		for t := range int32(len(params.problem.Requests)) {
			least = min(least, params.directLeg(j, t).minutes+back[params.nodes[t].place])
		}
	}
	return least
}

// lastDueDelivery returns the latest end of a trip that the pickup windows allow.
func (params *parameters) lastDueDelivery() float64 {
	end := 0.0
	for j := range int32(len(params.nodes)) {
		for lab, hours := range params.problem.Labs {
			if ride := params.deliveryLeg(j, lab).minutes; !math.IsInf(ride, 1) {
				end = max(end, params.nodes[j].due+ride, hours.Opens)
			}
		}
	}
	return end
}

// windowOf returns the narrowest window that holds every time at which a vehicle
// that is equipped for a node could serve it. out and back are the node's shortest
// ways, and no trip ends after end.
func (params *parameters) windowOf(j int32, out, back, end float64) window {
	taken := params.anyVehicle(func(vehicle *vehicleType) bool { return params.takes(vehicle, j) })
	if !taken || math.IsInf(out+back, 1) {
		return window{}
	}
	n := &params.nodes[j]
	labs := params.widestHours(n.Labs)
	win := window{minutesOut: out, minutesBack: back, earliestPickup: math.Inf(1)}
	for k := range params.vehicles {
		vehicle := &params.vehicles[k]
		earliestPickup := max(n.ready, vehicle.earliest+out)
		earliestArrival := max(earliestPickup+back, labs.Opens)
		latestShiftEnd := n.due - out + vehicle.MaxShift
		latestArrival := min(n.Deadline, labs.Closes+vehicle.Grace, vehicle.Until, end, latestShiftEnd)

		inTime := earliestPickup <= n.due+margin && earliestArrival <= latestArrival+margin
		fitsShift := out+back <= vehicle.MaxShift+margin
		if params.equipped(vehicle, j) && inTime && fitsShift {
			win.possible = true
			win.earliestPickup = min(win.earliestPickup, earliestPickup)
			win.latestArrival = max(win.latestArrival, latestArrival)
		}
	}
	if !win.possible {
		return window{}
	}
	win.earliestArrival = max(win.earliestPickup+back, labs.Opens)
	win.latestPickup = max(win.earliestPickup, n.due)
	win.deliverBy(win.latestArrival)
	return win
}

// widestHours returns the first opening and the last closing among some labs.
func (params *parameters) widestHours(labs model.LabSet) model.Lab {
	widest := model.Lab{Opens: math.Inf(1), Closes: math.Inf(-1)}
	for lab, hours := range params.problem.Labs {
		if labs.Has(lab) {
			widest.Opens = min(widest.Opens, hours.Opens)
			widest.Closes = max(widest.Closes, hours.Closes)
		}
	}
	return widest
}

// deliverBy narrows the window to an arrival at the lab by the given time.
func (win *window) deliverBy(last float64) {
	win.latestArrival = max(win.earliestArrival, min(win.latestArrival, last))
	win.latestPickup = max(win.earliestPickup, min(win.latestPickup, win.latestArrival-win.minutesBack))
}

// arrivalAfter returns the earliest arrival at a lab after a pickup at z.
func (win *window) arrivalAfter(z float64) float64 {
	return max(win.earliestArrival, z+win.minutesBack)
}

// possibleNodes yields the nodes that are in the model.
func (w *windows) possibleNodes(yield func(int32, *window) bool) {
	for j := range w.window {
		if w.window[j].possible && !yield(int32(j), &w.window[j]) {
			return
		}
	}
}

// leastWaiting is the cost of a node's waiting at its earliest arrival.
func (w *windows) leastWaiting(j int32) float64 {
	return w.nodes[j].Rate*w.window[j].earliestArrival + w.nodes[j].constant
}

// leastCost is a lower bound on the cost of a solution that leaves at most the given
// weight unassigned. It supposes that every request goes straight to a lab, and that
// only waiting is paid for. The requests to leave out are chosen as in a fractional
// knapsack: first those that cost most for their weight.
func (w *windows) leastCost(unassigned float64) float64 {
	type item struct{ cost, weight float64 }
	var optional []item
	spare := unassigned - w.impossibleWeight
	total := 0.0
	for j := range w.possibleNodes {
		total += w.leastWaiting(j)
		n := &w.nodes[j]
		if !n.onRoad() && n.request.Weight <= spare {
			optional = append(optional, item{w.leastWaiting(j), n.request.Weight})
		}
	}
	slices.SortFunc(optional, func(a, b item) int { return cmp.Compare(b.cost/b.weight, a.cost/a.weight) })
	for _, request := range optional {
		left := min(spare, request.weight)
		total -= left * request.cost / request.weight
		spare -= left
	}
	return total
}

// narrowedTo returns the windows of the solutions whose delays cost at most excess in
// all. A delay is the time from a node's earliest arrival at a lab to its actual one.
// A node whose waiting costs nothing keeps its window.
func (w *windows) narrowedTo(excess float64) *windows {
	narrow := *w
	narrow.window = slices.Clone(w.window)
	for j, win := range narrow.possibleNodes {
		if rate := w.nodes[j].Rate; rate > 0 {
			win.deliverBy(win.earliestArrival + excess/rate)
		}
	}
	return &narrow
}

// tourEnd returns a time by which every tour has ended.
func (w *windows) tourEnd() float64 {
	lastArrival := 0.0
	for _, win := range w.possibleNodes {
		lastArrival = max(lastArrival, win.latestArrival)
	}
	longestLeg := 0.0
	for lab := range w.problem.Labs {
		for _, end := range w.ends {
			longestLeg = max(longestLeg, finiteOrZero(w.lastLeg(lab, end).minutes))
		}
	}
	return lastArrival + longestLeg
}
