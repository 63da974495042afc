package check

import (
	"fmt"
	"math"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

const (
	// slack is how far, in minutes, a time may pass a limit.
	slack = 1e-3
	// instantSlack lets an instant be written in whole seconds.
	instantSlack = 1.0/60 + slack
)

// after is false for NaN, so a time that is no number is reported only once.
func after(t, limit float64) bool { return t > limit+slack }

// place locates a tour, a trip or a stop. Unused levels are -1. It becomes text
// only for a violation, so a valid plan costs no formatting.
type place struct{ tour, trip, stop int }

func (p place) key(key string) string {
	path := fmt.Sprintf("tours[%d]", p.tour)
	if p.trip >= 0 {
		path += fmt.Sprintf(".trips[%d]", p.trip)
	}
	if p.stop >= 0 {
		path += fmt.Sprintf(".stops[%d]", p.stop)
	}
	return path + "." + key
}

// round is one tour under audit.
type round struct {
	*audit
	// driver has no limits if the day lacks them.
	driver day.Driver
	made   history
	trips  []day.Trip
	// start is the first departure.
	start float64
	// rest is the break of the trip in hand, until a gap is found for it.
	rest   *day.Rest
	rested bool
}

func (a *audit) tour(at place, tour day.Tour) {
	r := &round{audit: a, driver: day.Driver{ID: tour.Driver}, trips: tour.Trips}
	if i, known := a.drivers[tour.Driver]; known {
		if a.driving[i] {
			a.report(duplicateDriver, at.key("driver"), "driver %q already has a tour", tour.Driver)
		}
		r.driver = a.day.Drivers[i]
		a.driving[i] = true
	} else {
		a.report(unknownDriver, at.key("driver"), "no driver has the id %q", tour.Driver)
	}
	r.made = a.made(r.driver)
	if len(tour.Trips) < len(r.made.trips) {
		a.report(wrongPast, at.key("trips"), "driver %q has begun %d trips, but the tour has %d",
			tour.Driver, len(r.made.trips), len(tour.Trips))
	}
	if len(tour.Trips) == 0 {
		return
	}
	r.start = min(tour.Trips[0].DepartMin, r.made.start)
	if len(r.made.Trips) == 0 {
		a.costs.Fixed += r.driver.FixedCostMinutes
	}
	for i := range tour.Trips {
		at.trip = i
		r.trip(at)
		r.arrival(at)
	}
}

// labOf returns the lab at which a trip ends. For want of a known one it is
// the driver's own.
func (r *round) labOf(trip *day.Trip) *day.Lab {
	if i, known := r.labs[trip.Lab]; known {
		return &r.day.Labs[i]
	}
	return &r.day.Labs[r.day.Home(r.driver)]
}

// departure checks the start of a trip that has not begun, and returns its site.
func (r *round) departure(at place) (site string) {
	depart := r.trips[at.trip].DepartMin
	if from := r.clock.Minutes(r.driver.Available[0], 0); after(from, depart) && math.IsInf(r.made.start, 1) {
		r.report(driverHours, at.key("depart_min"), "driver %q departs at %s, %s min before being available at %s",
			r.driver.ID, r.when(depart), number(from-depart), r.when(from))
	}
	site, free := r.made.base, r.made.left
	if at.trip > 0 {
		before := &r.trips[at.trip-1]
		lab := r.labOf(before)
		free = before.ArriveMin + lab.UnloadMinutes
		if after(free, depart) {
			r.report(shortUnload, at.key("depart_min"),
				"departs at %s, %s min too soon: the trip before arrives at %s and unloading takes %s min",
				r.when(depart), number(free-depart), r.when(before.ArriveMin), number(lab.UnloadMinutes))
		}
		if before.State != day.Done {
			site = lab.Site
		}
	}
	r.resting(site, free, depart)
	r.freshTrip(at, site)
	return site
}

// arrival checks a trip against the limits of its lab and its driver. Those of
// a tour's last trip reach to the end of the tour.
func (r *round) arrival(at place) {
	trip := &r.trips[at.trip]
	last := at.trip == len(r.trips)-1
	lab := r.labOf(trip)
	late := r.flags(at, trip.Late)
	end := trip.ArriveMin
	if opens := r.clock.Minutes(lab.Opens, math.Inf(-1)); after(opens, end) && trip.State != day.Done {
		r.report(labClosed, at.key("arrive_min"), "reaches the lab at %s, %s min before it opens at %s",
			r.when(end), number(opens-end), r.when(opens))
	}
	if closes := r.limit(lab.Closes); late.misses("", "closes", end-closes) {
		r.report(labClosed, at.key("arrive_min"), "reaches the lab at %s, %s min after it closes at %s",
			r.when(end), number(end-closes), r.when(closes))
	}
	end = r.then(at, last)
	if last {
		r.breakTaken(at, late, end)
	}
	if until := r.limit(r.driver.Available[1]); late.misses("", "available", end-until) {
		r.report(driverHours, at.key("arrive_min"), "driver %q returns at %s, %s min after their hours end at %s",
			r.driver.ID, r.when(end), number(end-until), r.when(until))
	}
	// Unless it must be flagged on each trip, a long shift is named once.
	if most := r.driver.MaxShiftMinutes; most != nil && (r.progress != nil || last) &&
		late.misses("", "max_shift_minutes", end-r.start-*most) {
		r.report(shiftTooLong, at.key("arrive_min"), "driver %q works %s min, from %s to %s; the limit is %s min",
			r.driver.ID, number(end-r.start), r.when(r.start), r.when(end), number(*most))
	}
	late.done()
}

// then checks the drive that may follow a trip, and returns when that ends.
func (r *round) then(at place, last bool) float64 {
	trip := &r.trips[at.trip]
	lab, leg := r.labOf(trip), trip.Then
	_, end := r.day.Ends(r.driver)
	switch needed := last && lab.Site != end && !r.made.BrokenDown; {
	case leg == nil && needed:
		r.report(wrongEnd, at.key("then"), "driver %q ends at %q, but the tour ends at %q", r.driver.ID, end, lab.Site)
	case leg == nil:
	case !needed || leg.Site != end:
		r.report(wrongEnd, at.key("then"), "driver %q has no drive to %q to make here", r.driver.ID, leg.Site)
	default:
		r.twins(at, "then.depart", leg.DepartMin, leg.DepartAt)
		r.twins(at, "then.arrive", leg.ArriveMin, leg.ArriveAt)
		if free := trip.ArriveMin + lab.UnloadMinutes; after(free, leg.DepartMin) {
			r.report(shortUnload, at.key("then.depart_min"), "departs at %s, %s min before unloading ends",
				r.when(leg.DepartMin), number(free-leg.DepartMin))
		}
		r.bill(lab.Site, end)
		if r.progress == nil || !math.IsInf(r.road(lab.Site, end), 1) {
			r.drive(at, "then.arrive_min", lab.Site, end, leg.DepartMin, leg.ArriveMin)
		}
		return leg.ArriveMin
	}
	return trip.ArriveMin
}

// twins checks that name_min is a number, and that name_at, if there is one,
// is the same moment.
func (a *audit) twins(at place, name string, minutes float64, instant time.Time) {
	if !finite(minutes) {
		a.report(notANumber, at.key(name+"_min"), "%g is not a time", minutes)
		return
	}
	if instant.IsZero() {
		return
	}
	if stated := instant.Sub(a.clock.At(0)).Minutes(); math.Abs(stated-minutes) > instantSlack {
		a.report(wrongInstant, at.key(name+"_at"), "%s is minute %s, but %s_min is %s",
			instant.Format(time.RFC3339), number(stated), name, number(minutes))
	}
}

// when writes a time both ways, since day files do too.
func (a *audit) when(minutes float64) string {
	const year = 365 * 24 * 60
	if math.Abs(minutes) < year {
		return fmt.Sprintf("%s (minute %s)", a.clock.Format(minutes), number(minutes))
	}
	return "minute " + number(minutes)
}
