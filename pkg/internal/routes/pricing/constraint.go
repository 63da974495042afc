package pricing

import (
	"math/bits"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// This file holds the subset-row cuts of Jepsen and others (2008), with the
// limited memory of Pecin and others (2017), and the branches of Ryan and Foster
// (1981).

// MostBranches is how many branches a label is sure to keep track of.
const MostBranches = slotCount

// Constraint is a row of the master: Σ entry × tour ≤ Limit. The entry depends only on
// how often a tour, or each of its trips, collects one of a few requests. So a
// label needs one bit for each constraint, which says whether that count is odd.
type Constraint struct {
	Members []int
	Limit   float64
	Scope   Scope
	// IsBranch tells a branch from a cut.
	IsBranch bool

	// together makes the entry 1 for an odd count. Otherwise the entry is the
	// number of pairs in the count.
	together bool
	// memory lists, for a constraint within trips, the other requests at which a label
	// keeps its bit. To forget the bit can only undercharge a tour.
	memory []int
}

// SubsetRowCut says that three requests hold only one pair that shares a trip,
// or a tour.
func SubsetRowCut(members [3]int, scope Scope) *Constraint {
	return &Constraint{Members: members[:], Limit: 1, Scope: scope}
}

// RyanFosterBranch says that no tour holds just one of two requests, if they are
// to be together, or else that no tour holds both.
func RyanFosterBranch(pair [2]int, together bool) *Constraint {
	return &Constraint{Members: pair[:], Scope: AcrossTrips, IsBranch: true, together: together}
}

// Entry returns the constraint's coefficient for some visits.
func (r *Constraint) Entry(visits model.Tour) float64 {
	pairs := 0
	odd := false
	for _, v := range visits {
		switch {
		case v.IsDelivery() && r.Scope == WithinTrips:
			odd = false
		case v.IsPickup() && slices.Contains(r.Members, v.Request()):
			if odd {
				pairs++
			}
			odd = !odd
		}
	}
	switch {
	case !r.together:
		return float64(pairs)
	case odd:
		return 1
	}
	return 0
}

// Remember makes pricing charge the constraint in full for some visits, and reports
// whether it did not before.
func (r *Constraint) Remember(visits model.Tour) (grew bool) {
	if r.Scope == AcrossTrips {
		return false
	}
	const notOdd = -1
	oddSince := notOdd
	for at, v := range visits {
		switch {
		case v.IsDelivery():
			oddSince = notOdd
		case !v.IsPickup() || !slices.Contains(r.Members, v.Request()):
		case oddSince == notOdd:
			oddSince = at
		default:
			for j := range visits[oddSince+1 : at].Requests() {
				if !slices.Contains(r.memory, j) {
					r.memory = append(r.memory, j)
					grew = true
				}
			}
			oddSince = notOdd
		}
	}
	return grew
}

// constraintTable is the priced constraints as labels see them.
type constraintTable struct {
	slotTable
	// rows holds the charges, by row of the slot table.
	rows []constraintRow
	// lastRelevant is, by constraint, the last time at which one of its members can be collected.
	lastRelevant []float64
}

// constraintRow holds what the constraints charge at one request, or at the depots.
type constraintRow struct {
	// members has a bit for each constraint that names the request, and together one
	// for each constraint whose entry is 1 for an odd count.
	members, together uint64
	// penalty is by slot.
	penalty []float64
}

// set gives the constraints their slots. Branches choose first, so that they are never
// forgotten. firstPickup and lastPickup bound the pickups, by request.
func (t *constraintTable) set(d *Duals, firstPickup, lastPickup []float64) {
	depots := len(lastPickup)
	t.reset(depots+1, len(d.Constraints))
	t.lastRelevant = filled(t.lastRelevant, len(d.Constraints), -inf)
	if t.rows == nil {
		t.rows = make([]constraintRow, depots+1)
	}
	for row := range t.rows {
		t.rows[row] = constraintRow{penalty: t.rows[row].penalty[:0]}
	}

	place := func(row, k int) {
		r := d.Constraints[k]
		if !t.add(row, k) {
			return
		}
		bit := uint64(1) << t.row(row)[k]
		charges := &t.rows[row]
		charges.penalty = append(charges.penalty, d.Penalty[k])
		if slices.Contains(r.Members, row) {
			charges.members |= bit
		}
		if r.together {
			charges.together |= bit
		}
	}
	placeAll := func(wanted func(*Constraint) bool) {
		for k, r := range d.Constraints {
			if !wanted(r) {
				continue
			}
			opens := inf
			for _, j := range r.Members {
				opens = min(opens, firstPickup[j])
				t.lastRelevant[k] = max(t.lastRelevant[k], lastPickup[j])
				place(j, k)
			}
			for _, j := range r.memory {
				place(j, k)
			}
			if r.Scope == WithinTrips {
				continue
			}
			place(depots, k)
			for j := range depots {
				if lastPickup[j] >= opens && firstPickup[j] <= t.lastRelevant[k] {
					place(j, k)
				}
			}
		}
	}
	placeAll(func(r *Constraint) bool { return r.IsBranch })
	placeAll(func(r *Constraint) bool { return !r.IsBranch && r.Scope == WithinTrips })
	placeAll(func(r *Constraint) bool { return !r.IsBranch && r.Scope == AcrossTrips })
}

// advance carries a label's odd counts from one row to a visit at another. It
// returns the new counts, and what the constraints charge for the visit. It forgets
// the constraints that cannot matter from the given time on.
func (t *constraintTable) advance(odd uint64, from, to int, time float64) (next uint64, charge float64) {
	slots := t.row(to)
	for ; odd != 0; odd &= odd - 1 {
		if k := t.names[from][bits.TrailingZeros64(odd)]; time <= t.lastRelevant[k] {
			next |= 1 << slots[k]
		}
	}
	row := &t.rows[to]
	charge = row.sum(row.members&next&^row.together) + row.sum(row.members&row.together&^next)
	charge -= row.sum(row.members & row.together & next)
	return next ^ row.members, charge
}

// dominanceMargin bounds how much more the constraints can charge a label with the odd counts
// a than one with b, over any one way on.
func (r *constraintRow) dominanceMargin(a, b uint64) float64 {
	return r.sum(a&^b&^r.together) + 2*r.sum(b&^a&r.together)
}

func (r *constraintRow) sum(set uint64) (penalty float64) {
	for ; set != 0; set &= set - 1 {
		penalty += r.penalty[bits.TrailingZeros64(set)]
	}
	return penalty
}
