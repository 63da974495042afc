package master

import (
	"iter"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// timedTrip is one trip at one time. A break at the lab where it ends is part of it.
type timedTrip struct {
	visits model.Tour
	// It goes from one place to a lab.
	from, lab int
	// leave is its latest departure, and free the earliest of the next trip.
	leave, free float64
	takesBreak  bool
	cost        float64
	key         uint64

	// rows lists the duals that it gains: those of its requests and of the cuts.
	rows []int32
	// logWeight is its own, and logFlow that of the drivers who make it, by the
	// last pass.
	logWeight, logFlow float64
}

// instant keeps the legs of a graph in order where they take no time. A trip lasts
// at least this long, or it could follow itself.
const instant = 1e-9

// timeTrip times a trip for driver d, and reports whether it is valid.
func (p *Problem) timeTrip(d *model.Driver, trip pricing.Trip) (timedTrip, bool) {
	state := model.Parked(trip.From, trip.Leave)
	if d.OnRoad() && d.Start.Place == trip.From {
		state = d.StartingAt(trip.Leave)
		if trip.Leave > d.Start.Free+model.Slack { // they have rested first
			state.Stop = model.NoStop
		}
	}
	onRoad := state.OnTrip
	state.Moved = true
	arrive := inf
	for _, v := range trip.Visits {
		if !p.Step(d, &state, v) {
			return timedTrip{}, false
		}
		if v.IsDelivery() {
			arrive = state.Time
		}
	}
	if arrive == inf {
		return timedTrip{}, false
	}

	t := timedTrip{
		visits:     trip.Visits,
		from:       trip.From,
		lab:        state.Place,
		leave:      trip.Leave - 2*instant,
		takesBreak: state.Rested,
		cost:       p.Goal.price(Cost) * (state.Cost + p.DrivingPrice*state.Driving),
		key:        keyOf(math.Float64bits(math.Round(arrive*1e6))+uint64(trip.From), trip.Visits),
	}
	if !onRoad {
		t.leave = max(trip.Leave, p.latestDeparture(d, trip, arrive))
	}
	t.free = max(state.Free-instant, t.leave+instant)
	return t, true
}

// latestDeparture returns when a trip must leave in order to be at its lab by arrive.
func (p *Problem) latestDeparture(d *model.Driver, trip pricing.Trip, arrive float64) float64 {
	last := slices.IndexFunc(trip.Visits, model.Visit.IsDelivery)
	// The driver must be at place by reach.
	place := trip.Visits[last].Lab()
	reach := arrive
	restsNext := false
	for _, v := range slices.Backward(trip.Visits[:last]) {
		if v == model.Break {
			restsNext = true
			continue
		}
		r := &p.Requests[v.Request()]
		if r.Place != place || restsNext {
			leave := p.Travel.Depart(r.Place, place, reach)
			if restsNext {
				leave = min(leave, d.Break.Until) - d.Break.Minutes
			}
			reach = leave - p.Places[r.Place].Service
		}
		place = r.Place
		reach = r.LatestPickup(reach)
		restsNext = false
	}
	return p.Travel.Depart(trip.From, place, reach)
}

// tripsOf yields the trips of driver d's valid tour, and for each whether the
// break has been taken before it.
func (p *Problem) tripsOf(d *model.Driver, tour model.Tour) iter.Seq2[pricing.Trip, bool] {
	return func(yield func(pricing.Trip, bool) bool) {
		timing, _ := p.Time(d, tour)
		state := d.StartingAt(timing.Start)
		if len(tour) > 0 && tour[0] == model.Break {
			p.Step(d, &state, model.Break)
			tour = tour[1:]
		}
		rested := state.Rested || d.HasBreak() && d.Break.Fits(d.IdleSince, timing.Start, model.Slack)
		for len(tour) > 0 {
			length := 1 + slices.IndexFunc(tour, model.Visit.IsDelivery)
			if length < len(tour) && tour[length] == model.Break {
				length++
			}
			trip := pricing.Trip{From: state.Place, Leave: state.Free, Visits: tour[:length:length]}
			if !yield(trip, rested || state.Rested) {
				return
			}
			for _, v := range trip.Visits {
				p.Step(d, &state, v)
			}
			tour = tour[length:]
		}
	}
}
