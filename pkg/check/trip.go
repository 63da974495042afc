package check

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

func (r *round) trip(at place) {
	trip := &r.trips[at.trip]
	r.takeBreak(at, trip.Break)
	begun, site := r.made.begun(at.trip, trip)
	if begun == nil {
		site = r.departure(at)
	}
	r.twins(at, "depart", trip.DepartMin, trip.DepartAt)
	lab := r.labOf(trip)
	if _, known := r.labs[trip.Lab]; !known && (trip.Lab != "" || len(r.labs) > 1) {
		r.report(wrongLab, at.key("lab"), "no lab has the id %q", trip.Lab)
	}
	if trip.From != "" && trip.From != site {
		r.report(wrongEnd, at.key("from"), "driver %q is at %q, not at %q", r.driver.ID, site, trip.From)
	}
	if len(trip.Stops) == 0 {
		r.report(emptyTrip, at.key("stops"), "the trip makes no stop")
	}
	// The legs up to and including the one into stop number free are the past's to check.
	done, free := 0, -1
	if begun != nil {
		done, free = len(begun.Stops), r.begunTrip(at, begun)
	}
	// The driver leaves site at left, and may take a break there from served on.
	// A break before the first leg ends before the departure.
	left := trip.DepartMin
	served := math.Inf(1)
	for i, stop := range trip.Stops {
		at := place{at.tour, at.trip, i}
		// More that is collected at the site of a stop that is done is not a drive.
		if i == 0 || i > done || site != stop.Site {
			r.bill(site, stop.Site)
		}
		if i > free {
			r.drive(at, "arrive_min", site, stop.Site, r.leaving(site, served, left, stop.ArriveMin), stop.ArriveMin)
		}
		if i >= done && stop.State != "" && (stop.State != day.UnderWay || i != free) {
			r.report(wrongPast, at.key("state"), "the stop at %q is only planned", stop.Site)
		}
		served = r.stop(at, stop, trip.ArriveMin, i < done)
		site, left = stop.Site, stop.LeaveMin
	}
	r.twins(at, "arrive", trip.ArriveMin, trip.ArriveAt)
	if n := len(trip.Stops); n > 0 {
		r.bill(site, lab.Site)
		if n > free {
			left = r.leaving(site, served, left, trip.ArriveMin)
			if !r.boundHome(trip) {
				r.drive(at, "arrive_min", site, lab.Site, left, trip.ArriveMin)
			}
		}
	}
	if r.rest != nil {
		r.report(wrongBreak, at.key("break"), "driver %q is not free from %s to %s",
			r.driver.ID, r.when(r.rest.StartMin), r.when(r.rest.EndMin))
	}
	r.cargo(at, done)
}

// drive checks one leg. A leg from a site to itself takes the matrix's diagonal.
func (a *audit) drive(at place, key, from, to string, left, arrived float64) {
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
			"reaches %q at %s, %s min too soon: it leaves %q at %s and the drive takes %s min", to, a.when(arrived),
			number(left+minutes-arrived), from, a.when(left), number(minutes))
	}
}

// bill adds the price of a leg, by its travel time and not by how long it took.
func (a *audit) bill(from, to string) {
	if a.day.DrivingPrice == 0 {
		return
	}
	if minutes := a.travel[a.sites[from]][a.sites[to]]; !math.IsInf(minutes, 1) {
		a.costs.Driving += a.day.DrivingPrice * minutes
	}
}

