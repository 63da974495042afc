package report

import "github.com/labroute/labroute/services/internal/render/export/itinerary"

// timeline has a lane for each driver, and in it a bar for each trip.
type timeline struct {
	Axis  *axis
	Lanes []lane
	// These say what the key must explain.
	HasBreak, HasLeg bool
}

type lane struct {
	*itinerary.TourView
	Bars []bar
	// Headed repeats the hours above the lane, so that every page has them.
	Headed bool
}

type bar struct {
	*itinerary.TripView
	span
	// Rest is its break, and Leg the drive to the tour's end.
	Rest, Leg *span
	// Calls are where its stops are, and Flags where it is late.
	Calls, Flags []float64
}

type span struct{ X, Width float64 }

func drawTimeline(p *itinerary.PlanView, a *axis) *timeline {
	const (
		minWidth        = 0.2
		lanesPerHeading = 20
	)
	t := &timeline{Axis: a}
	between := func(from, to itinerary.Time) span {
		return span{a.place(from.Min), max(minWidth, round(a.place(to.Min)-a.place(from.Min), 100))}
	}
	for i, tour := range p.Tours {
		l := lane{TourView: tour, Headed: i%lanesPerHeading == 0}
		for _, trip := range tour.Trips {
			b := bar{TripView: trip, span: between(trip.Depart, trip.Arrive)}
			if rest := trip.Break; rest != nil {
				b.Rest = new(between(rest.Start, rest.End))
				t.HasBreak = true
			}
			if leg := trip.Then; leg != nil {
				b.Leg = new(between(leg.Depart, leg.Arrive))
				t.HasLeg = true
			}
			for _, stop := range trip.Stops {
				at := a.place((stop.Arrive.Min + stop.Leave.Min) / 2)
				b.Calls = append(b.Calls, at)
				if len(stop.Late) > 0 {
					b.Flags = append(b.Flags, at)
				}
			}
			if len(trip.Late) > 0 {
				b.Flags = append(b.Flags, a.place(trip.Arrive.Min))
			}
			l.Bars = append(l.Bars, b)
		}
		t.Lanes = append(t.Lanes, l)
	}
	return t
}
