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
// the model must keep.
type window struct {
	// possible is false if no driver can serve the node.
	possible bool
	// out and back are those of shortestOut and shortestBack.
	out, back float64
	// The pickup z_j is from r to d, and the arrival C_j from first to last.
	r, d, first, last float64
}

// windows is a window for each node.
type windows struct {
	*parameters
	of []window
	// lost is the weight of the requests that are not possible.
	lost float64
}

// newWindows bounds the times of every valid solution, driven as early as it
// can be.
func newWindows(in *parameters) *windows {
	w := &windows{parameters: in, of: make([]window, len(in.nodes))}
	out := in.shortestOut()
	back := in.shortestBack()
	end := min(in.lastDueDelivery(), in.horizon())
	for j := range int32(len(in.nodes)) {
		w.of[j] = in.windowOf(j, out[j], back[j], end)
		if n := &in.nodes[j]; !w.of[j].possible && !n.onRoad() {
			w.lost += n.request.Weight
		}
	}
	return w
}

// lastDueDelivery returns the latest end of a trip that the pickup windows allow.
func (in *parameters) lastDueDelivery() float64 {
	end := 0.0
	for j := range int32(len(in.nodes)) {
		for lab, hours := range in.p.Labs {
			if ride := in.deliveryLeg(j, lab).minutes; !math.IsInf(ride, 1) {
				end = max(end, in.nodes[j].due+ride, hours.Opens)
			}
		}
	}
	return end
}

// windowOf spans the times at which any vehicle that is equipped for a node could
// serve it. No trip ends after end.
func (in *parameters) windowOf(j int32, out, back, end float64) window {
	taken := in.anyVehicle(func(k *vehicleType) bool { return in.takes(k, j) })
	if !taken || math.IsInf(out+back, 1) {
		return window{}
	}
	n := &in.nodes[j]
	labs := in.widestHours(n.Labs)
	v := window{out: out, back: back, r: math.Inf(1)}
	for at := range in.vehicles {
		k := &in.vehicles[at]
		r := max(n.ready, k.from+out)
		first := max(r+back, labs.Opens)
		last := min(n.Deadline, labs.Closes+k.Grace, k.Until, end, n.due-out+k.MaxShift)
		if in.equipped(k, j) && r <= n.due+margin && first <= last+margin && out+back <= k.MaxShift+margin {
			v.possible = true
			v.r = min(v.r, r)
			v.last = max(v.last, last)
		}
	}
	if !v.possible {
		return window{}
	}
	v.first = max(v.r+back, labs.Opens)
	v.d = max(v.r, n.due)
	v.deliverBy(v.last)
	return v
}

// widestHours returns the first opening and the last closing among some labs.
func (in *parameters) widestHours(labs model.LabSet) model.Lab {
	widest := model.Lab{Opens: math.Inf(1), Closes: math.Inf(-1)}
	for lab, hours := range in.p.Labs {
		if labs.Has(lab) {
			widest.Opens = min(widest.Opens, hours.Opens)
			widest.Closes = max(widest.Closes, hours.Closes)
		}
	}
	return widest
}

// deliverBy narrows the window to an arrival at the lab by the given time.
func (v *window) deliverBy(last float64) {
	v.last = max(v.first, min(v.last, last))
	v.d = max(v.r, min(v.d, v.last-v.back))
}

// arrivalAfter returns the earliest arrival at a lab after a pickup at z.
func (v *window) arrivalAfter(z float64) float64 { return max(v.first, z+v.back) }

// possible yields the nodes that are in the model.
func (w *windows) possible(yield func(int32, *window) bool) {
	for j := range w.of {
		if w.of[j].possible && !yield(int32(j), &w.of[j]) {
			return
		}
	}
}

// leastWaiting is the cost of a node's waiting at its first arrival.
func (w *windows) leastWaiting(j int32) float64 {
	return w.nodes[j].Rate*w.of[j].first + w.nodes[j].constant
}

// leastCost is a lower bound on the cost of a solution that leaves at most the
// given weight unassigned. Every request goes straight to a lab, those that cost
// most for their weight are the ones left out, and nothing but waiting is paid.
func (w *windows) leastCost(unassigned float64) float64 {
	type item struct{ cost, weight float64 }
	var optional []item
	spare := unassigned - w.lost
	total := 0.0
	for j := range w.possible {
		total += w.leastWaiting(j)
		if n := &w.nodes[j]; !n.onRoad() && n.request.Weight <= spare {
			optional = append(optional, item{w.leastWaiting(j), n.request.Weight})
		}
	}
	slices.SortFunc(optional, func(a, b item) int { return cmp.Compare(b.cost/b.weight, a.cost/a.weight) })
	for _, it := range optional {
		left := min(spare, it.weight)
		total -= left * it.cost / it.weight
		spare -= left
	}
	return total
}

// within returns the windows of the solutions whose delays, beyond each node's
// first arrival, cost at most excess in all. A node whose waiting is free keeps
// its window.
func (w *windows) within(excess float64) *windows {
	narrow := *w
	narrow.of = slices.Clone(w.of)
	for j, v := range narrow.possible {
		if rate := w.nodes[j].Rate; rate > 0 {
			v.deliverBy(v.first + excess/rate)
		}
	}
	return &narrow
}

// tourEnd returns a time by which every tour has ended.
func (w *windows) tourEnd() float64 {
	lastArrival := 0.0
	for _, v := range w.possible {
		lastArrival = max(lastArrival, v.last)
	}
	longestLeg := 0.0
	for lab := range w.p.Labs {
		for _, end := range w.ends {
			longestLeg = max(longestLeg, finiteOrZero(w.lastLeg(lab, end).minutes))
		}
	}
	return lastArrival + longestLeg
}
