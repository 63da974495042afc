package routes

import (
	"cmp"
	"time"

	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

const (
	// mostLabels is the default of Options.MostLabels.
	mostLabels = 1_800_000
	// heavyLabels is the size of an exact round that is worth avoiding.
	heavyLabels = 1 << 19
)

// pace shares the time between quick rounds of pricing, which find columns, and
// exact ones, which also prove a bound.
type pace struct {
	lastExact time.Time
	// exactTook and exactLabels are the time and the size of the last exact round.
	exactTook   time.Duration
	exactLabels int
	// guess is how long an exact round would take, to judge by the last quick one.
	guess time.Duration
}

// exactIsDue reports whether exact rounds have had less than half of the time.
func (p *pace) exactIsDue() bool { return time.Since(p.lastExact) >= p.exactTook }

// exactWouldTake guesses the time of the next exact round.
func (p *pace) exactWouldTake() time.Duration {
	if p.exactTook == 0 {
		return p.guess
	}
	return p.exactTook
}

// timeLeftFor reports whether so many exact rounds would end before the deadline.
func (s *stage) timeLeftFor(rounds float64) bool {
	return !s.hasDeadline || time.Until(s.deadline).Seconds() > rounds*s.exactWouldTake().Seconds()
}

// effort describes a round. The tolerance is for a quick one.
func (s *stage) effort(exact bool, tolerance, margin float64) pricing.Effort {
	if !exact {
		return pricing.Effort{Tolerance: tolerance, Margin: margin, MostLabels: mostLabels / 2}
	}
	s.PrepareExact() // or the round would seem slow
	most := cmp.Or(s.options.MostLabels, mostLabels)
	return pricing.Effort{Exact: true, Detours: true, Margin: margin, MostLabels: most}
}

// account notes what a round took.
func (p *pace) account(e pricing.Effort, r pricing.Round, started time.Time) {
	took := time.Since(started)
	switch {
	case e.Exact:
		p.lastExact = time.Now()
		p.exactTook = took
		p.exactLabels = r.Labels
	case e.Detours:
		p.guess = 3 * took
	case !e.NearArcs:
		p.guess = 6 * took
	}
}
