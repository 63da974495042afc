package table

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// readDrivers takes a driver with several rows to have other hours on other
// weekdays. A table with neither weekdays nor days off leaves the roster alone.
func (r *reader) readDrivers() {
	r.learnConventions([]string{"start", "end", "break_start", "break_end"}, "days_off")
	shift := r.durations("max_shift_minutes")
	vehicles := r.vehicles()
	key := "id"
	if !r.has(key) {
		key = "name"
	}
	drivers := []day.Driver{}
	index := map[string]int{}
	var duties [][]day.Duty
	var rows []row
	for _, w := range r.rows {
		d := day.Driver{
			ID:              r.text(w, key),
			Name:            r.text(w, "name"),
			Available:       day.Hours(r.span(w, "start", "end", "available", "")),
			MaxShiftMinutes: shift(w),
		}
		vehicles.read(w, &d)
		duty := day.Duty{
			Driver:    d.ID,
			Weekdays:  r.weekdays(w),
			Available: d.Available,
			DaysOff:   r.dateList(w, "days_off"),
		}
		at, repeated := index[d.ID]
		if !repeated || d.ID == "" {
			index[d.ID] = len(drivers)
			drivers = append(drivers, d)
			duties = append(duties, []day.Duty{duty})
			rows = append(rows, w)
			if len(drivers) > maxListed {
				r.tooLarge("there are more than %d drivers, which is the limit", maxListed)
				return
			}
			continue
		}
		first := &drivers[at]
		other := r.rowName(rows[at].number)
		switch {
		case slices.Equal(w.cells, rows[at].cells):
			r.warnAt(w.number, "", "repeats %s, and is merged with it", other)
		case slices.ContainsFunc(duties[at], func(d day.Duty) bool { return overlap(d.Weekdays, duty.Weekdays) }):
			r.fault(w, key, "%s is also in %s; a driver may have more rows only for other weekdays", quote(d.ID), other)
		case d.MaxShiftMinutes != nil && first.MaxShiftMinutes != nil && *d.MaxShiftMinutes != *first.MaxShiftMinutes:
			r.fault(w, "max_shift_minutes", "differs from %s; a driver has one limit for all days", other)
		default:
			first.Name = cmp.Or(first.Name, d.Name)
			first.MaxShiftMinutes = cmp.Or(first.MaxShiftMinutes, d.MaxShiftMinutes)
			vehicles.merge(w, rows[at], first, d)
			duties[at] = append(duties[at], duty)
			r.validateDrivers([]day.Driver{d}, []row{w})
		}
	}
	r.validateDrivers(drivers, rows)
	r.Items = len(drivers)
	ReplaceDrivers(r.day, drivers)

	roster := rosterOf(drivers, duties)
	if roster != nil || r.day.Schedule != nil && (r.has("weekdays") || r.has("days_off")) {
		ownSchedule(r.day).Roster = roster
	}
}

// rosterOf returns the duties that limit when drivers work, given each driver's
// duties. A driver with one row keeps their hours. The hours of a driver with
// several rows move from the driver to the roster.
func rosterOf(drivers []day.Driver, duties [][]day.Duty) (roster []day.Duty) {
	for i, own := range duties {
		if len(own) > 1 {
			drivers[i].Available = [2]day.Time{}
			roster = append(roster, own...)
			continue
		}
		duty := own[0]
		duty.Available = [2]day.Time{}
		if duty.Weekdays != nil || duty.DaysOff != nil {
			roster = append(roster, duty)
		}
	}
	return roster
}

func (r *reader) validateDrivers(drivers []day.Driver, rows []row) {
	validate(r, []string{"drivers"}, drivers, rows, func(part []day.Driver) *day.Day {
		sites := map[string]bool{}
		for _, driver := range part {
			sites[driver.Start] = true
			sites[driver.End] = true
		}
		d := r.minimalNetwork(sites, nil)
		d.Drivers = part
		return d
	})
}

// overlap reports whether two lists of weekdays share a day. A nil list means
// every day.
func overlap(a, b []string) bool {
	return a == nil || b == nil || slices.ContainsFunc(a, func(day string) bool { return slices.Contains(b, day) })
}
