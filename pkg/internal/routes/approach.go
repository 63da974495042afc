package routes

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// The smoothed master's temperatures, relative to a typical dual.
const (
	// Above warm, the duals are too rough to be worth an exact round or a cut.
	warm    = 0.003
	coldest = 0.0002
)

const (
	// Up to middlingDay requests the LP needs only rough duals.
	middlingDay = 150
	// tripsPerRequest caps each of the smoothed master's graphs.
	tripsPerRequest = 10
	// wideGap is the relative gap above which the LP is unlikely to close the day.
	// The smoothed master then goes on to cuts, and to duals that are nearly exact.
	wideGap = 0.01
)

var hottest = tune("HOT", 0.02)

// approach is the state of the root's work on the smoothed master.
type approach struct {
	done   bool
	rounds int
	// value is the smoothed master's last, and estimate the last bound that pricing
	// proved or suggested.
	value, estimate float64
	// values holds its value at each round of cuts.
	values []float64
	// exactLack is by how much the last exact round fell short of value.
	exactLack float64
}

// needsApproach reports whether the LP would be slow without the smoothed master.
// It is quick on a small day, and on a somewhat larger one if its trips are short.
func (s *stage) needsApproach() bool {
	const tinyDay, smallDay = 20, 60
	n := len(s.Requests)
	return s.Goal != master.MissedBreaks && (n > smallDay || n > tinyDay && s.longTrips)
}

// approachRoot brings the root's duals near their optimum on the smoothed master,
// cooling it as they settle, and then hands the LP tours drawn from it. After an
// error, a later call goes on from the same temperature.
func (s *stage) approachRoot(ctx context.Context, root *branch) error {
	m := s.smoothed
	for ; ; s.approach.rounds++ {
		s.seed()
		t0 := time.Now()
		exact := s.approachWantsExact()
		r, estimate := s.priceTrips(ctx, root, exact)
		if !exact && s.prunes(estimate) {
			exact = true
			r, estimate = s.priceTrips(ctx, root, exact)
		}
		if err := s.interrupted(ctx); err != nil || s.prunes(root.bound) {
			return err
		}
		if exact && tune("X1", 0) > 0 && root.bound > 0.99*s.approach.value {
			dbg("exact=true price first %v %v val %v", estimate, r.Labels, s.approach.value)
			return context.Canceled
		}
		t1 := time.Now()
		// A fit may take about half as long as a quick round of pricing.
		evaluations := min(max(25, int(tune("EVK", 4))*r.Labels/(1+m.Size())), 100)
		s.approach.value = m.Fit(evaluations)
		root.centre = m.Duals().Request
		s.approach.estimate = estimate
		lack := s.approach.value - estimate
		if exact {
			s.approach.exactLack = lack
		}
		dbg("T=%.3f exact=%v price=%v labels=%d fit=%v est=%.0f val=%.0f best=%.0f spans=%d cuts=%d", m.Temperature, exact, t1.Sub(t0).Milliseconds(), r.Labels, time.Since(t1).Milliseconds(), estimate, s.approach.value, s.target(), len(m.Jobs()[0]), len(m.Cuts()))
		if s.approachHasEnded(exact) {
			if tune("V", 0) > 0 {
				return context.Canceled
			}
			s.lp.AddRules(m.Duals().Rules...)
			s.lp.Add(m.Draw(s.rng, 3*len(s.Requests)))
			s.approach.done = true
			return nil
		}
		if tune("AP", 0) > 0 && s.colderThan(tune("AP", 0)) {
			if err := s.partitionIfDue(ctx, root); err != nil {
				return err
			}
		}
		s.cutIfDue()
		m.RefineSpans()
		m.Trim(int(tune("POOL", tripsPerRequest)) * len(s.Requests))
		s.cool(lack)
	}
}

func (s *stage) colderThan(temperature float64) bool {
	return s.smoothed.Temperature <= temperature*s.Unit
}

// gapIsWide reports whether the LP is unlikely to close the day: its trips are long,
// and the smoothed master's value is far below the best solution.
func (s *stage) gapIsWide() bool {
	value := max(s.approach.value, s.approach.estimate)
	return s.Goal == master.Cost && s.longTrips && value < (1-wideGap)*s.target()
}

