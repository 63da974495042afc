package mip

import (
	"math"
	"slices"
)

// shortestOut returns, for each node, the least time to reach it from the start
// of a tour or the departure from a lab. The way may pass other nodes, so the
// time holds where the triangle inequality fails.
func (in *parameters) shortestOut() []float64 {
	out := make([]float64, len(in.nodes))
	requests := int32(len(in.p.Requests))
	for j := range requests {
		out[j] = math.Inf(1)
		for lab := range in.p.Labs {
			out[j] = min(out[j], in.travel(lab, in.nodes[j].place))
		}
		for k := range in.vehicles {
			if vehicle := &in.vehicles[k]; !vehicle.OnRoad() {
				out[j] = min(out[j], in.firstLeg(vehicle, j).minutes)
			}
		}
	}
	dijkstra(out, in.directMinutes)
	return out
}

// shortestBack returns, for each node, the least time from it to a lab that takes
// its cargo. This way too may pass other nodes.
func (in *parameters) shortestBack() []float64 {
	back := slices.Repeat([]float64{math.Inf(1)}, len(in.nodes))
	toLab := make([]float64, len(in.nodes))
	for lab := range in.p.Labs {
		for j := range toLab {
			toLab[j] = in.deliveryLeg(int32(j), lab).minutes
		}
		dijkstra(toLab, func(settled, other int32) float64 { return in.directMinutes(other, settled) })
		for j := range back {
			if in.nodes[j].Labs.Has(lab) {
				back[j] = min(back[j], toLab[j])
			}
		}
	}
	return back
}

func (in *parameters) directMinutes(s, t int32) float64 {
	if in.nodes[t].onRoad() {
		return math.Inf(1)
	}
	return in.directLeg(s, t).minutes
}

// dijkstra lowers each node's distance to that of the shortest path.
func dijkstra(distance []float64, length func(settled, other int32) float64) {
	open := make([]int32, len(distance))
	for j := range open {
		open[j] = int32(j)
	}
	for len(open) > 0 {
		nearest := 0
		for at, j := range open {
			if distance[j] < distance[open[nearest]] {
				nearest = at
			}
		}
		settled := open[nearest]
		open = slices.Delete(open, nearest, nearest+1)
		for _, other := range open {
			distance[other] = min(distance[other], distance[settled]+length(settled, other))
		}
	}
}
