package day

import (
	"maps"
	"slices"
)

// Progress says where a day that is under way stands. A plan for such a day
// repeats what is done and plans the rest from Now. It may miss a limit, and
// must then flag it.
type Progress struct {
	// Now is the day's clock. Nothing is planned before it.
	Now Time `json:"now"`
	// Drivers lists those who have begun, or who take no more work.
	Drivers []DriverProgress `json:"drivers,omitempty"`
	// NotBefore puts off the pickup of requests, by id, that were not ready.
	NotBefore map[string]Time `json:"not_before,omitempty"`
	// Firm lists requests that are left unassigned rather than served late.
	Firm []string `json:"firm,omitempty"`
}

// DriverProgress is what one driver has done. The driver is on the road if the
// last trip has not arrived, and otherwise at the lab.
type DriverProgress struct {
	Driver string     `json:"driver"`
	Trips  []TripMade `json:"trips,omitempty"`
	// Site is where a driver on the road was last seen. Empty means the trip's
	// last stop, or where it began if it has none.
	Site string `json:"site,omitempty"`
	// Since is the earliest that the driver left there.
	Since Time `json:"since,omitzero"`
	// Heading lists the requests, all at one site, that a driver on the road
	// collects next. ToLab says that the lab is next.
	Heading []string `json:"heading,omitempty"`
	ToLab   bool     `json:"to_lab,omitempty"`
	// Lab is the id of that lab. Empty leaves it to the plan.
	Lab string `json:"lab,omitempty"`
	// Rested is when the driver began their break, if they have.
	Rested Time `json:"rested,omitzero"`
	// Off takes the driver off work, once what is aboard is at the lab.
	Off bool `json:"off,omitempty"`
	// BrokenDown takes the driver off work at once, and strands what is aboard.
	BrokenDown bool `json:"broken_down,omitempty"`
}

// TripMade is a trip as far as it has been driven.
type TripMade struct {
	// Departed may be unset if the trip has a stop. It is then estimated.
	Departed Time       `json:"departed,omitzero"`
	Stops    []StopMade `json:"stops,omitempty"`
	// Arrived is unset while the trip is under way.
	Arrived Time `json:"arrived,omitzero"`
	// Lab is the id of the lab that it arrived at. Empty means the driver's own.
	Lab string `json:"lab,omitempty"`
}

// StopMade is a stop at which requests were collected.
type StopMade struct {
	// At is the first pickup. On a trip that has arrived it may be unset, and
	// is then estimated.
	At Time `json:"at,omitzero"`
	// Last is the last pickup. Unset means At.
	Last     Time     `json:"last,omitzero"`
	Requests []string `json:"requests"`
}

// OnRoad reports whether the driver's last trip is under way.
func (p *DriverProgress) OnRoad() bool {
	return len(p.Trips) > 0 && p.Trips[len(p.Trips)-1].Arrived.IsZero()
}

func (r *reader) progress() *Progress {
	if r.null() {
		return nil
	}
	p := &Progress{}
	r.object(
		field{"now", func() { p.Now = r.time() }},
		field{"drivers", func() { p.Drivers = list(r, r.driverProgress) }},
		field{"not_before", func() { p.NotBefore = entries(r, r.time) }},
		field{"firm", func() { p.Firm = list(r, r.text) }},
	)
	return p
}

func (r *reader) driverProgress() (p DriverProgress) {
	r.object(
		field{"driver", func() { p.Driver = r.text() }},
		field{"trips", func() { p.Trips = list(r, r.tripMade) }},
		field{"site", func() { p.Site = r.text() }},
		field{"since", func() { p.Since = r.time() }},
		field{"heading", func() { p.Heading = list(r, r.text) }},
		field{"to_lab", func() { p.ToLab = r.boolean() }},
		field{"lab", func() { p.Lab = r.text() }},
		field{"rested", func() { p.Rested = r.time() }},
		field{"off", func() { p.Off = r.boolean() }},
		field{"broken_down", func() { p.BrokenDown = r.boolean() }},
	)
	return p
}

func (r *reader) tripMade() (t TripMade) {
	stop := func() (s StopMade) {
		r.object(
			field{"at", func() { s.At = r.time() }},
			field{"last", func() { s.Last = r.time() }},
			field{"requests", func() { s.Requests = list(r, r.text) }},
		)
		return s
	}
	r.object(
		field{"departed", func() { t.Departed = r.time() }},
		field{"stops", func() { t.Stops = list(r, stop) }},
		field{"arrived", func() { t.Arrived = r.time() }},
		field{"lab", func() { t.Lab = r.text() }},
	)
	return t
}

