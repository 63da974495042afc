package model

import "slices"

// Shortfall is what a solution fails to do.
type Shortfall struct {
	// Unassigned is the weight of the requests that are in no tour.
	Unassigned float64
	// MissedBreaks counts the breaks that are given up.
	MissedBreaks int
}

// Within reports whether s is no worse than limit in either respect.
func (s Shortfall) Within(limit Shortfall) bool {
	return s.Unassigned <= limit.Unassigned && s.MissedBreaks <= limit.MissedBreaks
}

// Rank orders solutions: by unassigned weight, then by breaks given up, then by
// cost, and among equal costs by driving.
type Rank struct {
	Shortfall
	// Cost is the objective, and any price of moving requests.
	Cost float64
	// Driving is in minutes.
	Driving float64
}

// Beats reports whether r ranks better than other by more than rounding error.
func (r Rank) Beats(other Rank) bool {
	rounding := 1e-10*other.Cost + 1e-9
	switch {
	case r.Unassigned != other.Unassigned:
		return r.Unassigned < other.Unassigned
	case r.MissedBreaks != other.MissedBreaks:
		return r.MissedBreaks < other.MissedBreaks
	case r.Cost < other.Cost-rounding:
		return true
	}
	return r.Cost <= other.Cost+rounding && r.Driving < other.Driving-1e-6
}

// Plus returns the rank of two parts of a solution together.
func (r Rank) Plus(other Rank) Rank {
	r.Unassigned += other.Unassigned
	r.MissedBreaks += other.MissedBreaks
	r.Cost += other.Cost
	r.Driving += other.Driving
	return r
}

// Solution gives each driver a tour, which may be empty. A request that is in
// no tour is unassigned.
type Solution struct {
	Tours []Tour
	Rank
}

// Clone returns a copy that shares nothing with s.
func (s Solution) Clone() Solution {
	s.Tours = slices.Clone(s.Tours)
	for k, tour := range s.Tours {
		s.Tours[k] = slices.Clone(tour)
	}
	return s
}

// Pickups returns how many requests s collects, and how many a trip does on average.
func (s Solution) Pickups() (count int, perTrip float64) {
	trips := 0
	for _, tour := range s.Tours {
		for _, v := range tour {
			switch {
			case v.IsPickup():
				count++
			case v.IsDelivery():
				trips++
			}
		}
	}
	return count, float64(count) / float64(max(1, trips))
}

// Score ranks one tour for each driver. It reports false if a tour is invalid
// or a request appears twice.
func (p *Problem) Score(tours []Tour) (Solution, bool) {
	s := Solution{Tours: tours}
	if len(tours) != len(p.Drivers) {
		return s, false
	}
	served := make([]bool, len(p.Requests))
	for k, tour := range tours {
		if slices.ContainsFunc(tour, p.unknown) {
			return s, false
		}
		for j := range tour.Requests() {
			if served[j] {
				return s, false
			}
			served[j] = true
		}
		timing, valid := p.Time(&p.Drivers[k], tour)
		if !valid {
			return s, false
		}
		s.Rank = s.Plus(timing.Rank)
	}
	for j := range p.Requests {
		if !served[j] {
			s.Unassigned += p.Requests[j].Weight
		}
	}
	s.Cost = max(s.Cost, 0) // rounding can leave it just below
	return s, true
}

// unknown reports whether a visit names a request or a lab that p lacks.
func (p *Problem) unknown(v Visit) bool {
	return v.IsPickup() && v.Request() >= len(p.Requests) || v.IsDelivery() && v.Lab() >= len(p.Labs)
}

// Idle returns the solution that collects nothing more.
func (p *Problem) Idle() Solution {
	tours := make([]Tour, len(p.Drivers))
	for k := range tours {
		tours[k], _, _ = p.PlaceBreak(&p.Drivers[k], p.Drivers[k].IdleTour())
	}
	s, _ := p.Score(tours)
	return s
}

// HeldBy returns the problem in which it costs price to give a request of
// these tours to another driver.
func (p *Problem) HeldBy(tours []Tour, price float64) *Problem {
	held := *p
	held.MovePrice = price
	held.Requests = slices.Clone(p.Requests)
	held.Drivers = slices.Clone(p.Drivers)
	for k, tour := range tours {
		held.Drivers[k].Tag = TagOf(k)
		for j := range tour.Requests() {
			held.Requests[j].Holder = TagOf(k)
		}
	}
	return &held
}
