package mip

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// lab stands for the lab at an end of an arc.
const lab = -1

type arcKind uint8

const (
	leaving       arcKind = iota // from the lab, to begin a tour
	direct                       // between two pickups of one trip
	replenishment                // between two trips, by way of the lab
	returning                    // to the lab, to end a tour
)

// arc is an arc of the graph, without its time.
type arc struct {
	kind     arcKind
	from, to int32
	// drivers is, on a leaving arc, the index of one of Problem.Kinds.
	drivers int32
}

// endsTrip reports whether the driver goes to the lab on this arc.
func (a arc) endsTrip() bool { return a.kind == replenishment || a.kind == returning }

// graph is the arcs of a model. Arc e's variable x_e is column e.
type graph struct {
	arcs []arc
	// time is c_e.
	time []float64
	// in and out list each request's arcs. Arcs out must be added in order of
	// their heads, the lab first.
	in, out [][]int32
}

func newGraph(requests int) *graph {
	return &graph{in: make([][]int32, requests), out: make([][]int32, requests)}
}

func (g *graph) add(a arc, time float64) {
	e := int32(len(g.arcs))
	g.arcs, g.time = append(g.arcs, a), append(g.time, time)
	if a.from != lab {
		g.out[a.from] = append(g.out[a.from], e)
	}
	if a.to != lab {
		g.in[a.to] = append(g.in[a.to], e)
	}
}

// find returns the number of an arc, and whether the graph has it.
func (g *graph) find(a arc) (int32, bool) {
	var near []int32
	if a.from == lab {
		near = g.in[a.to]
	} else {
		near = g.out[a.from]
		at, _ := slices.BinarySearchFunc(near, a.to, func(e, to int32) int { return cmp.Compare(g.arcs[e].to, to) })
		near = near[at:min(at+2, len(near))]
	}
	for _, e := range near {
		if g.arcs[e] == a {
			return e, true
		}
	}
	return 0, false
}

// pairs calls visit for each ordered pair of requests that is joined, with its
// direct arc, its replenishment arc, or both.
func (g *graph) pairs(visit func(s, t int32, arcs []int32)) {
	for s, out := range g.out {
		for len(out) > 0 {
			t, n := g.arcs[out[0]].to, 1
			if len(out) > 1 && g.arcs[out[1]].to == t {
				n = 2
			}
			if t != lab {
				visit(int32(s), t, out[:n])
			}
			out = out[n:]
		}
	}
}

// addArcColumns must make a model's first columns.
func (b *builder) addArcColumns(g *graph) {
	for _, a := range g.arcs {
		b.column(b.arcName("x", a), 0, 1, highs.Integer)
	}
}

func (b *builder) arcName(prefix string, a arc) string {
	switch {
	case b.numbers == nil:
		return ""
	case a.kind == leaving:
		return b.name(kindName(prefix+"_leave", a.drivers), a.to)
	case a.kind == direct:
		return b.name(prefix+"_direct", a.from, a.to)
	case a.kind == replenishment:
		return b.name(prefix+"_replenish", a.from, a.to)
	}
	return b.name(prefix+"_return", a.from)
}

// kindName joins a label to the number of a kind of driver.
func kindName(label string, kind int32) string { return fmt.Sprintf("%s_k%d", label, kind+1) }
