package day

import (
	"cmp"
	"slices"
	"strings"
)

const (
	maxLabs      = 32
	maxAbilities = 32
	maxPrice     = 1000
	maxFixedCost = 1e6
	maxSize      = 1e9
)

// Break is a rest that a driver takes once, wholly within a window: between
// two trips, or after a stop. Time before or after the tour counts too. Read the
// window with [Driver.BreakWindow].
type Break struct {
	Minutes float64 `json:"minutes"`
	Window  [2]Time `json:"window"`
}

// BreakWindow returns the minutes between which a valid driver takes their
// break. A wall-clock window that is over when the driver's hours begin falls on
// the next date, if their hours reach it there: in a shift of 22:00 to 06:00, a
// break at 01:00 is at 25:00.
func (d Driver) BreakWindow(clock Clock) (from, until float64) {
	window := d.Break.Window
	from = clock.Minutes(window[0], 0)
	until = clock.Minutes(window[1], 0)
	starts := clock.Minutes(d.Available[0], 0)
	if !onWallClock(window) || until > starts {
		return from, until
	}
	next := clock.onDate(window, 1)
	if next[0] >= clock.Minutes(d.Available[1], starts+longestShift) {
		return from, until
	}
	// A change of the clocks may shorten the window, but not below the break.
	return next[0], max(next[1], next[0]+d.Break.Minutes)
}

// Home returns the position in Labs of a valid driver's lab.
func (d *Day) Home(driver Driver) int {
	return max(0, slices.IndexFunc(d.Labs, func(l Lab) bool { return l.ID == driver.Lab }))
}

// Ends returns the ids of the sites at which a valid driver's tour starts and ends.
func (d *Day) Ends(driver Driver) (start, end string) {
	home := d.Labs[d.Home(driver)].Site
	return cmp.Or(driver.Start, home), cmp.Or(driver.End, home)
}

func (r *reader) driverBreak() (b Break) {
	r.object(
		field{"minutes", func() { b.Minutes = r.numberOr(0) }},
		field{"window", func() { b.Window = r.hours() }},
	)
	return b
}

func (r *reader) names() List[string] { return ListOf(list(r, r.text)...) }

// checkVehicle checks what a driver has beside their hours.
func (v *validator) checkVehicle(at Path, d Driver) {
	if d.Lab != "" {
		v.lab(at.key("lab"), d.Lab)
	}
	if d.Start != "" {
		v.site(at.key("start"), d.Start)
	}
	if d.End != "" {
		v.site(at.key("end"), d.End)
	}
	v.between(at.key("fixed_cost_minutes"), d.FixedCostMinutes, 0, maxFixedCost)
	if d.Capacity != nil {
		v.between(at.key("capacity"), *d.Capacity, 0, maxSize)
	}
	v.names(at.key("abilities"), d.Abilities)
	if d.Break != (Break{}) {
		v.checkBreak(at.key("break"), d.Break)
	}
}

func (v *validator) checkBreak(at Path, b Break) {
	faultsBefore := len(v.faults)
	v.duration(at.key("minutes"), b.Minutes)
	if b.Minutes == 0 {
		v.faults.add(at.key("minutes"), "is required, and more than 0")
	}
	if b.Window[0].IsZero() || b.Window[1].IsZero() {
		v.faults.add(at.key("window"), `needs a start and an end, such as ["11:30", "14:00"]`)
	}
	v.hours(at.key("window"), b.Window)
	if len(v.faults) == faultsBefore && v.hasClock {
		if room := v.clock.Minutes(b.Window[1], 0) - v.clock.Minutes(b.Window[0], 0); room < b.Minutes {
			v.faults.add(at.key("window"), "is %g minutes long, too short for a break of %g", room, b.Minutes)
		}
	}
}

// checkCargo checks what a request asks of a vehicle and of a lab.
func (v *validator) checkCargo(at Path, q Request, ready checkedTime) {
	for i, id := range q.Labs.Items() {
		v.lab(at.key("labs").index(i), id)
	}
	v.between(at.key("size"), q.Size, 0, maxSize)
	if v.windows(at.key("windows"), q.Windows).before(ready) {
		v.faults.add(at.key("windows"), "all end before ready, %s", q.Ready)
	}
	if q.Needs.IsZero() {
		return
	}
	for _, name := range v.names(at.key("needs"), q.Needs) {
		if !v.needed[name] && len(v.needed) == maxAbilities {
			v.faults.add(at.key("needs"), "%s would make more than %d different needs in the day",
				quote(name), maxAbilities)
		} else {
			v.needed[name] = true
		}
	}
}

func (v *validator) names(place Path, l List[string]) []string {
	names := l.Items()
	v.count(place, len(names), maxAbilities)
	for i, name := range names {
		at := place.index(i)
		v.text(at, name, maxIDBytes)
		if strings.TrimSpace(name) == "" {
			v.faults.add(at, "is empty")
		}
	}
	return names
}

func (v *validator) lab(place Path, id string) {
	if _, ok := v.labs[id]; !ok {
		v.faults.add(place, "no lab has the id %s", quote(id))
	}
}
