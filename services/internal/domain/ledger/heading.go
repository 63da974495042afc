package ledger

import (
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// heading returns where a driver is bound: for some requests, for the lab, or
// neither if the next plan is free to choose. Drivers are taken to follow their
// tours, unless they departed for other requests.
func (d *Day) heading(driver string) (ids []string, toLab bool) {
	c := d.replay().of(driver)
	if !c.onRoad() || c.brokenDown || d.duties[driver].Off {
		return nil, false
	}
	planned := d.Plan.Revision >= c.position // the last plan knew all that they have reported
	ids, toLab = d.onward(driver, c, planned)
	if named := d.waiting(c.last.Requests); !planned && c.last.Type == Departed && len(named) > 0 &&
		!slices.ContainsFunc(ids, func(id string) bool { return slices.Contains(named, id) }) {
		return named, false
	}
	if len(ids) > 0 && d.slot(ids[0]).request.Site == c.site {
		return nil, false // they only wait there, and can be called away
	}
	return ids, toLab
}

// onward returns a driver's next step by their tour.
func (d *Day) onward(driver string, c *courier, planned bool) (ids []string, toLab bool) {
	carried := c.carried()
	trip := d.nextTrip(driver)
	if len(carried) > 0 {
		trip = d.tripWith(driver, carried)
		if trip == nil {
			return nil, c.atLab
		}
	} else if trip == nil || planned && trip.State == "" {
		return nil, planned
	}
	if c.last.Type == Resumed && !planned {
		return nil, false
	}
	has := func(id string) bool { return slices.Contains(carried, id) }
	for i, stop := range trip.Stops {
		if !slices.ContainsFunc(stop.Requests, func(id string) bool { return !has(id) }) {
			continue
		}
		if rest := (day.Trip{Stops: trip.Stops[i+1:]}); collects(&rest, carried) {
			return nil, false // they have left the order of their tour
		}
		return slices.DeleteFunc(d.waiting(stop.Requests), func(id string) bool {
			return d.slot(id).moved > d.Plan.Revision || d.replay().parcel(id).putOff > d.Plan.Revision
		}), false
	}
	return nil, true
}

// waiting returns those of the requests that nobody has collected or cancelled,
// and that are at the site of the first such.
func (d *Day) waiting(requests []string) (ids []string) {
	for _, id := range requests {
		s := d.slot(id)
		if s != nil && !s.cancelled && d.replay().parcel(id).driver == "" &&
			(ids == nil || s.request.Site == d.slot(ids[0]).request.Site) {
			ids = append(ids, id)
		}
	}
	return ids
}

// Holder returns the driver who has collected a request or is heading for it,
// or "".
func (d *Day) Holder(id string) (driver string, collected bool) {
	driver = d.replay().parcel(id).driver
	if driver != "" {
		return driver, true
	}
	return d.headings()[id], false
}

// headings maps requests to the drivers who are heading for them. Of two who
// are, the one who reported later has it.
func (d *Day) headings() map[string]string {
	r := d.replay()
	drivers := map[string]string{}
	for driver, c := range r.couriers {
		ids, _ := d.heading(driver)
		for _, id := range ids {
			if other, taken := drivers[id]; !taken || r.of(other).position < c.position {
				drivers[id] = driver
			}
		}
	}
	return drivers
}

// Overtaken returns the drivers whose tours in a plan of some revision have been
// overtaken by events: they have reported since, or are to collect what another
// driver has or is heading for.
func (d *Day) Overtaken(revision uint64, tours []day.Tour) map[string]bool {
	if d.LastEvent <= revision {
		return nil
	}
	r := d.replay()
	headings := d.headings()
	overtaken := map[string]bool{}
	for driver, c := range r.couriers {
		overtaken[driver] = c.position > revision
	}
	for _, tour := range tours {
		for _, trip := range tour.Trips {
			for _, id := range requestsOf(&trip) {
				for _, holder := range []string{r.parcel(id).driver, headings[id]} {
					overtaken[tour.Driver] = overtaken[tour.Driver] || holder != "" && holder != tour.Driver
				}
			}
		}
	}
	return overtaken
}

// Slipped reports whether, on a day that has events, a driver's next step by
// the last plan was due before the given time and has not been reported.
func (d *Day) Slipped(clock day.Clock, before time.Time) bool {
	if len(d.events) == 0 || d.Plan.Revision < d.Revision {
		return false
	}
	for _, trips := range d.Plan.tours {
		next := trips[0].DepartMin
		if trips[0].State == day.UnderWay {
			next = trips[0].ArriveMin
			if at := slices.IndexFunc(trips[0].Stops, func(s day.Stop) bool { return s.State != day.Done }); at >= 0 {
				next = trips[0].Stops[at].LeaveMin
			}
		}
		if clock.At(next).Before(before) {
			return true
		}
	}
	return false
}
