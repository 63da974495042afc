package master

import (
	"math/bits"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// Column is one tour for one vehicle type. It may collect a request twice.
type Column struct {
	Type int
	Tour model.Tour
	// Repeats says that it does.
	Repeats bool

	cost        float64
	missesBreak bool
	key         uint64
	// banned holds it at 0 in the LP, until it can be deleted.
	banned bool
}

// Column times a tour, and returns nil if it is empty or the vehicle type cannot
// drive it. It moves a break that does not fit where it is.
func (p *Problem) Column(vehicleType int, tour model.Tour) *Column {
	d := p.Types[vehicleType].Driver
	timing, valid := p.Time(d, tour)
	forbidden := func() bool { return timing.MissedBreaks > 0 && !p.mayMiss(vehicleType) }
	if d.HasBreak() && (!valid || forbidden()) {
		tour, timing, valid = p.PlaceBreak(d, tour)
	}
	if !valid || forbidden() || len(tour) == 0 {
		return nil
	}
	return &Column{
		Type:        vehicleType,
		Tour:        tour,
		Repeats:     pricing.Repeats(tour, pricing.AcrossTrips),
		cost:        p.Goal.price(Cost) * timing.Cost,
		missesBreak: timing.MissedBreaks > 0,
		key:         keyOf(uint64(vehicleType), tour),
	}
}

// ReducedCost returns the column's reduced cost under an LP's duals.
func (c *Column) ReducedCost(d *Duals) float64 {
	cost := c.cost - d.Type[c.Type]
	for j := range c.Tour.Requests() {
		cost -= d.Request[j]
	}
	if c.missesBreak {
		cost += d.MissedBreak[c.Type]
	}
	for k, r := range d.Constraints {
		cost += d.Penalty[k] * r.Entry(c.Tour)
	}
	return cost
}

// keyOf hashes some visits. A collision can only keep a column or a trip out of a
// master, which never makes a bound wrong.
func keyOf(seed uint64, visits model.Tour) uint64 {
	const odd = 0x9e3779b97f4a7c15
	key := (seed + 1) * odd
	for _, v := range visits {
		key = (bits.RotateLeft64(key, 29) + uint64(uint32(v)) + 1) * odd
	}
	return key
}

// Share is a tour, or a trip, with the number of drivers who make it in a
// fractional solution.
type Share struct {
	Type   int
	Visits model.Tour
	Value  float64
}

// SolutionOf gives each of some whole tours a driver and its best break, and
// reports whether that is a valid solution.
func (p *Problem) SolutionOf(chosen []Share) (model.Solution, bool) {
	tours := make([]model.Tour, len(p.Drivers))
	used := make([]int, len(p.Types))
	for _, tour := range chosen {
		t := p.Types[tour.Type]
		if used[tour.Type] == len(t.Drivers) {
			return model.Solution{}, false
		}
		tours[t.Drivers[used[tour.Type]]], _, _ = p.PlaceBreak(t.Driver, tour.Visits)
		used[tour.Type]++
	}
	return p.Score(tours)
}

// Whole is how near to a whole number a value must be to count as one.
const Whole = 1e-6

// ColumnOf is Column for a path of a relaxation. It leaves out empty trips, and
// the repeats that pricing no longer allows.
func (p *Problem) ColumnOf(vehicleType int, path model.Tour) *Column {
	d := p.Types[vehicleType].Driver
	if pricing.Repeats(path, pricing.WithinTrips) || !p.AllowsRepeats(path) {
		return p.Column(vehicleType, pricing.WithoutRepeats(d, path))
	}
	return p.Column(vehicleType, path.Keeping(d, func(int) bool { return true }))
}
