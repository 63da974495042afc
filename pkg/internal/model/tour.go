package model

import (
	"math"
	"slices"
)

// Timing is the best way to drive a tour.
type Timing struct {
	// Start is the earliest departure that keeps the tour within the shift limit,
	// and End the arrival at the driver's end.
	Start, End float64
	// Rank is the tour's share of a solution's rank. Nothing in it is unassigned.
	Rank
}

// Time times a tour for driver d, and reports whether it is valid. A tour that
// gives up its break is valid, and its rank says so.
//
// Every time in a tour rises with its start, so the best start is the earliest
// that the shift limit allows. No start before the end less that limit can do.
// Moving the start there can move the end, so it may take several tries.
func (p *Problem) Time(d *Driver, tour Tour) (Timing, bool) {
	start := d.Start.Free
	if len(tour) == 0 {
		idle := Rank{Cost: p.DrivingPrice * d.IdleDriving, Driving: d.IdleDriving}
		return Timing{Start: start, End: start, Rank: idle}, !d.OnRoad()
	}
	for {
		timing, waited, valid := p.drive(d, start, tour)
		if !valid || timing.End-timing.Start <= d.MaxShift+Slack {
			return timing, valid
		}
		if !waited {
			return timing, false // no later start makes it shorter
		}
		start = timing.End - d.MaxShift
	}
}

// StartingAt returns the driver's first state if they leave no sooner than start.
func (d *Driver) StartingAt(start float64) State {
	s := d.Start
	s.Free = Later(s.Free, start)
	return s
}

// drive times a tour from a given start, whatever the shift limit.
func (p *Problem) drive(d *Driver, start float64, tour Tour) (timing Timing, waited, valid bool) {
	s := d.StartingAt(start)
	for _, v := range tour {
		if !s.Moved {
			timing.Start = s.Free // a break before the tour is no part of the shift
		}
		if !p.Step(d, &s, v) {
			return timing, false, false
		}
	}
	if !tour[len(tour)-1].IsDelivery() {
		return timing, false, false
	}
	timing.End, timing.Rank = p.Conclude(d, &s, timing.Start)
	return timing, s.Waited, Meets(timing.End, d.Until)
}

// Conclude returns the end and the rank of a tour that began at start, and has
// just made its last delivery. It applies neither Until nor the shift limit.
func (p *Problem) Conclude(d *Driver, s *State, start float64) (end float64, rank Rank) {
	end, driving := p.Finish(d, s.Place, s.Time)
	rank.Driving = s.Driving + driving
	rank.Cost = s.Cost + d.Fixed + p.DrivingPrice*rank.Driving
	if !s.Rested && d.MissesBreak(start, end) {
		rank.MissedBreaks = 1
	}
	return end, rank
}

// MissesBreak reports whether a tour between two times needs to take a break,
// because the break fits neither before it nor after it.
func (d *Driver) MissesBreak(start, end float64) bool {
	return d.HasBreak() && !d.Break.Fits(d.IdleSince, start, Slack) && !d.Break.Fits(end, math.Inf(1), Slack)
}

// PlaceBreak returns a copy of a tour with the break where it ranks best, which
// may be nowhere. It reports false if the tour is invalid even without a break.
func (p *Problem) PlaceBreak(d *Driver, tour Tour) (Tour, Timing, bool) {
	unbroken := tour.WithoutBreak()
	timing, valid := p.Time(d, unbroken)
	if !valid || timing.MissedBreaks == 0 {
		return unbroken, timing, valid
	}
	best := unbroken
	trial := append(Tour{Break}, unbroken...)
	for at := range unbroken {
		if t, ok := p.Time(d, trial); ok && t.Beats(timing.Rank) {
			best = slices.Clone(trial)
			timing = t
		}
		trial[at], trial[at+1] = trial[at+1], trial[at]
	}
	return best, timing, true
}

// IdleTour returns driver d's tour when they collect nothing more.
func (d *Driver) IdleTour() Tour {
	if d.OnRoad() {
		return Tour{Delivery(d.WayBack)}
	}
	return nil
}
