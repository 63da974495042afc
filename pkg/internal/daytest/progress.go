package daytest

import (
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// OnTime returns d as it stands at a moment when every driver has kept to the
// plan. What the plan leaves unassigned is firm.
func OnTime(d *day.Day, plan *day.Plan, now float64) *day.Day {
	live := *d
	live.Progress = &day.Progress{Now: day.Minutes(now)}
	for _, u := range plan.Unassigned {
		live.Progress.Firm = append(live.Progress.Firm, u.Request)
	}
	for _, tour := range plan.Tours {
		live.Progress.Drivers = append(live.Progress.Drivers, progressOf(d, tour, now))
	}
	return &live
}

// progressOf returns what a driver who keeps to a tour has done by now.
func progressOf(d *day.Day, tour day.Tour, now float64) day.DriverProgress {
	sites := d.SiteIndex()
	p := day.DriverProgress{Driver: tour.Driver}
	for _, trip := range tour.Trips {
		if trip.Break != nil && trip.Break.StartMin <= now {
			p.Rested = day.Minutes(trip.Break.StartMin)
		}
		if trip.DepartMin > now {
			break
		}
		made := day.TripMade{Departed: day.Minutes(trip.DepartMin)}
		for _, stop := range trip.Stops {
			lastPickup := max(stop.ArriveMin, stop.LeaveMin-d.Sites[sites[stop.Site]].ServiceMinutes)
			if lastPickup > now && trip.ArriveMin > now {
				p.Heading = stop.Requests
				break
			}
			made.Stops = append(made.Stops, day.StopMade{
				At:       day.Minutes(stop.ArriveMin),
				Last:     day.Minutes(min(lastPickup, stop.LeaveMin, now)),
				Requests: stop.Requests,
			})
		}
		p.ToLab = trip.ArriveMin > now && p.Heading == nil
		if trip.ArriveMin <= now {
			made.Arrived = day.Minutes(trip.ArriveMin)
			made.Lab = trip.Lab
		} else if p.ToLab {
			p.Lab = trip.Lab
		}
		p.Trips = append(p.Trips, made)
	}
	return p
}

// Upset returns a copy of a day under way on which things have gone wrong, the
// same for the same seed. Time passes with no news, reports are missing, drivers
// drop out, and requests are delayed or pinned. It does not change d.
func Upset(d *day.Day, seed uint64) *day.Day {
	g := &generator{rng: rand.New(rand.NewPCG(seed, 9)), day: d}
	clock, _ := d.Clock() // the day is valid
	now := clock.Minutes(d.Progress.Now, 0) + pick(g, 0.0, 0, 5, 30, 200)

	progress := *d.Progress
	progress.Now = day.Minutes(now)
	progress.Drivers = slices.Clone(progress.Drivers)
	progress.NotBefore = map[string]day.Time{}
	for i := range progress.Drivers {
		g.upsetDriver(&progress.Drivers[i], progress.Now)
	}

	upset := *d
	upset.Progress = &progress
	upset.Requests = slices.Clone(d.Requests)
	for i := range upset.Requests {
		q := &upset.Requests[i]
		if g.chance(0.15) {
			progress.NotBefore[q.ID] = day.Minutes(now + 30)
		}
		if len(d.Drivers) > 0 && g.chance(0.1) {
			q.Driver = d.Drivers[g.rng.IntN(len(d.Drivers))].ID
		}
	}
	return &upset
}

// upsetDriver loses some of a driver's reports, and may take them off duty or move
// them to another site.
func (g *generator) upsetDriver(driver *day.DriverProgress, now day.Time) {
	driver.Trips = slices.Clone(driver.Trips)
	for n := range driver.Trips {
		trip := &driver.Trips[n]
		if len(trip.Stops) > 0 && g.chance(0.3) {
			trip.Departed = day.Time{}
			if !trip.Arrived.IsZero() && g.chance(0.5) {
				trip.Stops = slices.Clone(trip.Stops)
				trip.Stops[0] = day.StopMade{Requests: trip.Stops[0].Requests}
			}
		}
	}
	if g.chance(0.4) {
		driver.Heading = nil
		driver.ToLab = false
		driver.Off = g.chance(0.25)
		driver.BrokenDown = g.chance(0.25)
	}
	if driver.OnRoad() && g.chance(0.3) {
		driver.Site = g.anySite()
		driver.Since = now
	}
}
