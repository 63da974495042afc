package routes

import "time"

const (
	// mostLabels caps one job, at about 300 MB.
	mostLabels = 1 << 21
	// heavyLabels is the size of an exact round that is worth avoiding.
	heavyLabels = 1 << 18
	// quickReach is how many of each request's nearest arcs a quick round uses.
	quickReach = 16
)

// pace shares the time between quick rounds of pricing, which find columns, and
// exact ones, which also prove a bound.
type pace struct {
	lastExact time.Time
	exactTook time.Duration
	// exactLabels is the size of the last exact round's largest job.
	exactLabels int
}

// effort chooses the next round: exact if it must be, or if exact rounds have
// had less than their share of the time.
func (s *stage) effort(rough float64, mustBeExact bool) effort {
	if mustBeExact || time.Since(s.lastExact) >= s.exactTook {
		s.removable() // wait for it now, or the round would seem slow
		return effort{exact: true, labels: mostLabels}
	}
	return effort{reach: quickReach, tolerance: rough, labels: heavyLabels}
}

// account notes what a round took.
func (s *stage) account(r round, started time.Time) {
	if r.exact {
		s.lastExact, s.exactTook, s.exactLabels = time.Now(), time.Since(started), r.labels
	}
}