// approachWantsExact reports whether the next round should prove a bound: now and
// then once the duals are good, and at the last chance before the deadline.
func (s *stage) approachWantsExact() bool {
	sinceExact := time.Since(s.lastExact)
	switch {
	case !s.timeLeftFor(0.8):
		return false
	case !s.timeLeftFor(1.8):
		return true
	case len(s.Requests) <= middlingDay && !s.gapIsWide():
		return false // the LP's first round will come soon enough
	}
	return s.colderThan(warm) && s.timeLeftFor(3) && sinceExact.Seconds() > tune("XS", 0.8)*s.exactWouldTake().Seconds()
}

// approachHasEnded reports, after a round, whether the LP should take over.
func (s *stage) approachHasEnded(exact bool) bool {
	if !s.gapIsWide() {
		return s.colderThan(tune("CD", coldest))
	}
	gap := s.target() - s.approach.value
	return exact && s.colderThan(coldest) && s.cutsHaveStalled() && s.approach.exactLack < 0.03*gap
}

// cutsHaveStalled reports whether the last rounds of cuts have closed little of the gap.
func (s *stage) cutsHaveStalled() bool {
	const recent = 3
	values := s.approach.values
	last := len(values) - 1
	if last >= 0 && s.exactLabels > 2*heavyLabels {
		return true
	}
	return last >= recent && values[last]-values[last-recent] < tune("CS", 0.02)*(s.target()-values[last])
}

// cutIfDue gives the smoothed master new cuts every few rounds. They slow exact
// rounds down, so it does so only while there is time for several.
func (s *stage) cutIfDue() {
	m := s.smoothed
	if !s.colderThan(warm) || !s.gapIsWide() || s.approach.rounds%int(tune("CR", 3)) != 0 || s.cutsHaveStalled() || !s.timeLeftFor(tune("CL", 6)) {
		return
	}
	m.ReplaceCuts(s.Separate(m.Support(), pricing.WithinTrips, len(s.Requests)/2))
	s.approach.values = append(s.approach.values, s.approach.value)
}

// cool lowers the temperature. It stays warm while pricing finds much that the
// smoothed master lacks.
func (s *stage) cool(lack float64) {
	m := s.smoothed
	lack = max(lack, s.approach.exactLack/4) / float64(len(s.Requests))
	switch {
	case s.colderThan(coldest):
	case lack > tune("LK", 8)*m.Temperature:
		m.Temperature *= 0.96
	case len(s.Requests) > middlingDay || s.longTrips:
		m.Temperature *= tune("CO", 0.8)
	default:
		m.Temperature *= 0.55
	}
}

// priceTrips runs one round for the smoothed master, and gives it the good trips.
// It returns the bound that the round proves, or else suggests.
func (s *stage) priceTrips(ctx context.Context, root *branch, exact bool) (pricing.Round, float64) {
	m := s.smoothed
	d := m.Duals()
	jobs := m.Jobs()
	margin := tune("MT", 20) * m.Temperature
	effort := s.effort(exact, tune("TOL", 1)*m.Temperature, max(margin, tune("MG", 0.1)*s.Unit))
	effort.NearArcs = !exact && s.approach.rounds%int(tune("WR", 3)) != 0
	most := int(tune("TR", 5)) * len(s.Requests)
	if s.longTrips && tune("MI", 0) > 0 {
		margin = inf
	}
	if !exact {
		effort.Tolerance = max(effort.Tolerance, tune("TL", 0.4)*min(s.Unit/10, (s.approach.value-s.approach.estimate)/float64(len(s.Requests))))
	}
	if s.colderThan(tune("BT", 0.008)) && !effort.NearArcs && s.longTrips {
		effort.PriceOfBlocking = tune("MU", 0.15) * s.Unit
		effort.Detours = exact || tune("DT", 1) > 0
		margin = inf
		most = int(tune("TRX", 10)) * len(s.Requests)
	}
	trips := make([][]pricing.Trip, len(jobs))
	started := time.Now()
	r := s.Price(ctx, &d.Duals, effort, jobs, func(job int, h *pricing.Harvest) {
		trips[job] = h.Trips(margin, most)
	})
	s.account(effort, r, started)
	estimate := s.Lagrangian(d, r.Least)
	if r.Proven {
		s.raise(root, estimate)
	}
	for job := range jobs {
		for _, trip := range trips[job] {
			m.AddTrip(job, trip)
			s.TightenTrips(jobs[job][0].Type, trip.Visits, d.Rules)
			if !effort.NearArcs {
				s.Promote(trip.Visits)
			}
		}
	}
	return r, estimate
}
