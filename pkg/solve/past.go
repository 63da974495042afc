package solve

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// past is what one driver has done, as a plan states it, and where that leaves
// them.
type past struct {
	// trips have arrived, or are bound to: no engine can change them.
	trips []day.Trip
	// open is the trip of a driver on the road, with its stops so far.
	open *day.Trip
	// site is where the driver was last seen. They can leave it at leave, or
	// collect more there at seen.
	site        int
	seen, leave float64
	// atStop says that they have not left yet.
	atStop bool
	// started says that they have left for a trip, and start is when they first did.
	started bool
	start   float64
	// base is the site that the open trip left, or else that the next will leave.
	base int
	// idle holds the times that they have been free at a lab.
	idle [][2]float64

	rested, brokenDown bool
}

// begun returns a copy of the trips and the open one.
func (p *past) begun() []day.Trip {
	trips := slices.Clone(p.trips)
	if p.open != nil {
		trips = append(trips, *p.open)
	}
	for i := range trips {
		trips[i].Stops = slices.Clone(trips[i].Stops)
		for s := range trips[i].Stops {
			trips[i].Stops[s].Requests = slices.Clone(trips[i].Stops[s].Requests)
		}
	}
	return trips
}

// replay times what a driver has reported. A time that was not reported is
// worked back from the next that was.
func (t *task) replay(driver *day.Driver, p *day.DriverProgress) past {
	first, _ := t.day.Ends(*driver)
	out := past{site: t.sites[first], base: t.sites[first], rested: !p.Rested.IsZero(), brokenDown: p.BrokenDown}
	for _, made := range p.Trips {
		lab := t.labOf(made.Lab, t.day.Home(*driver))
		trip := t.madeTrip(made, out.seen, out.base, lab)
		if !out.started {
			out.started = true
			out.start = trip.DepartMin
		} else {
			out.idle[len(out.idle)-1][1] = trip.DepartMin
		}
		if made.Arrived.IsZero() {
			out.open = &trip
			out.seen = trip.DepartMin
			out.leave = trip.DepartMin
			if n := len(trip.Stops); n > 0 {
				out.site = t.sites[trip.Stops[n-1].Site]
				out.leave = trip.Stops[n-1].LeaveMin
				out.seen = out.leave - t.day.Sites[out.site].ServiceMinutes
				out.atStop = t.now <= out.leave
			}
			break
		}
		out.seen = trip.ArriveMin
		out.leave = trip.ArriveMin + t.day.Labs[lab].UnloadMinutes
		if len(trip.Stops) > 0 {
			out.trips = append(out.trips, trip)
		}
		out.site = t.labSite(lab)
		out.base = out.site
		out.idle = append(out.idle, [2]float64{out.leave, t.now})
	}
	if p.Site != "" {
		out.site = t.sites[p.Site]
	}
	if !p.Since.IsZero() {
		since := t.clock.Minutes(p.Since, 0)
		out.seen = max(out.seen, since)
		out.leave = max(out.leave, since)
		out.atStop = false
	}
	if out.rested {
		back := t.clock.Minutes(p.Rested, 0) + driver.Break.Minutes
		out.seen = max(out.seen, back)
		out.leave = max(out.leave, back)
	}
	return out
}

func (t *task) madeTrip(made day.TripMade, floor float64, from, lab int) day.Trip {
	inf := math.Inf(1)
	trip := day.Trip{Lab: t.day.Labs[lab].ID, State: day.UnderWay, Stops: make([]day.Stop, len(made.Stops))}
	next := t.clock.Minutes(made.Arrived, inf)
	nextSite := t.labSite(lab)
	trip.From = t.day.Sites[from].ID
	if next < inf {
		trip.State = day.Done
		trip.ArriveMin = next
	}
	// floors[i] is the last reported time before stop i.
	floors := []float64{t.clock.Minutes(made.Departed, floor)}
	for i, stop := range made.Stops {
		floors = append(floors, t.clock.Minutes(stop.Last, t.clock.Minutes(stop.At, floors[i])))
	}
	for i, stop := range slices.Backward(made.Stops) {
		site := t.sites[t.request(stop.Requests[0]).Site]
		service := t.day.Sites[site].ServiceMinutes
		at := t.clock.Minutes(stop.At, max(floors[i], t.departBound(site, nextSite, next)-service))
		trip.Stops[i] = day.Stop{
			Site: t.day.Sites[site].ID, Requests: slices.Clone(stop.Requests), State: day.Done,
			ArriveMin: at, LeaveMin: min(next, t.clock.Minutes(stop.Last, at)+service),
		}
		next, nextSite = at, site
	}
	trip.DepartMin = t.clock.Minutes(made.Departed, max(floor, t.departBound(from, nextSite, next)))
	return trip
}

func cargo(trip *day.Trip) (ids []string) {
	for _, stop := range trip.Stops {
		ids = append(ids, stop.Requests...)
	}
	return ids
}
