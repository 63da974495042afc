package day

import (
	"slices"
	"time"
)

// Schedule is what a network does week after week. The services plan each day
// of a network that has one, unasked, at the cut-off on the day before.
type Schedule struct {
	// Cutoff is a wall-clock time before 24:00. Unset means 18:00.
	Cutoff Time `json:"cutoff,omitzero"`
	// Holidays are dates on which standing orders make no requests.
	Holidays       []string        `json:"holidays,omitempty"`
	StandingOrders []StandingOrder `json:"standing_orders,omitempty"`
	// Roster limits the days on which drivers work. A driver whom it does not
	// name works every day.
	Roster []Duty `json:"roster,omitempty"`
}

// StandingOrder makes a request, with the same id, on each day that it covers.
type StandingOrder struct {
	Request
	// Weekdays holds "mon" to "sun". Empty means every day.
	Weekdays []string `json:"weekdays,omitempty"`
	// FirstDate and LastDate are inclusive. Empty means no limit.
	FirstDate string `json:"first_date,omitempty"`
	LastDate  string `json:"last_date,omitempty"`
	// OnHolidays keeps the order running on holidays.
	OnHolidays bool `json:"on_holidays,omitempty"`
}

// Duty is one line of a roster. A driver may have several, and works by the
// first that holds the weekday, unless any of them has the date as a day off.
type Duty struct {
	Driver string `json:"driver"`
	// Weekdays holds "mon" to "sun". Empty means every day.
	Weekdays []string `json:"weekdays,omitempty"`
	// Available, if set, replaces the driver's hours on those weekdays.
	Available [2]Time  `json:"available,omitzero"`
	DaysOff   []string `json:"days_off,omitempty"`
}

// weekdays is in the order of time.Weekday.
var weekdays = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"}

// Scheduled returns a valid day with its schedule applied, and so with none:
// the standing orders of its date are requests, unless their ids are taken, and
// only the drivers on duty are left. A driver who is off duty but is named by a
// request or by the progress stays, with no hours. The result shares what it
// can with d, and is d if that has no schedule.
func (d *Day) Scheduled() *Day {
	if d.Schedule == nil {
		return d
	}
	date, _ := time.Parse(time.DateOnly, d.Date) // the day is valid
	weekday := weekdays[date.Weekday()]

	out := *d
	out.Schedule = nil
	out.Requests = append(slices.Clone(d.Requests), d.standingRequests(weekday)...)
	out.Drivers = d.driversOnDuty(weekday, out.namedDrivers())
	return &out
}

// includesWeekday reports whether a list of weekdays has one. An empty list means
// every day.
func includesWeekday(days []string, weekday string) bool {
	return len(days) == 0 || slices.Contains(days, weekday)
}

// standingRequests returns the requests that standing orders add to the day.
func (d *Day) standingRequests(weekday string) (requests []Request) {
	taken := map[string]bool{}
	for _, q := range d.Requests {
		taken[q.ID] = true
	}
	holiday := slices.Contains(d.Schedule.Holidays, d.Date)
	for _, o := range d.Schedule.StandingOrders {
		running := o.FirstDate <= d.Date && (o.LastDate == "" || d.Date <= o.LastDate)
		if running && includesWeekday(o.Weekdays, weekday) && (!holiday || o.OnHolidays) && !taken[o.ID] {
			requests = append(requests, o.Request)
		}
	}
	return requests
}

// driversOnDuty returns the drivers whom the roster leaves, with its hours. Named
// drivers who are off duty stay, with no hours.
func (d *Day) driversOnDuty(weekday string, named map[string]bool) []Driver {
	duties := map[string][]Duty{}
	for _, duty := range d.Schedule.Roster {
		duties[duty.Driver] = append(duties[duty.Driver], duty)
	}
	drivers := []Driver{}
	for _, driver := range d.Drivers {
		duty, works := dutyOn(duties[driver.ID], d.Date, weekday)
		switch {
		case !works && !named[driver.ID]:
			continue
		case !works:
			driver.Available = [2]Time{Minutes(0), Minutes(0)}
		case duty.Available != [2]Time{}:
			driver.Available = duty.Available
		}
		drivers = append(drivers, driver)
	}
	return drivers
}

// dutyOn returns which of one driver's duties holds on a date, and whether they
// work then. A driver with no duties works every day.
func dutyOn(duties []Duty, date, weekday string) (duty Duty, works bool) {
	if slices.ContainsFunc(duties, func(duty Duty) bool { return slices.Contains(duty.DaysOff, date) }) {
		return Duty{}, false
	}
	for _, duty := range duties {
		if includesWeekday(duty.Weekdays, weekday) {
			return duty, true
		}
	}
	return Duty{}, len(duties) == 0
}

