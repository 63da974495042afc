package ledger

import (
	"cmp"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// lastMinute is the latest time that a day file can state.
const lastMinute = 14 * minutesPerDay

// DayFile returns the day as a day file would state it, under a network that its
// requests fit. Its clock is the later of now and the day's own. Now may be zero. The
// result shares the network's sites and matrix, and nothing with d.
func (d *Day) DayFile(network *day.Day, date string, now time.Time) *day.Day {
	file := *network
	file.Date = date
	file.Schedule = nil
	file.Drivers = []day.Driver{}
	file.Requests = make([]day.Request, 0, d.openRequests)
	clock, _ := file.Clock() // the network and the date are valid
	w := dayFileWriter{log: d, reported: d.reported(), clock: clock, network: network, inFile: map[string]bool{}}

	staff := d.Staff(network, date)
	working := map[string]bool{}
	for _, duty := range staff {
		working[duty.ID] = !duty.Off
		if !duty.Off || len(w.reported.driver(duty.ID).trips) > 0 {
			file.Drivers = append(file.Drivers, duty.Driver)
		}
	}
	for i := range d.slots {
		request, included := w.request(&d.slots[i])
		if !included {
			continue
		}
		if !working[request.Driver] {
			request.Driver = "" // a pin lapses with its driver
		}
		file.Requests = append(file.Requests, request)
		w.inFile[request.ID] = true
	}
	now = later(now, d.Clock)
	if !now.IsZero() {
		file.Progress = w.progress(staff, now)
	}
	return &file
}

// dayFileWriter states a day's log in the terms of a day file.
type dayFileWriter struct {
	log      *Day
	reported *reportedState
	clock    day.Clock
	network  *day.Day
	// inFile holds the ids of the requests that the day file has.
	inFile map[string]bool
}

// request returns a request as the file states it. A cancelled request is included if
// it was collected all the same, and the network still has its site. It then loses any
// specimen type or lab that the network no longer has.
func (w *dayFileWriter) request(s *slot) (request day.Request, included bool) {
	request = s.request
	request.Driver = s.pinnedDriver()
	if !s.cancelled {
		return request, true
	}
	if !w.reported.request(request.ID).isCollected() {
		return request, false
	}
	isItsType := func(t day.SpecimenType) bool { return t.ID == request.Specimen }
	if !slices.ContainsFunc(w.network.SpecimenTypes, isItsType) {
		request.Specimen = ""
	}
	labs := slices.DeleteFunc(request.Labs.Items(), func(id string) bool { return w.labByID(id).ID == "" })
	request.Labs = day.ListOf(labs...)
	// It is aboard already, and the day may have reached its limit of different needs.
	request.Needs = day.List[string]{}
	return request, w.hasSite(request.Site)
}

// labByID returns the zero Lab if the network has no such lab.
func (w *dayFileWriter) labByID(id string) day.Lab {
	for _, lab := range w.network.Labs {
		if lab.ID == id {
			return lab
		}
	}
	return day.Lab{}
}

// labOf returns the lab at which a trip ended, or the zero Lab if the network has no such lab.
func (w *dayFileWriter) labOf(trip madeTrip) day.Lab {
	if trip.lab != "" {
		return w.labByID(trip.lab)
	}
	for _, lab := range w.network.Labs {
		if lab.Site == trip.labSite {
			return lab
		}
	}
	return day.Lab{}
}

func (w *dayFileWriter) hasSite(id string) bool {
	return slices.ContainsFunc(w.network.Sites, func(site day.Site) bool { return site.ID == id })
}

// time keeps a time within what a day file can state. An event from before the day
// therefore counts as one at its midnight.
func (w *dayFileWriter) time(t time.Time) day.Time {
	if t.IsZero() {
		return day.Time{}
	}
	return day.Minutes(min(max(0, minutesOf(w.clock, t)), lastMinute))
}

func (w *dayFileWriter) progress(staff []Duty, now time.Time) *day.Progress {
	progress := &day.Progress{Now: w.time(now)}
	headings := w.log.headings()
	for _, duty := range staff {
		driver := w.reported.driver(duty.ID)
		if len(driver.trips) > 0 || driver.lastEvent != nil && !duty.Off {
			progress.Drivers = append(progress.Drivers, w.driverProgress(duty, driver, headings, now))
		}
	}
	for i := range w.log.slots {
		s := &w.log.slots[i]
		id := s.request.ID
		state := w.reported.request(id)
		if !w.inFile[id] || state.isCollected() {
			continue
		}
		if s.firm {
			progress.Firm = append(progress.Firm, id)
		}
		if s.isPostponed(state) {
			if progress.NotBefore == nil {
				progress.NotBefore = map[string]day.Time{}
			}
			progress.NotBefore[id] = w.time(state.notBefore)
		}
	}
	return progress
}

func (w *dayFileWriter) driverProgress(
	duty Duty,
	driver *driverState,
	headings map[string]string,
	now time.Time,
) day.DriverProgress {
	progress := day.DriverProgress{
		Driver:     duty.ID,
		Off:        duty.Off,
		BrokenDown: driver.brokenDown,
		Since:      w.time(driver.since),
		Rested:     w.time(driver.breakBegan),
	}
	for _, trip := range driver.trips {
		progress.Trips = append(progress.Trips, w.trip(trip))
	}
	if !driver.onRoad() {
		return progress
	}

	if driver.atLab {
		home := w.network.Labs[w.network.Home(duty.Driver)]
		progress.Site = cmp.Or(w.labByID(driver.lab).Site, home.Site)
	} else if w.hasSite(driver.site) {
		progress.Site = driver.site
	}
	if !duty.Off {
		ids, toLab := w.log.heading(duty.ID)
		progress.ToLab = toLab
		if len(ids) > 0 && headings[ids[0]] == duty.ID {
			progress.Heading = slices.DeleteFunc(ids, func(id string) bool { return headings[id] != duty.ID })
		}
	}
	if progress.ToLab && len(w.network.Labs) > 1 {
		if trip := w.log.tripWithLastOf(duty.ID, driver.collected()); trip != nil {
			progress.Lab = w.labByID(trip.Lab).ID
		}
	}
	// The driver set off for their next stop no sooner than a plan told them of it.
	told := w.log.Plan.redirections[duty.ID]
	if told.revision >= driver.lastPosition && told.at.After(driver.lastEvent.At) && !told.at.After(now) {
		progress.Since = w.time(told.at)
	}
	return progress
}

func (w *dayFileWriter) trip(trip madeTrip) day.TripMade {
	made := day.TripMade{Departed: w.time(trip.departed), Arrived: w.time(trip.arrived)}
	if len(w.network.Labs) > 1 {
		made.Lab = w.labOf(trip).ID
	}
	for _, stop := range trip.stops {
		ids := slices.DeleteFunc(slices.Clone(stop.requests), func(id string) bool { return !w.inFile[id] })
		if len(ids) == 0 {
			continue
		}
		madeStop := day.StopMade{At: w.time(stop.firstPickup), Requests: ids}
		if stop.lastPickup.After(stop.firstPickup) {
			madeStop.Last = w.time(stop.lastPickup)
		}
		made.Stops = append(made.Stops, madeStop)
	}
	if made.Stops == nil && trip.departed.IsZero() {
		made.Departed = w.time(cmp.Or(trip.stops[0].firstPickup, trip.arrived))
	}
	return made
}
