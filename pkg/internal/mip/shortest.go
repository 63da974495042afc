package mip

import (
	"math"
	"slices"
)

// shortestOut returns, for each node, the least time to reach it from the start
// of a tour or the departure from a lab. The way may pass other nodes, so the
// time holds where the triangle inequality fails.
func (params *parameters) shortestOut() []float64 {
	out := make([]float64, len(params.nodes))
	requests := int32(len(params.problem.Requests))
	for j := range requests {
		out[j] = math.Inf(1)
		for lab := range params.problem.Labs {
			out[j] = min(out[j], params.travel(lab, params.nodes[j].place))
		}
		for k := range params.vehicles {
			if vehicle := &params.vehicles[k]; !vehicle.OnRoad() {
				out[j] = min(out[j], params.firstLeg(vehicle, j).minutes)
			}
		}
	}
	dijkstra(out, params.directMinutes)
	return out
}

// shortestBack returns, for each node, the least time from it to a lab that takes
// its cargo. This way too may pass other nodes.
func (params *parameters) shortestBack() []float64 {
	back := slices.Repeat([]float64{math.Inf(1)}, len(params.nodes))
	toLab := make([]float64, len(params.nodes))
	for lab := range params.problem.Labs {
		for j := range toLab {
			toLab[j] = params.deliveryLeg(int32(j), lab).minutes
		}
		dijkstra(toLab, func(settled, other int32) float64 { return params.directMinutes(other, settled) })
		for j := range back {
			if params.nodes[j].Labs.Has(lab) {
				back[j] = min(back[j], toLab[j])
			}
		}
	}
	return back
}

func (params *parameters) directMinutes(s, t int32) float64 {
	if params.nodes[t].onRoad() {
		return math.Inf(1)
	}
	return params.directLeg(s, t).minutes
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
