package report

import (
	"math"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// axis is the span of the day that the timeline and the curve share. Places on
// it are percentages, so a chart stretches to any width and its text does not.
type axis struct {
	from, to float64
	Ticks    []tick
	// Now is nil unless the day is under way.
	Now *tick
}

type tick struct {
	At    float64
	Label string
}

// newAxis returns an axis that covers every time of a plan, which must have a
// trip.
func newAxis(p *itinerary.PlanView) *axis {
	const mostSteps = 12
	from := math.Inf(1)
	to := math.Inf(-1)
	cover := func(t itinerary.Time) {
		if t.IsSet() {
			from = min(from, t.Min)
			to = max(to, t.Min)
		}
	}
	cover(p.Now)
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			cover(trip.Depart)
			cover(trip.End())
			if b := trip.Break; b != nil {
				cover(b.Start)
				cover(b.End)
			}
		}
	}
	for _, v := range p.Visits() {
		cover(v.Request.Ready)
	}
	step := 15.0
	for (to-from)/step > mostSteps {
		step *= 2
	}
	a := &axis{from: math.Floor(from/step) * step, to: (math.Floor(to/step) + 1) * step}
	for m := a.from; m <= a.to; m += step {
		a.Ticks = append(a.Ticks, tick{a.place(m), p.Clock.Format(m)})
	}
	if p.Now.IsSet() {
		a.Now = &tick{a.place(p.Now.Min), p.Now.Text}
	}
	return a
}

// place returns how far along the axis a time is, in percent.
func (a *axis) place(minutes float64) float64 { return round((minutes-a.from)/(a.to-a.from)*100, 100) }

// round rounds x to the nearest multiple of 1/per.
func round(x, per float64) float64 { return math.Round(x*per) / per }

// roundStep returns the least of 1, 2, 5, 10, 20… times a power of ten that is at
// least x, which must be positive.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}
