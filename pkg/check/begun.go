package check

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// freshTrip checks a trip that has not begun against the day's progress.
func (r *round) freshTrip(at place, from string) {
	trip, h := &r.trips[at.trip], r.made
	if trip.State != "" {
		r.report(wrongPast, at.key("state"), "the trip has not begun")
	}
	if h.Off || h.BrokenDown {
		r.report(driverOff, at.key("depart_min"), "driver %q takes no more work", r.driver.ID)
	}
	r.ahead(at, "depart_min", trip.DepartMin)
	if at.trip != len(h.trips) || h.OnRoad() && h.empty == nil {
		return // it follows a trip of the plan
	}
	if r.mustKeepHeading(h) {
		r.report(wrongHeading, at.key("state"), "driver %q is on the way to %q", r.driver.ID, r.siteOf(h.Heading[0]))
	}
	if free := h.left + r.onward(h.site, from); after(free, trip.DepartMin) {
		r.report(tooFast, at.key("depart_min"), "departs at %s, but driver %q is not free at the lab until %s",
			r.when(trip.DepartMin), r.driver.ID, r.when(free))
	}
}

// begunTrip checks a trip against what has been reported of it. It returns the
// number of the last stop whose leg it has checked, counting the lab as a stop.
func (r *round) begunTrip(at place, made *day.TripMade) int {
	trip, h := &r.trips[at.trip], r.made
	lab := r.labOf(trip)
	same := func(at place, key string, stated float64, reported day.Time) {
		if want := r.clock.Minutes(reported, stated); math.Abs(stated-want) > slack {
			r.report(wrongPast, at.key(key), "it happened at %s, not at %s", r.when(want), r.when(stated))
		}
	}
	open := made.Arrived.IsZero()
	done := len(made.Stops)
	if want := map[bool]day.State{true: day.UnderWay, false: day.Done}[open]; trip.State != want {
		r.report(wrongPast, at.key("state"), "the trip is %q, not %q", want, trip.State)
	}
	same(at, "depart_min", trip.DepartMin, made.Departed)
	if len(trip.Stops) < done || !open && len(trip.Stops) > done {
		r.report(wrongPast, at.key("stops"), "the trip has made %d stops, but the plan has %d", done, len(trip.Stops))
		return len(trip.Stops)
	}
	for i, stop := range made.Stops {
		at := place{at.tour, at.trip, i}
		stated := trip.Stops[i]
		same(at, "arrive_min", stated.ArriveMin, stop.At)
		if stated.State != day.Done || !slices.Equal(sorted(stated.Requests), sorted(stop.Requests)) {
			r.report(wrongPast, at.key("requests"), "the stop is done, and collected %q", stop.Requests)
		}
	}
	if !open {
		same(at, "arrive_min", trip.ArriveMin, made.Arrived)
		if r.labOf(&day.Trip{Lab: made.Lab}) != lab {
			r.report(wrongPast, at.key("lab"), "the trip did not end at %q", lab.ID)
		}
		return done
	}

	next := lab.Site
	arrive := trip.ArriveMin
	heading := []string(nil)
	if done < len(trip.Stops) {
		at.stop = done
		next = trip.Stops[done].Site
		arrive = trip.Stops[done].ArriveMin
		heading = trip.Stops[done].Requests
		if h.Off || h.ToLab && !h.atStop {
			r.report(wrongHeading, at.key("site"), "driver %q is on the way to the lab", h.Driver)
		}
	}
	if r.mustKeepHeading(h) &&
		slices.ContainsFunc(h.Heading, func(id string) bool { return !slices.Contains(heading, id) }) {
		r.report(wrongHeading, at.key("arrive_min"), "driver %q is on the way to collect %q", h.Driver, h.Heading)
	}
	r.ahead(at, "arrive_min", arrive)
	if h.ToLab && !h.atStop && h.Lab != "" && h.Lab != lab.ID {
		r.report(wrongHeading, at.key("lab"), "driver %q is on the way to lab %q", h.Driver, h.Lab)
	}
	if left := r.resting(
		h.site,
		h.left,
		arrive,
	); next != h.site &&
		(heading != nil || !math.IsInf(r.road(h.site, next), 1)) {
		r.drive(at, "arrive_min", h.site, next, left, arrive)
	}
	return done
}

// mustKeepHeading allows a driver who has not left yet to be sent elsewhere.
func (a *audit) mustKeepHeading(h history) bool {
	if len(h.Heading) == 0 || h.atStop {
		return false
	}
	// Nor need a stop be kept that has no road, or will be closed.
	arrive := max(a.now, h.left+a.road(h.site, a.siteOf(h.Heading[0])))
	return !slices.ContainsFunc(
		h.Heading,
		func(id string) bool { return math.IsInf(a.windows[a.requests[id]].pickup(arrive), 1) },
	)
}

// boundHome reports whether a trip must end from a stop that it is bound to
// make, with no road from there to the lab. That drive cannot be checked.
func (r *round) boundHome(trip *day.Trip) bool {
	last := trip.Stops[len(trip.Stops)-1]
	lab := r.labOf(trip).Site
	return last.State == day.UnderWay && trip.State == day.UnderWay &&
		(last.Site == lab || math.IsInf(r.road(last.Site, lab), 1))
}

// road is the travel time between two sites, which is 0 for one and the same.
func (a *audit) road(from, to string) float64 {
	if from == to {
		return 0
	}
	return a.travel[a.sites[from]][a.sites[to]]
}

// onward is the least that a drive takes which needs no road.
func (a *audit) onward(from, to string) float64 {
	if minutes := a.road(from, to); !math.IsInf(minutes, 1) {
		return minutes
	}
	return 0
}

func (a *audit) ahead(at place, key string, minutes float64) {
	if after(a.now, minutes) {
		a.report(inThePast, at.key(key), "%s is before the day's clock, %s", a.when(minutes), a.when(a.now))
	}
}

func sorted(ids []string) []string { return slices.Sorted(slices.Values(ids)) }
