package ledger

import (
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// heading returns where a driver is bound: for some requests, for the lab, or for
// neither if the next plan is free to choose. Drivers are taken to follow their
// tours, unless they said that they departed for other requests.
func (d *Day) heading(id string) (requests []string, toLab bool) {
	driver := d.reported().driver(id)
	if !driver.onRoad() || driver.brokenDown || d.duties[id].Off {
		return nil, false
	}
	planKnowsEvents := d.Plan.Revision >= driver.lastPosition
	requests, toLab = d.nextStepOnTour(id, driver, planKnowsEvents)
	if !planKnowsEvents && driver.lastEvent.Type == Departed {
		named := d.waitingAtOneSite(driver.lastEvent.Requests)
		if len(named) > 0 && !overlap(requests, named) {
			return named, false
		}
	}
	if len(requests) > 0 && d.slot(requests[0]).request.Site == driver.site {
		return nil, false // they only wait there, and can be called away
	}
	return requests, toLab
}

// nextStepOnTour returns where a driver's tour sends them next.
func (d *Day) nextStepOnTour(id string, driver *driverState, planKnowsEvents bool) (requests []string, toLab bool) {
	collected := driver.collected()
	var trip *day.Trip
	if len(collected) > 0 {
		trip = d.tripWithLastOf(id, collected)
		if trip == nil {
			return nil, driver.atLab
		}
	} else {
		trip = d.nextTrip(id)
		if trip == nil || planKnowsEvents && !hasLeft(trip) {
			// A plan that knew of their departure and gave them no stop has called them back.
			return nil, planKnowsEvents
		}
	}
	if driver.lastEvent.Type == Resumed && !planKnowsEvents {
		return nil, false
	}

	uncollected := func(request string) bool { return !slices.Contains(collected, request) }
	changedSincePlan := func(request string) bool {
		return d.slot(request).moved > d.Plan.Revision || d.reported().request(request).postponed > d.Plan.Revision
	}
	for i, stop := range trip.Stops {
		if !slices.ContainsFunc(stop.Requests, uncollected) {
			continue
		}
		laterStops := day.Trip{Stops: trip.Stops[i+1:]}
		if overlap(requestsOf(&laterStops), collected) {
			return nil, false // they have left the order of their tour
		}
		return slices.DeleteFunc(d.waitingAtOneSite(stop.Requests), changedSincePlan), false
	}
	return nil, true
}

// waitingAtOneSite returns those of the requests that nobody has collected or
// cancelled, and that are at the same site as the first such request.
func (d *Day) waitingAtOneSite(ids []string) (waiting []string) {
	for _, id := range ids {
		s := d.slot(id)
		if s == nil || s.cancelled || d.reported().request(id).isCollected() {
			continue
		}
		if len(waiting) == 0 || s.request.Site == d.slot(waiting[0]).request.Site {
			waiting = append(waiting, id)
		}
	}
	return waiting
}

// Holder returns the driver who has collected a request or is heading for it. The
// driver is empty if there is none.
func (d *Day) Holder(id string) (driver string, collected bool) {
	if state := d.reported().request(id); state.isCollected() {
		return state.driver, true
	}
	return d.headings()[id], false
}

// headings maps requests to the drivers who are heading for them. If two drivers are
// heading for one request, it goes to the one who reported later.
func (d *Day) headings() map[string]string {
	reported := d.reported()
	driverFor := map[string]string{}
	for id, driver := range reported.drivers {
		requests, _ := d.heading(id)
		for _, request := range requests {
			other, taken := driverFor[request]
			if !taken || reported.driver(other).lastPosition < driver.lastPosition {
				driverFor[request] = id
			}
		}
	}
	return driverFor
}

// Overtaken returns the drivers whose tours, in a plan of some revision, have been
// overtaken by events. Such a driver has reported since, or is to collect something
// that another driver has or is heading for.
func (d *Day) Overtaken(revision uint64, tours []day.Tour) map[string]bool {
	if d.LastEvent <= revision {
		return nil
	}
	reported := d.reported()
	headings := d.headings()
	overtaken := map[string]bool{}
	for id, driver := range reported.drivers {
		if driver.lastPosition > revision {
			overtaken[id] = true
		}
	}
	for _, tour := range tours {
		isAnother := func(driver string) bool { return driver != "" && driver != tour.Driver }
		for _, trip := range tour.Trips {
			for _, id := range requestsOf(&trip) {
				if isAnother(reported.request(id).driver) || isAnother(headings[id]) {
					overtaken[tour.Driver] = true
				}
			}
		}
	}
	return overtaken
}

// HasOverdueStep reports whether some driver's next step by the last plan was due before
// the given time, and has not been reported. It is false on a day without events, and
// while a new plan is awaited.
func (d *Day) HasOverdueStep(clock day.Clock, before time.Time) bool {
	if len(d.events) == 0 || d.Plan.Revision < d.Revision {
		return false
	}
	for _, trips := range d.Plan.trips {
		if clock.At(nextStepMin(&trips[0])).Before(before) {
			return true
		}
	}
	return false
}

// nextStepMin returns when the next thing that a driver reports on a trip is due: the
// departure, the end of the next stop, or the arrival at the lab.
func nextStepMin(trip *day.Trip) float64 {
	if trip.State != day.UnderWay {
		return trip.DepartMin
	}
	for _, stop := range trip.Stops {
		if stop.State != day.Done {
			return stop.LeaveMin
		}
	}
	return trip.ArriveMin
}
