package check

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// checkPlannedTrip checks a trip that has not begun against the day's progress.
func (r *tourCheck) checkPlannedTrip(at place, from string) {
	trip := &r.trips[at.trip]
	h := r.history
	if trip.State != "" {
		r.report(wrongPast, at.key("state"), "the trip has not begun")
	}
	if h.Off || h.BrokenDown {
		r.report(driverOff, at.key("depart_min"), "driver %q takes no more work", r.driver.ID)
	}
	r.checkNotPast(at, "depart_min", trip.DepartMin)
	if at.trip != len(h.trips) || h.OnRoad() && h.empty == nil {
		return // it follows a trip of the plan
	}
	if r.mustKeepHeading(h) {
		r.report(wrongHeading, at.key("state"), "driver %q is on the way to %q", r.driver.ID, r.siteOf(h.Heading[0]))
	}
	if free := h.left + r.roadOrZero(h.site, from); after(free, trip.DepartMin) {
		r.report(tooFast, at.key("depart_min"), "departs at %s, but driver %q is not free at the lab until %s",
			r.timeText(trip.DepartMin), r.driver.ID, r.timeText(free))
	}
}

// checkBegunTrip checks a trip against what has been reported of it. It returns how
// many of the trip's legs need no further check as drives.
func (r *tourCheck) checkBegunTrip(at place, made *day.TripMade) int {
	trip := &r.trips[at.trip]
	lab := r.labOf(trip)
	same := func(at place, key string, stated float64, reported day.Time) {
		if want := r.clock.Minutes(reported, stated); math.Abs(stated-want) > slack {
			r.report(wrongPast, at.key(key), "it happened at %s, not at %s", r.timeText(want), r.timeText(stated))
		}
	}
	open := made.Arrived.IsZero()
	done := len(made.Stops)
	want := day.Done
	if open {
		want = day.UnderWay
	}
	if trip.State != want {
		r.report(wrongPast, at.key("state"), "the trip is %q, not %q", want, trip.State)
	}
	same(at, "depart_min", trip.DepartMin, made.Departed)
	if len(trip.Stops) < done || !open && len(trip.Stops) > done {
		r.report(wrongPast, at.key("stops"), "the trip has made %d stops, but the plan has %d", done, len(trip.Stops))
		return len(trip.Stops) + 1
	}
	for i, stop := range made.Stops {
		at := at.withStop(i)
		stated := trip.Stops[i]
		same(at, "arrive_min", stated.ArriveMin, stop.At)
		if stated.State != day.Done || !slices.Equal(sorted(stated.Requests), sorted(stop.Requests)) {
			r.report(wrongPast, at.key("requests"), "the stop is done, and collected %q", stop.Requests)
		}
	}
	if open {
		r.checkCurrentLeg(at, done)
	} else {
		same(at, "arrive_min", trip.ArriveMin, made.Arrived)
		if r.labOf(&day.Trip{Lab: made.Lab}) != lab {
			r.report(wrongPast, at.key("lab"), "the trip did not end at %q", lab.ID)
		}
	}
	return done + 1
}

// checkCurrentLeg checks the leg that a driver on the road is driving, after that
// many stops are done.
func (r *tourCheck) checkCurrentLeg(at place, done int) {
	trip := &r.trips[at.trip]
	h := r.history
	lab := r.labOf(trip)
	next := lab.Site
	arrive := trip.ArriveMin
	var heading []string
	if done < len(trip.Stops) {
		at = at.withStop(done)
		next = trip.Stops[done].Site
		arrive = trip.Stops[done].ArriveMin
		heading = trip.Stops[done].Requests
		if h.Off || h.ToLab && !h.atStop {
			r.report(wrongHeading, at.key("site"), "driver %q is on the way to the lab", h.Driver)
		}
	}
	leftOut := func(id string) bool { return !slices.Contains(heading, id) }
	if r.mustKeepHeading(h) && slices.ContainsFunc(h.Heading, leftOut) {
		r.report(wrongHeading, at.key("arrive_min"), "driver %q is on the way to collect %q", h.Driver, h.Heading)
	}
	r.checkNotPast(at, "arrive_min", arrive)
	if h.ToLab && !h.atStop && h.Lab != "" && h.Lab != lab.ID {
		r.report(wrongHeading, at.key("lab"), "driver %q is on the way to lab %q", h.Driver, h.Lab)
	}
	left := r.freeAfterBreak(h.site, h.left, arrive)
	// A driver with no road to the lab must still get there, so that drive is not checked.
	noRoadToLab := heading == nil && math.IsInf(r.road(h.site, next), 1)
	if next != h.site && !noRoadToLab {
		r.checkDrive(at, "arrive_min", h.site, next, left, arrive)
	}
}

// mustKeepHeading reports whether the plan must send a driver to the stop that
// they are heading for. It need not if they have not left yet, if there is no road
// to the stop, or if it will be closed.
func (a *planCheck) mustKeepHeading(h history) bool {
	if len(h.Heading) == 0 || h.atStop {
		return false
	}
	arrive := max(a.now, h.left+a.road(h.site, a.siteOf(h.Heading[0])))
	unreachable := func(id string) bool { return math.IsInf(a.times[a.requests[id]].pickup(arrive), 1) }
	return !slices.ContainsFunc(h.Heading, unreachable)
}

// hasNoRoadHome reports whether a trip ends from the stop that its driver is heading
// for, with no road from there to the lab. That drive cannot be checked.
func (r *tourCheck) hasNoRoadHome(trip *day.Trip) bool {
	last := trip.Stops[len(trip.Stops)-1]
	lab := r.labOf(trip).Site
	return last.State == day.UnderWay && trip.State == day.UnderWay &&
		(last.Site == lab || math.IsInf(r.road(last.Site, lab), 1))
}

// road is the travel time between two sites, which is 0 for one and the same.
func (a *planCheck) road(from, to string) float64 {
	if from == to {
		return 0
	}
	return a.travel[a.sites[from]][a.sites[to]]
}

// roadOrZero is the travel time between two sites, or 0 if no road joins them.
func (a *planCheck) roadOrZero(from, to string) float64 {
	if minutes := a.road(from, to); !math.IsInf(minutes, 1) {
		return minutes
	}
	return 0
}

func (a *planCheck) checkNotPast(at place, key string, minutes float64) {
	if after(a.now, minutes) {
		a.report(inThePast, at.key(key), "%s is before the day's clock, %s", a.timeText(minutes), a.timeText(a.now))
	}
}

func sorted(ids []string) []string { return slices.Sorted(slices.Values(ids)) }
