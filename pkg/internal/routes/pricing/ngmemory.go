package pricing

import (
	"iter"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// This file holds the ng-route relaxation of Baldacci, Mingozzi and Roberti
// (2011), with neighbourhoods that grow as in Roberti and Mingozzi (2014).

const (
	// slotCount is how many things a label can remember in one word, which has
	// one bit to spare.
	slotCount = 63
	// noSlot shifts a uint64 to nothing.
	noSlot = 64
	// firstNeighbours is how many of its neighbours a request remembers at first.
	firstNeighbours = 2
	// furtherNeighbours is how many more remember a request after each loop through it.
	furtherNeighbours = 2
)

// slotTable gives some items a bit in each of several rows. There is a row for
// each request, and a last one for all depots.
type slotTable struct {
	items int
	// names holds, by row, the item in each slot.
	names [][]int32
	// slots holds, by row and item, its slot or noSlot.
	slots []uint8
}

func (t *slotTable) reset(rows, items int) {
	t.items = items
	t.slots = filled(t.slots, rows*items, noSlot)
	if t.names == nil {
		t.names = make([][]int32, rows)
	}
	for row := range t.names {
		t.names[row] = t.names[row][:0]
	}
}

func (t *slotTable) row(row int) []uint8 { return t.slots[row*t.items:][:t.items] }

// add gives an item a slot in a row, and reports whether that is new. A full row
// takes no more.
func (t *slotTable) add(row, item int) bool {
	if t.row(row)[item] != noSlot || len(t.names[row]) == slotCount {
		return false
	}
	t.row(row)[item] = uint8(len(t.names[row]))
	t.names[row] = append(t.names[row], int32(item))
	return true
}

// ngMemory says which earlier pickups a label remembers at each request, and at
// the depots. A label never returns to a request that it remembers, but may to
// one that it has forgotten. So pricing covers every true tour, and some with
// repeats.
type ngMemory struct{ slotTable }

// newNgMemory has each request remember the nearest ones that it could loop with.
func (p *Pricer) newNgMemory() *ngMemory {
	m := &ngMemory{}
	m.reset(len(p.Requests)+1, len(p.Requests))
	for i, neighbours := range p.neighbours {
		for _, j := range neighbours[:min(len(neighbours), firstNeighbours)] {
			m.add(i, j)
		}
	}
	return m
}

// forgetsAll reports whether nothing that a label remembers in one row matters on
// the way to another.
func (m *ngMemory) forgetsAll(from, to int) bool {
	slots := m.row(to)
	return !slices.ContainsFunc(m.names[from], func(j int32) bool { return int(j) == to || slots[j] != noSlot })
}

// rowOf returns the row of a pickup or a delivery.
func (p *Pricer) rowOf(v model.Visit) int {
	if v.IsPickup() {
		return v.Request()
	}
	return len(p.Requests)
}

// loops yields each stretch of a tour from a pickup up to, but not including,
// the next pickup of the same request.
func loops(tour model.Tour) iter.Seq[model.Tour] {
	return func(yield func(model.Tour) bool) {
		for to, v := range tour {
			for from := to - 1; from >= 0 && v.IsPickup(); from-- {
				if tour[from] != v {
					continue
				}
				if !yield(tour[from:to]) {
					return
				}
				break
			}
		}
	}
}

// Scope is how far a constraint looks along a tour.
type Scope int

// The scopes.
const (
	WithinTrips Scope = iota
	AcrossTrips
)

func (s Scope) covers(visits model.Tour) bool {
	return s == AcrossTrips || !slices.ContainsFunc(visits, model.Visit.IsDelivery)
}

// Repeats reports whether a tour collects some request twice within a scope.
func Repeats(tour model.Tour, scope Scope) bool {
	for loop := range loops(tour) {
		if scope.covers(loop) {
			return true
		}
	}
	return false
}

// ForbidRepeats grows the memory so that it rules out a tour's loops within a
// scope. It reports whether anything changed.
func (p *Pricer) ForbidRepeats(tour model.Tour, scope Scope) (grew bool) {
	for loop := range loops(tour) {
		if !scope.covers(loop) {
			continue
		}
		for _, v := range loop[1:] {
			if v != model.Break {
				grew = p.ngMemory.add(p.rowOf(v), loop[0].Request()) || grew
			}
		}
	}
	return grew
}

// ForbidLikeRepeats goes further than ForbidRepeats does within trips. A request
// that has tempted one loop will tempt others, so a few more of its neighbours
// remember it too. It reports whether anything changed.
func (p *Pricer) ForbidLikeRepeats(tour model.Tour) (grew bool) {
	for loop := range loops(tour) {
		j := loop[0].Request()
		if !WithinTrips.covers(loop) || !p.ForbidRepeats(append(slices.Clip(loop), loop[0]), WithinTrips) {
			continue
		}
		grew = true
		added := 0
		for _, neighbour := range p.neighbours[j] {
			if added < furtherNeighbours && p.ngMemory.add(neighbour, j) {
				added++
			}
		}
	}
	return grew
}

// AllowsRepeats reports whether each loop of a tour forgets its start.
func (p *Pricer) AllowsRepeats(tour model.Tour) bool {
	for loop := range loops(tour) {
		forgets := func(v model.Visit) bool {
			return v != model.Break && p.ngMemory.row(p.rowOf(v))[loop[0].Request()] == noSlot
		}
		if !slices.ContainsFunc(loop[1:], forgets) {
			return false
		}
	}
	return true
}

// WithoutRepeats returns driver d's visits with only the first pickup of each
// request, and with no empty trip.
func WithoutRepeats(d *model.Driver, visits model.Tour) model.Tour {
	var seen []int
	return visits.Keeping(d, func(j int) bool {
		seen = append(seen, j)
		return slices.Index(seen, j) == len(seen)-1
	})
}

func filled[T any](buffer []T, n int, value T) []T {
	buffer = slices.Grow(buffer[:0], n)[:n]
	for at := range buffer {
		buffer[at] = value
	}
	return buffer
}
