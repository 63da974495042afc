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
	// Holidays are dates on which standing orders rest.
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
	s := d.Schedule
	if s == nil {
		return d
	}
	date, _ := time.Parse(time.DateOnly, d.Date) // the day is valid
	falls := func(days []string) bool { return len(days) == 0 || slices.Contains(days, weekdays[date.Weekday()]) }

	out := *d
	out.Schedule, out.Requests, out.Drivers = nil, slices.Clone(d.Requests), []Driver{}
	taken := map[string]bool{}
	for _, q := range d.Requests {
		taken[q.ID] = true
	}
	holiday := slices.Contains(s.Holidays, d.Date)
	for _, o := range s.StandingOrders {
		running := o.FirstDate <= d.Date && (o.LastDate == "" || d.Date <= o.LastDate)
		if running && falls(o.Weekdays) && (!holiday || o.OnHolidays) && !taken[o.ID] {
			out.Requests = append(out.Requests, o.Request)
		}
	}

	duties := map[string][]Duty{}
	named := out.namedDrivers()
	for _, duty := range s.Roster {
		duties[duty.Driver] = append(duties[duty.Driver], duty)
	}
	for _, driver := range d.Drivers {
		own := duties[driver.ID]
		at := slices.IndexFunc(own, func(duty Duty) bool { return falls(duty.Weekdays) })
		off := own != nil && at < 0 ||
			slices.ContainsFunc(own, func(duty Duty) bool { return slices.Contains(duty.DaysOff, d.Date) })
		switch {
		case off && !named[driver.ID]:
			continue
		case off:
			driver.Available = [2]Time{Minutes(0), Minutes(0)}
		case own != nil && own[at].Available != [2]Time{}:
			driver.Available = own[at].Available
		}
		out.Drivers = append(out.Drivers, driver)
	}
	return &out
}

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
		field{"on_holidays", func() { o.OnHolidays = r.flag() }},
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
	// Its times hold on every date.
	every := *v
	every.clock, _ = NewClock(anyDate, "")
	every.timed, every.dated = true, false
	defer func() { v.faults = every.faults }()

	if every.time(pathOf("schedule", "cutoff"), s.Cutoff) >= 24*60 {
		every.faults.add(pathOf("schedule", "cutoff"), "%s is not before 24:00", s.Cutoff)
	}
	every.dates(pathOf("schedule", "holidays"), s.Holidays)
	every.count(pathOf("schedule", "standing_orders"), len(s.StandingOrders), maxRequests)
	seen := map[string]int{}
	for i, o := range s.StandingOrders {
		at := every.item(pathOf("schedule", "standing_orders"), i, o.ID, seen)
		every.checkRequest(at, o.Request)
		every.onDial(at, o.Ready, o.Due, o.DeliverBy, o.CollectedAt)
		for _, w := range o.Windows.Items() {
			every.onDial(at.key("windows"), w[:]...)
		}
		every.weekdays(at.key("weekdays"), o.Weekdays)
		if o.FirstDate != "" {
			every.date(at.key("first_date"), o.FirstDate)
		}
		if o.LastDate != "" && every.date(at.key("last_date"), o.LastDate) && o.LastDate < o.FirstDate {
			every.faults.add(at.key("last_date"), "%s is before first_date, %s", o.LastDate, quote(o.FirstDate))
		}
	}
	for i, duty := range s.Roster {
		at := pathOf("schedule", "roster").index(i)
		every.driver(at.key("driver"), duty.Driver)
		every.weekdays(at.key("weekdays"), duty.Weekdays)
		every.hours(at.key("available"), duty.Available)
		every.onDial(at.key("available"), duty.Available[:]...)
		every.dates(at.key("days_off"), duty.DaysOff)
	}
}

// onDial refuses elapsed minutes, which move against the wall clock when the
// clocks change.
func (v *validator) onDial(place Path, times ...Time) {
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
