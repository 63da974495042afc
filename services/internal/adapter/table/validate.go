package table

import (
	"errors"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// validate has package day judge the items of one list, so that its rules are
// stated once. List is the keys of that list in a day file. Rows holds each
// item's row, and part makes a day of some items.
func validate[T any](r *reader, list []string, items []T, rows []row, part func([]T) *day.Day) {
	const reported, batch = 50, 2000 // package day reports 50 faults
	if len(items) == 0 || r.Unlisted > 0 {
		return
	}
	var faults day.Faults
	if len(items) <= batch {
		d := part(items)
		d.Timezone = r.day.Timezone
		if d.Date == "" {
			faults, _ = errors.AsType[day.Faults](d.ValidateNetwork())
		} else {
			faults, _ = errors.AsType[day.Faults](d.Validate())
		}
	}
	if half := len(items) / 2; len(items) > batch || len(faults) >= reported && half > 0 {
		validate(r, list, items[:half], rows[:half], part)
		validate(r, list, items[half:], rows[half:], part)
		return
	}
	for _, f := range faults {
		if i, inItem, ok := f.Path().Item(list...); ok {
			w := rows[i]
			if field := r.source(w, inItem.Field()); r.has(field) || !r.isExtra(field) {
				r.fault(w, field, "%s", f.Message)
			} else {
				r.fault(w, field, "its %s, kept since the table has no such column: %s", field, f.Message)
			}
		}
	}
}

var derivedFrom = map[string][]string{
	"ready": {"window"}, "due": {"window"}, "available": {"end"}, "id": {"name"},
	"hours": {"closes", "opens"}, "closes": {"hours"},
	"break": {"break_window", "break_end", "break_start"}, "break_window": {"break_end", "break_start"},
}

// source blames a field with no column of its own on the one that gave it.
func (r *reader) source(w row, field string) string {
	if sources := derivedFrom[field]; !r.has(field) && !r.said[cellKey(w.number, field)] {
		if i := slices.IndexFunc(sources, r.has); i >= 0 {
			return sources[i]
		}
	}
	return field
}

// frame returns the smallest valid network that has these sites and drivers, and
// the day's labs.
func (r *reader) frame(sites, drivers map[string]bool) *day.Day {
	zero := new(0.0)
	d := &day.Day{Sites: []day.Site{{ID: "\x00", Lat: zero, Lon: zero}}, Labs: []day.Lab{{ID: "\x00", Site: "\x00"}}}
	for i, l := range r.day.Labs {
		d.Labs = append(d.Labs[:i], day.Lab{ID: l.ID, Site: "\x00"})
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