// namedDrivers returns the ids of the drivers whom a request or the progress names.
func (d *Day) namedDrivers() map[string]bool {
	named := map[string]bool{}
	for _, q := range d.Requests {
		named[q.Driver] = true
	}
	if d.Progress != nil {
		for _, p := range d.Progress.Drivers {
			named[p.Driver] = true
		}
	}
	return named
}

func (r *reader) schedule() *Schedule {
	if r.null() {
		return nil
	}
	s := &Schedule{}
	r.object(
		field{"cutoff", func() { s.Cutoff = r.time() }},
		field{"holidays", func() { s.Holidays = list(r, r.text) }},
		field{"standing_orders", func() { s.StandingOrders = list(r, r.standingOrder) }},
		field{"roster", func() { s.Roster = list(r, r.duty) }},
	)
	return s
}

func (r *reader) standingOrder() (o StandingOrder) {
	r.object(append(r.requestFields(&o.Request),
		field{"weekdays", func() { o.Weekdays = list(r, r.text) }},
		field{"first_date", func() { o.FirstDate = r.text() }},
		field{"last_date", func() { o.LastDate = r.text() }},
		field{"on_holidays", func() { o.OnHolidays = r.boolean() }},
	)...)
	return o
}

func (r *reader) duty() (d Duty) {
	r.object(
		field{"driver", func() { d.Driver = r.text() }},
		field{"weekdays", func() { d.Weekdays = list(r, r.text) }},
		field{"available", func() { d.Available = r.hours() }},
		field{"days_off", func() { d.DaysOff = list(r, r.text) }},
	)
	return d
}

func (v *validator) checkSchedule(s *Schedule) {
	if s == nil {
		return
	}
	// A schedule's times hold on every date, so they are checked without the day's.
	undated := *v
	undated.clock, _ = NewClock(anyDate, "")
	undated.hasClock = true
	undated.dated = false
	undated.checkScheduleKeys(pathOf("schedule"), s)
	v.faults = undated.faults
}

func (v *validator) checkScheduleKeys(at Path, s *Schedule) {
	if cutoff := v.time(at.key("cutoff"), s.Cutoff); cutoff.known && cutoff.minutes >= minutesPerDay {
		v.faults.add(at.key("cutoff"), "%s is not before 24:00", s.Cutoff)
	}
	v.dates(at.key("holidays"), s.Holidays)
	orders := at.key("standing_orders")
	v.count(orders, len(s.StandingOrders), maxRequests)
	seen := map[string]int{}
	for i, o := range s.StandingOrders {
		v.checkStandingOrder(v.item(orders, i, o.ID, seen), o)
	}
	for i, duty := range s.Roster {
		v.checkDuty(at.key("roster").index(i), duty)
	}
}

func (v *validator) checkStandingOrder(at Path, o StandingOrder) {
	v.checkRequest(at, o.Request)
	v.wallClockOnly(at, o.Ready, o.Due, o.DeliverBy, o.CollectedAt)
	for _, w := range o.Windows.Items() {
		v.wallClockOnly(at.key("windows"), w[:]...)
	}
	v.weekdays(at.key("weekdays"), o.Weekdays)
	if o.FirstDate != "" {
		v.date(at.key("first_date"), o.FirstDate)
	}
	if o.LastDate != "" && v.date(at.key("last_date"), o.LastDate) && o.LastDate < o.FirstDate {
		v.faults.add(at.key("last_date"), "%s is before first_date, %s", o.LastDate, quote(o.FirstDate))
	}
}

func (v *validator) checkDuty(at Path, duty Duty) {
	v.driver(at.key("driver"), duty.Driver)
	v.weekdays(at.key("weekdays"), duty.Weekdays)
	v.hours(at.key("available"), duty.Available)
	v.wallClockOnly(at.key("available"), duty.Available[:]...)
	v.dates(at.key("days_off"), duty.DaysOff)
}

// wallClockOnly refuses elapsed minutes, which move against the wall clock when the
// clocks change.
func (v *validator) wallClockOnly(place Path, times ...Time) {
	if i := slices.IndexFunc(times, func(t Time) bool { return t.form == elapsed }); i >= 0 {
		v.faults.add(place, `a schedule's times hold on every date: write a wall-clock time such as "09:00", not %s`,
			times[i])
	}
}

func (v *validator) weekdays(place Path, days []string) {
	for i, name := range days {
		if !slices.Contains(weekdays, name) {
			v.faults.add(place.index(i),
				"%s is not a weekday; expected one of mon, tue, wed, thu, fri, sat, sun", quote(name))
		}
	}
}

func (v *validator) dates(place Path, dates []string) {
	for i, date := range dates {
		v.date(place.index(i), date)
	}
}

func (v *validator) date(place Path, date string) bool {
	_, err := NewClock(date, "")
	if err != nil {
		v.faults.add(place, "%s is not a date: write YYYY-MM-DD", quote(date))
	}
	return err == nil
}
