package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// margin is how far a time must pass a limit before an arc or a request is
// ruled out. It is wider than model.Slack, so nothing valid is lost.
const margin = 5 * model.Slack

// window bounds the times of one request, in every solution that serves it and
// that the model must keep.
type window struct {
	// possible is false if no driver can serve the request.
	possible bool
	// out and back are the shortest times from and to the lab, by any road.
	out, back float64
	// The pickup z_j is from r to d, and the arrival C_j from first to last.
	r, d, first, last float64
}

// windows is a window for each request.
type windows struct {
	p *model.Problem
	// shifts has one driver of each kind.
	shifts []model.Driver
	of     []window
	// lost is the weight of the requests that are not possible.
	lost float64
}

// newWindows bounds the times of every valid solution, driven as early as it
// can be.
func newWindows(p *model.Problem) *windows {
	w := &windows{p: p, of: make([]window, len(p.Requests))}
	for _, kind := range p.Kinds() {
		w.shifts = append(w.shifts, p.Drivers[kind[0]])
	}
	out, back := p.Shortest()
	end := 0.0 // no trip ends later
	for _, q := range p.Requests {
		if !math.IsInf(q.Back, 1) {
			end = max(end, q.Due+q.Back)
		}
	}
	end = min(end, p.Horizon())
	for j, q := range p.Requests {
		v := window{out: out[q.Site], back: back[q.Site], r: math.Inf(1)}
		for _, k := range w.shifts {
			r, last := max(q.Ready, k.From+v.out), min(q.DeliverBy, k.Until, end, q.Due-v.out+k.MaxShift)
			if r <= q.Due+margin && r+v.back <= last+margin && v.out+v.back <= k.MaxShift+margin {
				v.possible, v.r, v.last = true, min(v.r, r), max(v.last, last)
			}
		}
		if v.possible {
			v.first, v.d = v.r+v.back, max(v.r, q.Due)
			v.deliverBy(v.last)
		} else {
			v, w.lost = window{}, w.lost+q.Weight
		}
		w.of[j] = v
	}
	return w
}

// deliverBy narrows the window to an arrival at the lab by the given time.
func (v *window) deliverBy(last float64) {
	v.last = max(v.first, min(v.last, last))
	v.d = max(v.r, min(v.d, v.last-v.back))
}

// leastCost is a lower bound on the cost of a solution that leaves at most the
// given weight unassigned: every request goes straight to the lab, and the
// dearest minutes are the ones left out.
func (w *windows) leastCost(unassigned float64) float64 {
	spare, total := unassigned-w.lost, 0.0
	type item struct{ minutes, weight float64 }
	var optional []item
	for j, q := range w.p.Requests {
		if v := &w.of[j]; v.possible {
			if total += q.Weight * (v.first - q.Ready); q.Weight <= spare {
				optional = append(optional, item{v.first - q.Ready, q.Weight})
			}
		}
	}
	slices.SortFunc(optional, func(a, b item) int { return cmp.Compare(b.minutes, a.minutes) })
	for _, it := range optional {
		left := min(spare, it.weight)
		total, spare = total-left*it.minutes, spare-left
	}
	return max(0, total)
}

// within returns the windows of the solutions whose delays, beyond each
// request's first arrival, cost at most excess in all.
func (w *windows) within(excess float64) *windows {
	narrow := *w
	narrow.of = slices.Clone(w.of)
	for j, q := range w.p.Requests {
		v := &narrow.of[j]
		v.deliverBy(v.first + excess/q.Weight)
	}
	return &narrow
}

// end returns a time by which every trip has ended.
func (w *windows) end() float64 {
	end := 0.0
	for _, v := range w.of {
		if v.possible {
			end = max(end, v.last)
		}
	}
	return end
}