// progressCheck is the state of one pass over a day's progress.
type progressCheck struct {
	*validator
	siteOf map[string]string // by request
	taken  map[string]bool
	now    checkedTime
	// latest is the newest time so far of the driver who is being checked.
	latest checkedTime
}

func (v *validator) checkProgress(d *Day) {
	p := d.Progress
	if p == nil {
		return
	}
	if p.Now.IsZero() {
		v.faults.add(pathOf("progress", "now"), "is required")
	}
	c := &progressCheck{
		validator: v,
		siteOf:    map[string]string{},
		taken:     map[string]bool{},
		now:       v.time(pathOf("progress", "now"), p.Now),
	}
	for _, q := range d.Requests {
		c.siteOf[q.ID] = q.Site
	}
	seen := map[string]bool{}
	for i := range p.Drivers {
		at := pathOf("progress", "drivers").index(i)
		driver := &p.Drivers[i]
		v.driver(at.key("driver"), driver.Driver)
		if seen[driver.Driver] {
			v.faults.add(at.key("driver"), "%s is listed twice", quote(driver.Driver))
		}
		seen[driver.Driver] = true
		c.checkDriver(at, driver)
	}
	for _, id := range slices.Sorted(maps.Keys(p.NotBefore)) {
		c.request(pathOf("progress", "not_before"), id)
		v.time(pathOf("progress", "not_before").entry(id), p.NotBefore[id])
	}
	for i, id := range p.Firm {
		c.request(pathOf("progress", "firm").index(i), id)
	}
}

// happened checks a time that must be past, and no earlier than the driver's
// previous one.
func (c *progressCheck) happened(place Path, t Time) {
	switch at := c.time(place, t); {
	case c.now.before(at):
		c.faults.add(place, "%s is after progress.now", t)
	case at.before(c.latest):
		c.faults.add(place, "%s is before this driver's time ahead of it", t)
	case at.known:
		c.latest = at
	}
}

func (c *progressCheck) checkTrip(at Path, trip TripMade) {
	if trip.Departed.IsZero() && len(trip.Stops) == 0 {
		c.faults.add(at.key("departed"), "is required of a trip with no stops")
	}
	c.happened(at.key("departed"), trip.Departed)
	for i, stop := range trip.Stops {
		at := at.key("stops").index(i)
		if stop.At.IsZero() && (trip.Arrived.IsZero() || !stop.Last.IsZero()) {
			c.faults.add(at.key("at"), "is required")
		}
		if len(stop.Requests) == 0 {
			c.faults.add(at.key("requests"), "is required")
		}
		c.happened(at.key("at"), stop.At)
		c.happened(at.key("last"), stop.Last)
		c.oneStop(at.key("requests"), stop.Requests)
	}
	c.happened(at.key("arrived"), trip.Arrived)
	if trip.Lab != "" {
		c.lab(at.key("lab"), trip.Lab)
	}
}

func (c *progressCheck) checkDriver(at Path, p *DriverProgress) {
	c.latest = checkedTime{}
	for i, trip := range p.Trips {
		at := at.key("trips").index(i)
		if trip.Arrived.IsZero() && i < len(p.Trips)-1 {
			c.faults.add(at.key("arrived"), "is required of every trip but the last")
		}
		c.checkTrip(at, trip)
	}
	c.happened(at.key("since"), p.Since)
	if c.now.before(c.time(at.key("rested"), p.Rested)) {
		c.faults.add(at.key("rested"), "%s is after progress.now", p.Rested)
	}
	if p.Lab != "" {
		c.lab(at.key("lab"), p.Lab)
	}
	if p.Site != "" {
		c.site(at.key("site"), p.Site)
	}
	c.oneStop(at.key("heading"), p.Heading)
	switch heading := len(p.Heading) > 0; {
	case !p.OnRoad() && (heading || p.ToLab || p.Site != ""):
		c.faults.add(at, "site, heading and to_lab need a last trip that has not arrived")
	case heading && (p.ToLab || p.Off || p.BrokenDown):
		c.faults.add(at.key("heading"), "cannot go with to_lab, off or broken_down")
	}
}

// oneStop checks requests that must share a site and appear nowhere else.
func (c *progressCheck) oneStop(place Path, ids []string) {
	for i, id := range ids {
		at := place.index(i)
		switch {
		case !c.request(at, id):
		case c.taken[id]:
			c.faults.add(at, "request %s is in progress already", quote(id))
		case c.siteOf[id] != c.siteOf[ids[0]]:
			c.faults.add(at, "request %s is at another site than %s", quote(id), quote(ids[0]))
		}
		c.taken[id] = true
	}
}

func (c *progressCheck) request(place Path, id string) bool {
	_, known := c.siteOf[id]
	if !known {
		c.faults.add(place, "no request has the id %s", quote(id))
	}
	return known
}
