package routes

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// The smoothed master's temperatures, relative to a typical dual.
const (
	hottest = 0.02
	// Below mild, the rounds that use all arcs come closer to exact ones.
	mild = 0.008
	// Above warm, the duals are too rough to be worth an exact round or a cut.
	warm    = 0.003
	coldest = 0.0002
)

const (
	// Up to mediumDay requests the LP needs only rough duals.
	mediumDay = 150
	// tripsPerRequest caps each of the smoothed master's graphs.
	tripsPerRequest = 10
	// wideGap is the relative gap above which the LP is unlikely to close the day.
	// The smoothed master then goes on to cuts, and to duals that are nearly exact.
	wideGap = 0.01
)

// smoothing is the state of the root's work on the smoothed master.
type smoothing struct {
	done   bool
	rounds int
	// value is the smoothed master's last, and estimate the last bound that pricing
	// proved or suggested.
	value, estimate float64
	// values holds its value at each round of cuts.
	values []float64
	// exactPricingGap is by how much the last exact round fell short of value.
	exactPricingGap float64
}

// pricingGap is by how much the last round of pricing fell short of the master's value.
func (a *smoothing) pricingGap() float64 { return a.value - a.estimate }

// needsSmoothing reports whether the LP would be slow without the smoothed master.
// It is quick on a small day, and on a somewhat larger one if its trips are short.
func (s *stage) needsSmoothing() bool {
	const tinyDay, smallDay = 20, 60
	n := len(s.Requests)
	return s.Goal != master.MissedBreaks && (n > smallDay || n > tinyDay && s.longTrips)
}

// smoothRoot brings the root's duals near their optimum on the smoothed master,
// cooling it as they settle, and then hands the LP tours drawn from it. After an
// error, a later call goes on from the same temperature.
func (s *stage) smoothRoot(ctx context.Context, root *branch) error {
	m := s.smoothed
	for ; ; s.smoothing.rounds++ {
		s.seed()
		exact := s.smoothingWantsExact()
		r, estimate := s.priceTrips(ctx, root, exact)
		if !exact && r.Complete && s.prunes(estimate) {
			exact = true
			r, estimate = s.priceTrips(ctx, root, exact)
		}
		if err := s.interrupted(ctx); err != nil || s.prunes(root.bound) {
			return err
		}

		// A fit may take about half as long as a quick round of pricing.
		const fewest, most, perLabel = 25, 100, 4
		s.smoothing.value = m.Fit(min(max(fewest, perLabel*r.Labels/(1+m.Size())), most))
		if r.Complete {
			s.smoothing.estimate = estimate
		}
		if r.Proven {
			s.smoothing.exactPricingGap = s.smoothing.pricingGap()
		}
		root.centre = m.Duals().Request
		if s.smoothingHasEnded(exact) {
			s.lp.AddConstraints(m.Duals().Constraints...)
			s.lp.Add(m.Draw(s.rng, 3*len(s.Requests)))
			s.smoothing.done = true
			return nil
		}
		s.cutIfDue()
		m.RefineSpans()
		m.Trim(tripsPerRequest * len(s.Requests))
		s.cool()
	}
}

func (s *stage) colderThan(temperature float64) bool {
	return s.smoothed.Temperature <= temperature*s.Unit
}

// gapIsWide reports whether the LP is unlikely to close the day: its trips are long,
// and the smoothed master's value is far below the best solution.
func (s *stage) gapIsWide() bool {
	value := max(s.smoothing.value, s.smoothing.estimate)
	return s.Goal == master.Cost && s.longTrips && value < (1-wideGap)*s.target()
}

// smoothingWantsExact reports whether the next round should prove a bound: now and
// then once the duals are good, and at the last chance before the deadline.
func (s *stage) smoothingWantsExact() bool {
	switch {
	case !s.timeLeftFor(0.8):
		return false
	case !s.timeLeftFor(1.8):
		return true
	case s.exactTook == 0 && s.colderThan(mild) && !s.timeLeftFor(3.6):
		// Until an exact round has been timed, the guess may be half of the truth. To
		// wait longer could leave the day with no bound.
		return true
	case len(s.Requests) <= mediumDay && !s.gapIsWide():
		return false // the LP's first round will come soon enough
	}
	return s.colderThan(warm) && s.timeLeftFor(3) && time.Since(s.lastExact) > s.exactWouldTake()*4/5
}

// smoothingHasEnded reports, after a round, whether the LP should take over.
func (s *stage) smoothingHasEnded(exact bool) bool {
	if !s.gapIsWide() {
		return s.colderThan(coldest)
	}
	gap := s.target() - s.smoothing.value
	return exact && s.colderThan(coldest) && s.cutsHaveStalled() && s.smoothing.exactPricingGap < 0.03*gap
}

// cutsHaveStalled reports whether the last rounds of cuts have closed little of the gap.
func (s *stage) cutsHaveStalled() bool {
	const recent = 3
	values := s.smoothing.values
	last := len(values) - 1
	if last >= 0 && s.exactLabels > 2*heavyLabels {
		return true
	}
	return last >= recent && values[last]-values[last-recent] < 0.02*(s.target()-values[last])
}

// cutIfDue gives the smoothed master new cuts every few rounds. They slow exact
// rounds down, so it does so only while there is time for several.
func (s *stage) cutIfDue() {
	m := s.smoothed
	due := s.colderThan(warm) && s.gapIsWide() && s.smoothing.rounds%3 == 0
	if !due || s.cutsHaveStalled() || !s.timeLeftFor(6) {
		return
	}
	m.ReplaceCuts(s.Separate(m.Support(), pricing.WithinTrips, len(s.Requests)/2))
	s.smoothing.values = append(s.smoothing.values, s.smoothing.value)
}

// cool lowers the temperature. It stays warm while pricing finds much that the
// smoothed master lacks.
func (s *stage) cool() {
	m := s.smoothed
	pricingGap := max(s.smoothing.pricingGap(), s.smoothing.exactPricingGap/4) / float64(len(s.Requests))
	stillFar := s.colderThan(warm) && s.smoothing.estimate < 0.97*s.target()
	switch {
	case s.colderThan(coldest):
	case pricingGap > 8*m.Temperature:
		m.Temperature *= 0.96
	case len(s.Requests) > mediumDay || s.longTrips || stillFar:
		m.Temperature *= 0.8
	default:
		m.Temperature *= 0.55
	}
}
