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

// after reports whether t is later than a limit by more than the slack. It is
// false for NaN, so a time that is not a number is reported only once.
func after(t, limit float64) bool { return t > limit+slack }

// tourCheck is the state of the check of one tour.
type tourCheck struct {
	*planCheck
	// driver has only an id if the day has no such driver.
	driver  day.Driver
	history history
	trips   []day.Trip
	// start is the first departure.
	start float64
	// rest is the break of the current trip, until a gap is found for it.
	rest   *day.Rest
	rested bool
}

func (a *planCheck) checkTour(at place, tour day.Tour) {
	r := &tourCheck{planCheck: a, driver: day.Driver{ID: tour.Driver}, trips: tour.Trips}
	if i, known := a.drivers[tour.Driver]; known {
		if a.hasTour[i] {
			a.report(duplicateDriver, at.key("driver"), "driver %q already has a tour", tour.Driver)
		}
		r.driver = a.day.Drivers[i]
		a.hasTour[i] = true
	} else {
		a.report(unknownDriver, at.key("driver"), "no driver has the id %q", tour.Driver)
	}
	r.history = a.historyOf(r.driver)
	if len(tour.Trips) < len(r.history.trips) {
		a.report(wrongPast, at.key("trips"), "driver %q has begun %d trips, but the tour has %d",
			tour.Driver, len(r.history.trips), len(tour.Trips))
	}
	if len(tour.Trips) == 0 {
		return
	}
	r.start = min(tour.Trips[0].DepartMin, r.history.start)
	if len(r.history.Trips) == 0 {
		a.costs.Fixed += r.driver.FixedCostMinutes
	}
	for i := range tour.Trips {
		r.checkTrip(at.withTrip(i))
		r.checkArrival(at.withTrip(i))
	}
}

// labOf returns the lab at which a trip ends. If the trip names no known lab, that
// is the driver's own.
func (r *tourCheck) labOf(trip *day.Trip) *day.Lab {
	if i, known := r.labs[trip.Lab]; known {
		return &r.day.Labs[i]
	}
	return &r.day.Labs[r.day.Home(r.driver)]
}

// checkDeparture checks the start of a trip that has not begun, and returns its site.
func (r *tourCheck) checkDeparture(at place) (site string) {
	depart := r.trips[at.trip].DepartMin
	if from := r.clock.Minutes(r.driver.Available[0], 0); after(from, depart) && len(r.history.Trips) == 0 {
		r.report(driverHours, at.key("depart_min"), "driver %q departs at %s, %s min before being available at %s",
			r.driver.ID, r.timeText(depart), number(from-depart), r.timeText(from))
	}
	site = r.history.base
	free := r.history.left
	if at.trip > 0 {
		before := &r.trips[at.trip-1]
		lab := r.labOf(before)
		free = before.ArriveMin + lab.UnloadMinutes
		if after(free, depart) {
			r.report(shortUnload, at.key("depart_min"),
				"departs at %s, %s min too soon: the trip before arrives at %s and unloading takes %s min",
				r.timeText(depart), number(free-depart), r.timeText(before.ArriveMin), number(lab.UnloadMinutes))
		}
		if before.State != day.Done {
			site = lab.Site
		}
	}
	r.freeAfterBreak(site, free, depart)
	r.checkPlannedTrip(at, site)
	return site
}

// checkArrival checks a trip against the limits of its lab and its driver. Those of
// a tour's last trip reach to the end of the tour.
func (r *tourCheck) checkArrival(at place) {
	trip := &r.trips[at.trip]
	last := at.trip == len(r.trips)-1
	lab := r.labOf(trip)
	late := r.newLateFlags(at, trip.Late)
	end := trip.ArriveMin
	if opens := r.clock.Minutes(lab.Opens, math.Inf(-1)); after(opens, end) && trip.State != day.Done {
		r.report(labClosed, at.key("arrive_min"), "reaches the lab at %s, %s min before it opens at %s",
			r.timeText(end), number(opens-end), r.timeText(opens))
	}
	if closes := r.limitOf(lab.Closes); late.isViolation("", "closes", end-closes) {
		r.report(labClosed, at.key("arrive_min"), "reaches the lab at %s, %s min after it closes at %s",
			r.timeText(end), number(end-closes), r.timeText(closes))
	}
	end = r.checkDriveToEnd(at, last)
	if last {
		r.checkBreakTaken(at, late, end)
	}
	if until := r.limitOf(r.driver.Available[1]); late.isViolation("", "available", end-until) {
		r.report(driverHours, at.key("arrive_min"), "driver %q returns at %s, %s min after their hours end at %s",
			r.driver.ID, r.timeText(end), number(end-until), r.timeText(until))
	}
	// A long shift is reported once, on the last trip. On a day under way it must be
	// flagged on every trip that ends too late.
	most := r.driver.MaxShiftMinutes
	checksShift := most != nil && (r.progress != nil || last)
	if checksShift && late.isViolation("", "max_shift_minutes", end-r.start-*most) {
		r.report(shiftTooLong, at.key("arrive_min"), "driver %q works %s min, from %s to %s; the limit is %s min",
			r.driver.ID, number(end-r.start), r.timeText(r.start), r.timeText(end), number(*most))
	}
	late.reportUnmatched()
}

// checkDriveToEnd checks the drive that may follow a trip, and returns when that ends.
func (r *tourCheck) checkDriveToEnd(at place, last bool) float64 {
	trip := &r.trips[at.trip]
	lab := r.labOf(trip)
	leg := trip.Then
	_, end := r.day.Ends(r.driver)
	switch needed := last && lab.Site != end && !r.history.BrokenDown; {
	case leg == nil && needed:
		r.report(wrongEnd, at.key("then"), "driver %q ends at %q, but the tour ends at %q", r.driver.ID, end, lab.Site)
	case leg == nil:
	case !needed || leg.Site != end:
		r.report(wrongEnd, at.key("then"), "driver %q has no drive to %q to make here", r.driver.ID, leg.Site)
	default:
		r.checkMinutesAndInstant(at, "then.depart", leg.DepartMin, leg.DepartAt)
		r.checkMinutesAndInstant(at, "then.arrive", leg.ArriveMin, leg.ArriveAt)
		if free := trip.ArriveMin + lab.UnloadMinutes; after(free, leg.DepartMin) {
			r.report(shortUnload, at.key("then.depart_min"), "departs at %s, %s min before unloading ends",
				r.timeText(leg.DepartMin), number(free-leg.DepartMin))
		}
		r.addDrivingCost(lab.Site, end)
		if r.progress == nil || !math.IsInf(r.road(lab.Site, end), 1) {
			r.checkDrive(at, "then.arrive_min", lab.Site, end, leg.DepartMin, leg.ArriveMin)
		}
		return leg.ArriveMin
	}
	return trip.ArriveMin
}

// checkMinutesAndInstant checks that name_min is a number, and that name_at, if there is one,
// is the same moment.
func (a *planCheck) checkMinutesAndInstant(at place, name string, minutes float64, instant time.Time) {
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

// timeText writes a time as a wall-clock time and in minutes, since day files use
// both.
func (a *planCheck) timeText(minutes float64) string {
	const year = 365 * 24 * 60
	if math.Abs(minutes) < year {
		return fmt.Sprintf("%s (minute %s)", a.clock.Format(minutes), number(minutes))
	}
	return "minute " + number(minutes)
}
