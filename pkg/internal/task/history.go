package task

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// history is what one driver has done, as a plan states it, and where that leaves
// them.
type history struct {
	// trips holds those that have arrived, or are committed to. No engine can change them.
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
func (p *history) begun() []day.Trip {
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
func (t *Task) replay(driver *day.Driver, p *day.DriverProgress) history {
	first, _ := t.Day.Ends(*driver)
	past := history{
		site:       t.siteIndex[first],
		base:       t.siteIndex[first],
		rested:     !p.Rested.IsZero(),
		brokenDown: p.BrokenDown,
	}
	for _, made := range p.Trips {
		lab := t.labOf(made.Lab, t.Day.Home(*driver))
		trip := t.madeTrip(made, past.seen, past.base, lab)
		if !past.started {
			past.started = true
			past.start = trip.DepartMin
		} else {
			past.idle[len(past.idle)-1][1] = trip.DepartMin
		}
		if made.Arrived.IsZero() {
			past.open = &trip
			past.seen = trip.DepartMin
			past.leave = trip.DepartMin
			if n := len(trip.Stops); n > 0 {
				past.site = t.siteIndex[trip.Stops[n-1].Site]
				past.leave = trip.Stops[n-1].LeaveMin
				past.seen = past.leave - t.Day.Sites[past.site].ServiceMinutes
				past.atStop = t.now <= past.leave
			}
			break
		}
		past.seen = trip.ArriveMin
		past.leave = trip.ArriveMin + t.Day.Labs[lab].UnloadMinutes
		if len(trip.Stops) > 0 {
			past.trips = append(past.trips, trip)
		}
		past.site = t.labSite(lab)
		past.base = past.site
		past.idle = append(past.idle, [2]float64{past.leave, t.now})
	}
	if p.Site != "" {
		past.site = t.siteIndex[p.Site]
	}
	if !p.Since.IsZero() {
		since := t.clock.Minutes(p.Since, 0)
		past.seen = max(past.seen, since)
		past.leave = max(past.leave, since)
		past.atStop = false
	}
	if past.rested {
		back := t.clock.Minutes(p.Rested, 0) + driver.Break.Minutes
		past.seen = max(past.seen, back)
		past.leave = max(past.leave, back)
	}
	return past
}

// madeTrip times a reported trip from a site to a lab. None of its times is before floor.
func (t *Task) madeTrip(made day.TripMade, floor float64, from, lab int) day.Trip {
	inf := math.Inf(1)
	trip := day.Trip{Lab: t.Day.Labs[lab].ID, State: day.UnderWay, Stops: make([]day.Stop, len(made.Stops))}
	next := t.clock.Minutes(made.Arrived, inf)
	nextSite := t.labSite(lab)
	trip.From = t.Day.Sites[from].ID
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
		site := t.siteIndex[t.request(stop.Requests[0]).Site]
		service := t.Day.Sites[site].ServiceMinutes
		at := t.clock.Minutes(stop.At, max(floors[i], t.committedDeparture(site, nextSite, next)-service))
		trip.Stops[i] = day.Stop{
			Site:      t.Day.Sites[site].ID,
			Requests:  slices.Clone(stop.Requests),
			State:     day.Done,
			ArriveMin: at,
			LeaveMin:  min(next, t.clock.Minutes(stop.Last, at)+service),
		}
		next = at
		nextSite = site
	}
	trip.DepartMin = t.clock.Minutes(made.Departed, max(floor, t.committedDeparture(from, nextSite, next)))
	return trip
}

func requestsOf(trip *day.Trip) (ids []string) {
	for _, stop := range trip.Stops {
		ids = append(ids, stop.Requests...)
	}
	return ids
}
