package table

import (
	"errors"

	"github.com/labroute/labroute/pkg/day"
)

const (
	// maxDayFaults is the most faults that package day reports at once.
	maxDayFaults = 50
	// validationBatch is the most items that are validated at once.
	validationBatch = 2000
)

// validate has package day judge the items of one list, so that its rules are
// stated once. List is the keys of that list in a day file, rows holds each item's
// row, and dayOf makes a day of some items.
//
// Items with more faults than package day reports are split in two, until every
// fault is found.
func validate[T any](r *reader, list []string, items []T, rows []row, dayOf func([]T) *day.Day) {
	if len(items) == 0 || r.Unlisted > 0 {
		return
	}
	if len(items) <= validationBatch {
		faults := r.faultsOf(dayOf(items))
		if len(faults) < maxDayFaults || len(items) == 1 {
			r.placeInRows(faults, list, rows)
			return
		}
	}
	half := len(items) / 2
	validate(r, list, items[:half], rows[:half], dayOf)
	validate(r, list, items[half:], rows[half:], dayOf)
}

func (r *reader) faultsOf(d *day.Day) day.Faults {
	d.Timezone = r.day.Timezone
	check := d.Validate
	if d.Date == "" {
		check = d.ValidateNetwork
	}
	faults, _ := errors.AsType[day.Faults](check())
	return faults
}

// placeInRows records the faults of a list's items as faults of their cells.
func (r *reader) placeInRows(faults day.Faults, list []string, rows []row) {
	for _, f := range faults {
		i, inItem, ok := f.Path().Item(list...)
		if !ok {
			continue
		}
		w := rows[i]
		field := r.source(w, inItem.Field())
		if r.isExtra(field) && !r.has(field) {
			r.fault(w, field, "its %s, kept since the table has no such column: %s", field, f.Message)
		} else {
			r.fault(w, field, "%s", f.Message)
		}
	}
}

// derivedFrom lists, for a field, the other fields that can give its value.
var derivedFrom = map[string][]string{
	"id":           {"name"},
	"ready":        {"window"},
	"due":          {"window"},
	"available":    {"end"},
	"hours":        {"closes", "opens"},
	"closes":       {"hours"},
	"break":        {"break_window", "break_end", "break_start"},
	"break_window": {"break_end", "break_start"},
}

// source returns the field to blame for a fault: the field itself, or if that has
// no column, the one that gave its value.
func (r *reader) source(w row, field string) string {
	if r.has(field) || r.faulty[cellID{w.number, field}] {
		return field
	}
	for _, source := range derivedFrom[field] {
		if r.has(source) {
			return source
		}
	}
	return field
}

// placeholderID is the id of a site and a lab that no table can name.
const placeholderID = "\x00"

// minimalNetwork returns the smallest valid network that has these sites and
// drivers, and the day's labs.
func (r *reader) minimalNetwork(sites, drivers map[string]bool) *day.Day {
	zero := new(0.0)
	d := &day.Day{Sites: []day.Site{{ID: placeholderID, Lat: zero, Lon: zero}}}
	for _, l := range r.day.Labs {
		d.Labs = append(d.Labs, day.Lab{ID: l.ID, Site: placeholderID})
	}
	if d.Labs == nil {
		d.Labs = []day.Lab{{ID: placeholderID, Site: placeholderID}}
	}
	for id := range sites {
		if id != "" {
			d.Sites = append(d.Sites, day.Site{ID: id, Lat: zero, Lon: zero})
		}
	}
	for id := range drivers {
		if id != "" {
			d.Drivers = append(d.Drivers, day.Driver{ID: id})
		}
	}
	return d
}
