package mip

import (
	"cmp"
	"slices"
)

// depot stands, at an end of an arc, for the start or the end of a tour. It is
// the paper's node 0.
const depot = -1

type arcKind uint8

const (
	leaving       arcKind = iota // from a driver's start, to begin a tour
	direct                       // between two pickups of one trip
	replenishment                // between two trips, by way of a lab
	returning                    // by way of a lab to a driver's end
)

// arc is an arc of the graph, without its time.
type arc struct {
	kind     arcKind
	from, to int32
	// vehicle indexes parameters.vehicles, on a leaving arc.
	vehicle int32
	// lab is where the trip ends, on a replenishment or a returning arc.
	lab int32
	// end indexes parameters.ends, on a returning arc.
	end int32
}

// endsTrip reports whether the driver goes to a lab on this arc.
func (a arc) endsTrip() bool { return a.kind == replenishment || a.kind == returning }

// joinsNodes reports whether neither end of the arc is the depot.
func (a arc) joinsNodes() bool { return a.kind == direct || a.kind == replenishment }

// graph is the arcs of a model. Arc e's variable x_e is column e.
type graph struct {
	arcs []arc
	// time is c_e.
	time []float64
	// in and out list each node's arcs. The arcs out of a node must be added in order
	// of the nodes that they lead to, with the depot first, since find searches them.
	in, out [][]int32
}

func newGraph(nodes int) *graph {
	return &graph{in: make([][]int32, nodes), out: make([][]int32, nodes)}
}

func (g *graph) add(a arc, time float64) {
	e := int32(len(g.arcs))
	g.arcs = append(g.arcs, a)
	g.time = append(g.time, time)
	if a.from != depot {
		g.out[a.from] = append(g.out[a.from], e)
	}
	if a.to != depot {
		g.in[a.to] = append(g.in[a.to], e)
	}
}

// find returns the number of an arc, and whether the graph has it.
func (g *graph) find(a arc) (int32, bool) {
	var candidates []int32
	if a.from == depot {
		candidates = g.in[a.to]
	} else {
		out := g.out[a.from]
		at, _ := slices.BinarySearchFunc(out, a.to, func(e, to int32) int { return cmp.Compare(g.arcs[e].to, to) })
		candidates = g.sameHead(out[at:])
	}
	for _, e := range candidates {
		if g.arcs[e] == a {
			return e, true
		}
	}
	return 0, false
}

// sameHead returns the arcs at the front of a list that lead to the same node.
func (g *graph) sameHead(arcs []int32) []int32 {
	n := 0
	for n < len(arcs) && g.arcs[arcs[n]].to == g.arcs[arcs[0]].to {
		n++
	}
	return arcs[:n]
}

// pairs calls visit for each ordered pair of nodes that is joined, with the arcs
// that join it: a direct one, and a replenishment arc for each lab, or some of
// those.
func (g *graph) pairs(visit func(s, t int32, arcs []int32)) {
	for s, out := range g.out {
		for len(out) > 0 {
			arcs := g.sameHead(out)
			if t := g.arcs[arcs[0]].to; t != depot {
				visit(int32(s), t, arcs)
			}
			out = out[len(arcs):]
		}
	}
}

// ofKind returns those of some arcs that are of one kind.
func (g *graph) ofKind(kind arcKind, arcs []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(arcs), func(e int32) bool { return g.arcs[e].kind != kind })
}

// allOfKind returns every arc of one kind.
func (g *graph) allOfKind(kind arcKind) []int32 {
	var arcs []int32
	for e, a := range g.arcs {
		if a.kind == kind {
			arcs = append(arcs, int32(e))
		}
	}
	return arcs
}
