package check

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

func (r *tourCheck) checkTrip(at place) {
	trip := &r.trips[at.trip]
	r.checkBreak(at, trip.Break)
	begun, site := r.history.begun(at.trip, trip)
	if begun == nil {
		site = r.checkDeparture(at)
	}
	r.checkMinutesAndInstant(at, "depart", trip.DepartMin, trip.DepartAt)
	if _, known := r.labs[trip.Lab]; !known && (trip.Lab != "" || len(r.labs) > 1) {
		r.report(wrongLab, at.key("lab"), "no lab has the id %q", trip.Lab)
	}
	if trip.From != "" && trip.From != site {
		r.report(wrongEnd, at.key("from"), "driver %q is at %q, not at %q", r.driver.ID, site, trip.From)
	}
	if len(trip.Stops) == 0 {
		r.report(emptyTrip, at.key("stops"), "the trip makes no stop")
	}
	var past pastOfTrip
	if begun != nil {
		past = pastOfTrip{stopsDone: len(begun.Stops), legsChecked: r.checkBegunTrip(at, begun)}
	}
	r.checkStopsAndLegs(at, site, past)
	if r.rest != nil {
		r.report(wrongBreak, at.key("break"), "driver %q is not free from %s to %s",
			r.driver.ID, r.timeText(r.rest.StartMin), r.timeText(r.rest.EndMin))
	}
	r.checkCargo(at, past.stopsDone)
}

// pastOfTrip says how much of a trip the day's progress accounts for. It is zero
// for a trip that has not begun.
type pastOfTrip struct {
	stopsDone int
	// legsChecked counts the first legs, which are checked against the progress and
	// not as drives. Leg i leads to stop i, and the last leg to the lab.
	legsChecked int
}

// checkStopsAndLegs follows a trip from the site that it leaves to its lab.
func (r *tourCheck) checkStopsAndLegs(at place, site string, past pastOfTrip) {
	trip := &r.trips[at.trip]
	// The driver leaves site at left, and may take a break there from served on.
	// A break before the first leg ends before the departure.
	left := trip.DepartMin
	served := math.Inf(1)
	for i, stop := range trip.Stops {
		at := at.withStop(i)
		// A driver who stays at the site of a stop that is done makes no drive.
		if i == 0 || i > past.stopsDone || site != stop.Site {
			r.addDrivingCost(site, stop.Site)
		}
		if i >= past.legsChecked {
			setsOff := r.leavesAt(site, served, left, stop.ArriveMin)
			r.checkDrive(at, "arrive_min", site, stop.Site, setsOff, stop.ArriveMin)
		}
		done := i < past.stopsDone
		headedFor := stop.State == day.UnderWay && i == past.legsChecked-1
		if !done && !headedFor && stop.State != "" {
			r.report(wrongPast, at.key("state"), "the stop at %q is only planned", stop.Site)
		}
		served = r.checkStop(at, stop, trip.ArriveMin, done)
		site = stop.Site
		left = stop.LeaveMin
	}
	r.checkMinutesAndInstant(at, "arrive", trip.ArriveMin, trip.ArriveAt)
	if len(trip.Stops) == 0 {
		return
	}
	lab := r.labOf(trip)
	r.addDrivingCost(site, lab.Site)
	if len(trip.Stops) >= past.legsChecked {
		setsOff := r.leavesAt(site, served, left, trip.ArriveMin)
		if !r.hasNoRoadHome(trip) {
			r.checkDrive(at, "arrive_min", site, lab.Site, setsOff, trip.ArriveMin)
		}
	}
}

// checkDrive checks one leg. A leg from a site to itself takes the matrix's diagonal.
func (a *planCheck) checkDrive(at place, key, from, to string, left, arrived float64) {
	i, knownFrom := a.sites[from]
	j, knownTo := a.sites[to]
	if !knownFrom || !knownTo {
		return // reported at the stop
	}
	switch minutes := a.travel[i][j]; {
	case math.IsInf(minutes, 1):
		a.report(noRoad, at.key(key), "there is no road from %q to %q", from, to)
	case after(left+minutes, arrived):
		a.report(tooFast, at.key(key),
			"reaches %q at %s, %s min too soon: it leaves %q at %s and the drive takes %s min",
			to, a.timeText(arrived), number(left+minutes-arrived), from, a.timeText(left), number(minutes))
	}
}

// addDrivingCost adds the price of a leg, by its travel time and not by how long it took.
func (a *planCheck) addDrivingCost(from, to string) {
	if a.day.DrivingPrice == 0 {
		return
	}
	if minutes := a.travel[a.sites[from]][a.sites[to]]; !math.IsInf(minutes, 1) {
		a.costs.Driving += a.day.DrivingPrice * minutes
	}
}

