package routes

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	memorySlots = 64
	// firstMemory is how many of its nearest requests a node starts with.
	firstMemory = 2
	noSlot      = memorySlots // shifts a uint64 to nothing
)

// memory says which visits a label remembers at each node, the lab included. A
// label never returns to a request that it remembers, but may to one that it
// has forgotten: pricing thus covers every true tour, and some with repeats.
// Memory grows where repeats turn up.
type memory struct {
	n     int
	names [][]int32 // by node: the request in each slot
	slots []uint8   // by node and request: its slot, or noSlot
}

func newMemory(g *graph) *memory {
	m := &memory{n: g.n, names: make([][]int32, g.n+1), slots: slices.Repeat([]uint8{noSlot}, (g.n+1)*g.n)}
	for i, arcs := range g.arcs {
		for _, a := range arcs {
			if a.rank < firstMemory {
				m.add(int32(i), a.to)
			}
		}
	}
	return m
}

func (m *memory) row(node int32) []uint8 { return m.slots[int(node)*m.n:][:m.n] }

func (m *memory) add(node, request int32) bool {
	if node == request || m.row(node)[request] != noSlot || len(m.names[node]) == memorySlots {
		return false
	}
	m.row(node)[request] = uint8(len(m.names[node]))
	m.names[node] = append(m.names[node], request)
	return true
}

// eachLoop calls f with each stretch of a tour from a visit up to, but not
// including, the next visit to the same request.
func eachLoop(tour model.Tour, f func(loop model.Tour)) {
	for to := range tour {
		for from := to - 1; from >= 0; from-- {
			if tour[from].Request == tour[to].Request {
				f(tour[from:to])
				break
			}
		}
	}
}

func passesLab(loop model.Tour) bool {
	return slices.ContainsFunc(loop, func(v model.Visit) bool { return v.ToLab })
}

// forbid grows the memory so that it rules out the tour's loops, or only those
// within one trip. It reports whether anything changed.
func (m *memory) forbid(tour model.Tour, acrossTrips bool) (grew bool) {
	eachLoop(tour, func(loop model.Tour) {
		if !acrossTrips && passesLab(loop) {
			return
		}
		for _, v := range loop {
			grew = m.add(v.Request, loop[0].Request) || grew
			grew = v.ToLab && m.add(int32(m.n), loop[0].Request) || grew
		}
	})
	return grew
}

// allows reports whether each of the tour's loops forgets its start.
func (m *memory) allows(tour model.Tour) bool {
	allowed := true
	eachLoop(tour, func(loop model.Tour) {
		j := loop[0].Request
		allowed = allowed && slices.ContainsFunc(loop, func(v model.Visit) bool {
			return v.Request != j && m.row(v.Request)[j] == noSlot || v.ToLab && m.row(int32(m.n))[j] == noSlot
		})
	})
	return allowed
}

// withoutRepeats returns the tour with only the first visit to each request.
func withoutRepeats(tour model.Tour) model.Tour {
	var seen []int32
	return onlyVisits(tour, func(j int32) bool {
		seen = append(seen, j)
		return slices.Index(seen, j) == len(seen)-1
	})
}
