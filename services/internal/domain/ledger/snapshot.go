package ledger

import (
	"cmp"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// lastMinute is the latest time that a day file can state.
const lastMinute = 14 * 24 * 60

// On returns the day as a day file would state it, under a network that its
// requests fit. The day's clock is at least now, which may be zero. The result
// shares the network's sites and matrix, and nothing with d.
func (d *Day) On(network *day.Day, date string, now time.Time) *day.Day {
	out := *network
	out.Date = date
	out.Schedule = nil
	out.Drivers = []day.Driver{}
	out.Requests = make([]day.Request, 0, d.open)
	clock, _ := out.Clock() // the network and the date are valid
	w := writer{Day: d, replayed: d.replay(), clock: clock, network: network, has: map[string]bool{}}

	staff := d.Staff(network, date)
	working := map[string]bool{}
	for _, duty := range staff {
		working[duty.ID] = !duty.Off
		if !duty.Off || len(w.of(duty.ID).trips) > 0 {
			out.Drivers = append(out.Drivers, duty.Driver)
		}
	}
	for i := range d.slots {
		if q, in := w.request(&d.slots[i]); in {
			if !working[q.Driver] {
				q.Driver = ""
			}
			out.Requests = append(out.Requests, q)
			w.has[q.ID] = true
		}
	}
	if d.Clock.After(now) {
		now = d.Clock
	}
	if !now.IsZero() {
		out.Progress = w.progress(staff, now)
	}
	return &out
}

// writer states a day's log in the terms of a day file.
type writer struct {
	*Day
	*replayed
	clock   day.Clock
	network *day.Day
	// has holds the ids of the requests that the day file has.
	has map[string]bool
}

// request also gives a cancelled request that was collected, as far as the
// network still knows its site, its type and its labs.
func (w *writer) request(s *slot) (q day.Request, in bool) {
	q = s.request
	q.Driver = cmp.Or(s.pin, q.Driver)
	if !s.cancelled {
		return q, true
	}
	if w.parcel(q.ID).driver == "" {
		return q, false
	}
	if !slices.ContainsFunc(w.network.SpecimenTypes, func(t day.SpecimenType) bool { return t.ID == q.Specimen }) {
		q.Specimen = ""
	}
	q.Labs = day.ListOf(slices.DeleteFunc(q.Labs.Items(), func(id string) bool { return w.lab(id, "").ID == "" })...)
	q.Needs = day.List[string]{} // it is aboard, and the day may have no room for more
	return q, w.knows(q.Site)
}

// lab finds a lab by its id, or else by its site. It is zero if the network has
// no such lab.
func (w *writer) lab(id, site string) day.Lab {
	for _, lab := range w.network.Labs {
		if lab.ID == id || id == "" && lab.Site == site {
			return lab
		}
	}
	return day.Lab{}
}

func (w *writer) knows(site string) bool {
	return slices.ContainsFunc(w.network.Sites, func(s day.Site) bool { return s.ID == site })
}

// time takes an event from before the day for one at its midnight.
func (w *writer) time(t time.Time) day.Time {
	if t.IsZero() {
		return day.Time{}
	}
	return day.Minutes(min(max(0, t.Sub(w.clock.At(0)).Minutes()), lastMinute))
}

func (w *writer) progress(staff []Duty, now time.Time) *day.Progress {
	p := &day.Progress{Now: w.time(now)}
	headings := w.headings()
	for _, duty := range staff {
		if c := w.of(duty.ID); len(c.trips) > 0 || c.last != nil && !duty.Off {
			p.Drivers = append(p.Drivers, w.driver(duty, c, headings, now))
		}
	}
	for i := range w.slots {
		s := &w.slots[i]
		id := s.request.ID
		parcel := w.parcel(s.request.ID)
		if !w.has[id] || parcel.driver != "" {
			continue
		}
		if s.firm {
			p.Firm = append(p.Firm, id)
		}
		if parcel.putOff > s.moved {
			if p.NotBefore == nil {
				p.NotBefore = map[string]day.Time{}
			}
			p.NotBefore[id] = w.time(parcel.notBefore)
		}
	}
	return p
}

func (w *writer) driver(duty Duty, c *courier, headings map[string]string, now time.Time) day.DriverProgress {
	p := day.DriverProgress{
		Driver:     duty.ID,
		Off:        duty.Off,
		BrokenDown: c.brokenDown,
		Since:      w.time(c.since),
		Rested:     w.time(c.rested),
	}
	for _, trip := range c.trips {
		p.Trips = append(p.Trips, w.trip(trip))
	}
	if !c.onRoad() {
		return p
	}
	if c.atLab {
		p.Site = cmp.Or(w.lab(c.lab, "").Site, w.network.Labs[w.network.Home(duty.Driver)].Site)
	} else if w.knows(c.site) {
		p.Site = c.site
	}
	if !duty.Off {
		ids, toLab := w.heading(duty.ID)
		p.ToLab = toLab
		if len(ids) > 0 && headings[ids[0]] == duty.ID {
			p.Heading = slices.DeleteFunc(ids, func(id string) bool { return headings[id] != duty.ID })
		}
	}
	if trip := w.tripWith(duty.ID, c.carried()); p.ToLab && trip != nil && len(w.network.Labs) > 1 {
		p.Lab = w.lab(trip.Lab, "").ID
	}
	// They turned for their next stop no sooner than a plan told them of it.
	if turn := w.Plan.turned[duty.ID]; turn.revision >= c.position && turn.at.After(c.last.At) && !turn.at.After(now) {
		p.Since = w.time(turn.at)
	}
	return p
}

func (w *writer) trip(trip madeTrip) day.TripMade {
	made := day.TripMade{Departed: w.time(trip.departed), Arrived: w.time(trip.arrived)}
	if len(w.network.Labs) > 1 {
		made.Lab = w.lab(trip.lab, trip.labSite).ID
	}
	for _, stop := range trip.stops {
		ids := slices.DeleteFunc(slices.Clone(stop.requests), func(id string) bool { return !w.has[id] })
		if len(ids) == 0 {
			continue
		}
		made.Stops = append(made.Stops, day.StopMade{At: w.time(stop.at), Requests: ids})
		if stop.last.After(stop.at) {
			made.Stops[len(made.Stops)-1].Last = w.time(stop.last)
		}
	}
	if made.Stops == nil && trip.departed.IsZero() {
		made.Departed = w.time(cmp.Or(trip.stops[0].at, trip.arrived))
	}
	return made
}