// checkStop checks a stop whose requests reach the lab at delivered, and returns when
// its service ends. A stop that is done is not held to its service time.
func (r *tourCheck) checkStop(at place, stop day.Stop, delivered float64, done bool) (served float64) {
	r.checkMinutesAndInstant(at, "arrive", stop.ArriveMin, stop.ArriveAt)
	r.checkMinutesAndInstant(at, "leave", stop.LeaveMin, stop.LeaveAt)
	service := 0.0
	site, knownSite := r.sites[stop.Site]
	if knownSite {
		service = r.day.Sites[site].ServiceMinutes
	} else {
		r.report(unknownSite, at.key("site"), "no site has the id %q", stop.Site)
	}
	if len(stop.Requests) == 0 {
		r.report(emptyStop, at.key("requests"), "the stop at %q collects nothing", stop.Site)
	}
	lastPickup := stop.ArriveMin
	late := r.newLateFlags(at, stop.Late)
	defer late.reportUnmatched()
	for k, id := range stop.Requests {
		here := func() string { return at.key(fmt.Sprintf("requests[%d]", k)) }
		first := r.noteListed(id, here)
		i, known := r.requests[id]
		if !known {
			continue
		}
		request := &r.day.Requests[i]
		w := &r.times[i]
		if knownSite && request.Site != stop.Site {
			r.report(wrongSite, here(), "request %q waits at %q, not at %q", id, request.Site, stop.Site)
		}
		pickup := stop.ArriveMin
		if !done {
			pickup = w.pickup(pickup)
			if math.IsInf(pickup, 1) {
				r.report(siteClosed, here(), "request %q cannot be picked up from %s on: %q is closed",
					id, r.timeText(max(stop.ArriveMin, w.ready)), request.Site)
				pickup = stop.ArriveMin
			}
			r.checkCollector(here, request)
		}
		lastPickup = max(lastPickup, pickup)
		if late.isViolation(id, "due", pickup-w.due) {
			r.report(latePickup, here(), "request %q is picked up at %s, %s min after it is due at %s",
				id, r.timeText(pickup), number(pickup-w.due), r.timeText(w.due))
		}
		if late.isViolation(id, "deliver_by", delivered-w.deliverBy) {
			r.report(lateDelivery, here(), "request %q reaches the lab at %s, %s min after its deadline at %s",
				id, r.timeText(delivered), number(delivered-w.deliverBy), r.timeText(w.deliverBy))
		}
		if first {
			r.costs.Waiting += r.day.WaitingRate(request.Priority) * (delivered - w.ready)
		}
	}
	if done {
		return stop.LeaveMin
	}
	served = lastPickup + service
	if after(served, stop.LeaveMin) {
		r.report(leftTooSoon, at.key("leave_min"),
			"leaves %q at %s, %s min too soon: the last pickup is at %s and service takes %s min",
			stop.Site, r.timeText(stop.LeaveMin), number(served-stop.LeaveMin), r.timeText(lastPickup), number(service))
	}
	return min(served, stop.LeaveMin)
}

// pickup returns when a driver who arrives at a time picks the request up, or +Inf.
func (w *requestTimes) pickup(arrive float64) float64 {
	t := max(arrive, w.ready, w.notBefore)
	for _, c := range w.closed {
		if after(t, c[0]) && t < c[1] {
			t = c[1]
		}
	}
	return t
}

// checkCollector checks who is to collect a request. A driver who is already heading
// for it may, and a pin lapses when its driver is off.
func (r *tourCheck) checkCollector(at func() string, q *day.Request) {
	if q.Driver == "" && q.Needs.IsZero() || slices.Contains(r.history.Heading, q.ID) {
		return
	}
	pinned := r.progress[q.Driver]
	lapsed := pinned != nil && (pinned.Off || pinned.BrokenDown)
	if q.Driver != "" && q.Driver != r.driver.ID && !lapsed {
		r.report(wrongDriver, at(), "request %q is pinned to driver %q, not %q", q.ID, q.Driver, r.driver.ID)
	}
	for _, need := range q.Needs.Items() {
		if !slices.Contains(r.driver.Abilities.Items(), need) {
			r.report(wrongDriver, at(), "request %q needs %q, which driver %q lacks", q.ID, need, r.driver.ID)
		}
	}
}

// checkCargo checks that a trip fits its vehicle and its lab. Requests that are already
// aboard, or that the driver is heading for, are committed. The trip is not blamed
// for what they alone make impossible.
func (r *tourCheck) checkCargo(at place, done int) {
	trip := &r.trips[at.trip]
	if trip.State == day.Done || r.driver.Capacity == nil && len(r.labs) == 1 {
		return
	}
	var load, committedLoad float64
	var refused []string
	takers := slices.Clone(r.day.Labs) // the labs that take every committed request
	for i, stop := range trip.Stops {
		for _, id := range stop.Requests {
			n, known := r.requests[id]
			if !known {
				continue
			}
			q := &r.day.Requests[n]
			labs := q.Labs.Items()
			size := cmp.Or(q.Size, 1)
			refuses := func(lab day.Lab) bool { return labs != nil && !slices.Contains(labs, lab.ID) }
			load += size
			committed := i < done || slices.Contains(r.history.Heading, id)
			if committed {
				committedLoad += size
				takers = slices.DeleteFunc(takers, refuses)
			}
			if refuses(*r.labOf(trip)) && (len(takers) > 0 || !committed) {
				refused = append(refused, id)
			}
		}
	}
	if most := r.driver.Capacity; most != nil && load > max(*most, committedLoad)+slack {
		r.report(overCapacity, at.key("stops"), "the trip collects %s, and driver %q can carry %s",
			number(load), r.driver.ID, number(*most))
	}
	if refused != nil && len(takers) > 0 {
		r.report(wrongLab, at.key("lab"), "lab %q does not take %q", r.labOf(trip).ID, refused)
	}
}
