package check

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

func (c *Checker) readProgress() {
	p := c.day.Progress
	c.now = math.Inf(-1)
	if p == nil {
		return
	}
	c.now = c.clock.Minutes(p.Now, 0)
	c.progress = map[string]*day.DriverProgress{}
	for i, driver := range p.Drivers {
		c.progress[driver.Driver] = &p.Drivers[i]
	}
	for id, t := range p.NotBefore {
		c.times[c.requests[id]].notBefore = c.clock.Minutes(t, 0)
	}
}

// history is what a driver has reported.
type history struct {
	day.DriverProgress
	// trips must begin the tour. empty is a trip under way with nothing aboard,
	// which the tour may go on with or leave out. origins holds the site that each
	// of those left.
	trips   []day.TripMade
	empty   *day.TripMade
	origins []string
	// start is the first reported departure, or +Inf.
	start float64
	// The driver was last seen at site, and could leave it at left. A trip that
	// follows no other of the plan leaves base.
	site, base string
	left       float64
	// atStop says that they have not left it yet.
	atStop bool
	// idle holds the times that they have been free at a lab.
	idle [][2]float64
}

func (a *planCheck) historyOf(driver day.Driver) history {
	h := history{start: math.Inf(1), left: math.Inf(-1)}
	h.base, _ = a.day.Ends(driver)
	p := a.progress[driver.ID]
	h.site = h.base
	if p == nil {
		return h
	}
	h.DriverProgress = *p
	home := a.day.Labs[a.day.Home(driver)]
	for i, trip := range p.Trips {
		a.addToHistory(&h, &p.Trips[i], home)
		if trip.Arrived.IsZero() {
			break
		}
		next := a.now
		if i+1 < len(p.Trips) {
			next = a.firstReportedTime(&p.Trips[i+1])
		}
		h.idle = append(h.idle, [2]float64{h.left, next})
	}
	breakEnds := a.clock.Minutes(p.Rested, math.Inf(-1)) + driver.Break.Minutes
	h.left = max(h.left, a.clock.Minutes(p.Since, h.left), breakEnds)
	if p.Site != "" {
		h.site = p.Site
	}
	// A driver who turns back empty goes to the lab that they left, or else to their own.
	leftALab := slices.ContainsFunc(a.day.Labs, func(l day.Lab) bool { return l.Site == h.base })
	if h.empty != nil && h.site != h.base && !leftALab {
		h.base = home.Site
	}
	return h
}

// firstReportedTime returns the first reported time of a trip.
func (a *planCheck) firstReportedTime(trip *day.TripMade) float64 {
	first := a.clock.Minutes(trip.Arrived, a.now)
	for _, stop := range slices.Backward(trip.Stops) {
		first = a.clock.Minutes(stop.At, first)
	}
	return a.clock.Minutes(trip.Departed, first)
}

func (a *planCheck) addToHistory(h *history, trip *day.TripMade, lab day.Lab) {
	h.start = min(h.start, a.firstReportedTime(trip))
	open := trip.Arrived.IsZero()
	n := len(trip.Stops)
	switch {
	case open && h.BrokenDown:
	case n > 0:
		h.trips = append(h.trips, *trip)
		h.origins = append(h.origins, h.base)
	case open:
		h.empty = trip
		h.origins = append(h.origins, h.base)
	}
	h.left = a.clock.Minutes(trip.Departed, 0)
	if !open {
		if i, named := a.labs[trip.Lab]; named {
			lab = a.day.Labs[i]
		}
		h.site = lab.Site
		h.base = lab.Site
		h.left = a.clock.Minutes(trip.Arrived, 0) + lab.UnloadMinutes
	} else if n > 0 {
		last := trip.Stops[n-1]
		h.site = a.siteOf(last.Requests[0])
		h.left = a.clock.Minutes(last.Last, a.clock.Minutes(last.At, 0)) + a.day.Sites[a.sites[h.site]].ServiceMinutes
		h.atStop = h.Since.IsZero() && !after(a.now, h.left)
	}
}

func (a *planCheck) siteOf(request string) string { return a.day.Requests[a.requests[request]].Site }

// begun returns what has been reported of a tour's i-th trip, or nil, and the
// site that it left.
func (h *history) begun(i int, trip *day.Trip) (*day.TripMade, string) {
	switch {
	case i < len(h.trips):
		return &h.trips[i], h.origins[i]
	case i == len(h.trips) && trip.State == day.UnderWay && h.empty != nil:
		return h.empty, h.origins[i]
	}
	return nil, ""
}

// checkBegunDrivers adds the fixed costs of the drivers who have begun. It reports those
// of them who have no tour, and stranded requests that the plan does not list as
// unassigned.
func (a *planCheck) checkBegunDrivers(p *day.Plan) {
	if a.progress == nil {
		return
	}
	for _, driver := range a.day.Progress.Drivers {
		own := a.day.Drivers[a.drivers[driver.Driver]]
		h := a.historyOf(own)
		if len(driver.Trips) > 0 { // they have been called out, whatever the plan
			a.costs.Fixed += own.FixedCostMinutes
		}
		if !a.hasTour[a.drivers[driver.Driver]] && (len(h.trips) > 0 || a.mustKeepHeading(h)) {
			a.report(wrongPast, "tours", "driver %q has begun a trip, but has no tour", driver.Driver)
		}
		if !driver.BrokenDown || !driver.OnRoad() {
			continue
		}
		for _, stop := range driver.Trips[len(driver.Trips)-1].Stops {
			for _, id := range stop.Requests {
				if !slices.ContainsFunc(p.Unassigned, func(u day.Unassigned) bool { return u.Request == id }) {
					a.report(wrongPast, "unassigned", "request %q is stranded with driver %q", id, driver.Driver)
				}
			}
		}
	}
}
