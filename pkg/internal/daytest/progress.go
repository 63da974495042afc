package daytest

import (
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// OnTime returns d as it stands at a moment when every driver has kept to the
// plan. What the plan leaves unassigned is firm.
func OnTime(d *day.Day, plan *day.Plan, now float64) *day.Day {
	sites := d.SiteIndex()
	live := *d
	live.Progress = &day.Progress{Now: day.Minutes(now)}
	for _, u := range plan.Unassigned {
		live.Progress.Firm = append(live.Progress.Firm, u.Request)
	}
	for _, tour := range plan.Tours {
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
				last := max(stop.ArriveMin, stop.LeaveMin-d.Sites[sites[stop.Site]].ServiceMinutes)
				if last > now && trip.ArriveMin > now {
					p.Heading = stop.Requests
					break
				}
				made.Stops = append(
					made.Stops,
					day.StopMade{
						At:       day.Minutes(stop.ArriveMin),
						Last:     day.Minutes(min(last, stop.LeaveMin, now)),
						Requests: stop.Requests,
					},
				)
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
		live.Progress.Drivers = append(live.Progress.Drivers, p)
	}
	return &live
}

// Upset makes things go wrong on a day under way, the same for the same seed:
// time passes with no news, reports are missing, drivers drop out, and requests
// are put off or pinned. It changes what the day shares with no other.
func Upset(d *day.Day, seed uint64) *day.Day {
	g := &generator{rng: rand.New(rand.NewPCG(seed, 9))}
	clock, _ := d.Clock() // the day is valid
	upset, p := *d, *d.Progress
	now := clock.Minutes(p.Now, 0) + pick(g, 0.0, 0, 5, 30, 200)
	upset.Progress, upset.Requests = &p, slices.Clone(d.Requests)
	p.Now, p.Drivers, p.NotBefore = day.Minutes(now), slices.Clone(p.Drivers), map[string]day.Time{}
	for i := range p.Drivers {
		driver := &p.Drivers[i]
		driver.Trips = slices.Clone(driver.Trips)
		for n := range driver.Trips {
			if trip := &driver.Trips[n]; len(trip.Stops) > 0 && g.chance(0.3) {
				trip.Departed = (day.Time{})
				if !trip.Arrived.IsZero() && g.chance(0.5) {
					trip.Stops = append([]day.StopMade{{Requests: trip.Stops[0].Requests}}, trip.Stops[1:]...)
				}
			}
		}
		if g.chance(0.4) {
			driver.Heading = nil
			driver.ToLab = false
			driver.Off, driver.BrokenDown = g.chance(0.25), g.chance(0.25)
		}
		if driver.OnRoad() && g.chance(0.3) {
			driver.Site = d.Sites[g.rng.IntN(len(d.Sites))].ID
			driver.Since = p.Now
		}
	}
	for i := range upset.Requests {
		q := &upset.Requests[i]
		if g.chance(0.15) {
			p.NotBefore[q.ID] = day.Minutes(now + 30)
		}
		if len(d.Drivers) > 0 && g.chance(0.1) {
			q.Driver = d.Drivers[g.rng.IntN(len(d.Drivers))].ID
		}
	}
	return &upset
}