// stop checks a stop whose requests reach the lab at delivered. One that is
// done took the time that it took. It returns when the service ends.
func (r *round) stop(at place, stop day.Stop, delivered float64, done bool) (served float64) {
	r.twins(at, "arrive", stop.ArriveMin, stop.ArriveAt)
	r.twins(at, "leave", stop.LeaveMin, stop.LeaveAt)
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
	late := r.flags(at, stop.Late)
	defer late.done()
	for k, id := range stop.Requests {
		here := func() string { return at.key(fmt.Sprintf("requests[%d]", k)) }
		i, first := r.list(id, here)
		if i < 0 {
			continue
		}
		request := &r.day.Requests[i]
		w := &r.windows[i]
		if knownSite && request.Site != stop.Site {
			r.report(wrongSite, here(), "request %q waits at %q, not at %q", id, request.Site, stop.Site)
		}
		pickup := stop.ArriveMin
		if !done {
			pickup = w.pickup(pickup)
			if math.IsInf(pickup, 1) {
				r.report(siteClosed, here(), "request %q cannot be picked up from %s on: %q is closed",
					id, r.when(max(stop.ArriveMin, w.ready)), request.Site)
				pickup = stop.ArriveMin
			}
			r.collector(here, request)
		}
		lastPickup = max(lastPickup, pickup)
		if late.misses(id, "due", pickup-w.due) {
			r.report(latePickup, here(), "request %q is picked up at %s, %s min after it is due at %s",
				id, r.when(pickup), number(pickup-w.due), r.when(w.due))
		}
		if late.misses(id, "deliver_by", delivered-w.deliverBy) {
			r.report(lateDelivery, here(), "request %q reaches the lab at %s, %s min after its deadline at %s",
				id, r.when(delivered), number(delivered-w.deliverBy), r.when(w.deliverBy))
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
			"leaves %q at %s, %s min too soon: the last pickup is at %s and service takes %s min", stop.Site,
			r.when(stop.LeaveMin), number(served-stop.LeaveMin), r.when(lastPickup), number(service))
	}
	return min(served, stop.LeaveMin)
}

// pickup returns when a driver who arrives at a time picks the request up, or +Inf.
func (w *window) pickup(arrive float64) float64 {
	t := max(arrive, w.ready, w.notBefore)
	for _, c := range w.closed {
		if after(t, c[0]) && t < c[1] {
			t = c[1]
		}
	}
	return t
}

// collector checks who is to collect a request. A driver who is already heading
// for it may, and a pin lapses when its driver is off.
func (r *round) collector(at func() string, q *day.Request) {
	if q.Driver == "" && q.Needs.IsZero() || slices.Contains(r.made.Heading, q.ID) {
		return
	}
	if p := r.progress[q.Driver]; q.Driver != "" && q.Driver != r.driver.ID && (p == nil || !p.Off && !p.BrokenDown) {
		r.report(wrongDriver, at(), "request %q is pinned to driver %q, not %q", q.ID, q.Driver, r.driver.ID)
	}
	for _, need := range q.Needs.Items() {
		if !slices.Contains(r.driver.Abilities.Items(), need) {
			r.report(wrongDriver, at(), "request %q needs %q, which driver %q lacks", q.ID, need, r.driver.ID)
		}
	}
}

// cargo checks that a trip fits its vehicle and its lab, as far as what its
// first stops have collected, or are bound to, allows.
func (r *round) cargo(at place, done int) {
	trip := &r.trips[at.trip]
	if trip.State == day.Done || r.driver.Capacity == nil && len(r.labs) == 1 {
		return
	}
	var load, bound float64
	var refused []string
	takers := slices.Clone(r.day.Labs) // of what is bound to be aboard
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
			if i < done || slices.Contains(r.made.Heading, id) {
				bound, takers = bound+size, slices.DeleteFunc(takers, refuses)
			}
			if refuses(*r.labOf(trip)) && (len(takers) > 0 || i >= done && !slices.Contains(r.made.Heading, id)) {
				refused = append(refused, id)
			}
		}
	}
	if most := r.driver.Capacity; most != nil && load > max(*most, bound)+slack {
		r.report(overCapacity, at.key("stops"), "the trip collects %s, and driver %q can carry %s",
			number(load), r.driver.ID, number(*most))
	}
	if refused != nil && len(takers) > 0 {
		r.report(wrongLab, at.key("lab"), "lab %q does not take %q", r.labOf(trip).ID, refused)
	}
}
