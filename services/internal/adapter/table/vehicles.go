package table

import (
	"cmp"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// vehicles reads the extra fields of drivers.
type vehicles struct {
	*reader
	sites, labs  *directory
	abilities    spellings
	old          map[string]day.Driver
	fixedCost    func(row) *float64
	breakMinutes func(row, string) *float64
}

func (r *reader) vehicles() *vehicles {
	v := &vehicles{
		reader:       r,
		sites:        siteDirectory(r.day.Sites),
		labs:         labDirectory(r.day),
		abilities:    abilitiesOf(r.day.Drivers),
		old:          byID(r.day.Drivers, func(d day.Driver) string { return d.ID }),
		fixedCost:    r.durations("fixed_cost_minutes"),
		breakMinutes: r.durationsIn("break"),
	}
	for _, q := range r.day.Requests {
		v.abilities.note(q.Needs)
	}
	for _, o := range cmp.Or(r.day.Schedule, &day.Schedule{}).StandingOrders {
		v.abilities.note(o.Needs)
	}
	return v
}

func (v *vehicles) read(w row, d *day.Driver) {
	d.Lab = v.referencedID(w, "lab", v.labs)
	d.Start = v.referencedID(w, "start_site", v.sites)
	d.End = v.referencedID(w, "end_site", v.sites)
	if minutes := v.fixedCost(w); minutes != nil {
		d.FixedCostMinutes = *minutes
	}
	d.Capacity = v.amount(w, "capacity")
	abilities := v.names(w, "abilities")
	for i, name := range abilities {
		abilities[i] = v.abilities.spell(name)
	}
	old := v.old[d.ID]
	d.Abilities = day.ListOf(abilities...)
	d.Break = v.readBreak(w, old.Break, d.Available)
	keep(v.Reading, &d.Lab, old.Lab, "lab")
	keep(v.Reading, &d.Start, old.Start, "start_site")
	keep(v.Reading, &d.End, old.End, "end_site")
	keep(v.Reading, &d.FixedCostMinutes, old.FixedCostMinutes, "fixed_cost_minutes")
	keep(v.Reading, &d.Capacity, old.Capacity, "capacity")
	keep(v.Reading, &d.Abilities, old.Abilities, "abilities")
	keep(v.Reading, &d.Break, old.Break, "break", "break_window", "break_start", "break_end")
}

// merge adds what a driver's further row says to their first.
func (v *vehicles) merge(w, firstRow row, first *day.Driver, d day.Driver) {
	mergeKey(v.reader, w, firstRow, "lab", &first.Lab, d.Lab)
	mergeKey(v.reader, w, firstRow, "start_site", &first.Start, d.Start)
	mergeKey(v.reader, w, firstRow, "end_site", &first.End, d.End)
	mergeKey(v.reader, w, firstRow, "fixed_cost_minutes", &first.FixedCostMinutes, d.FixedCostMinutes)
	mergeKey(v.reader, w, firstRow, "abilities", &first.Abilities, d.Abilities)
	mergeKey(v.reader, w, firstRow, "break", &first.Break, d.Break)
	if first.Capacity == nil || d.Capacity != nil && *d.Capacity != *first.Capacity {
		mergeKey(v.reader, w, firstRow, "capacity", &first.Capacity, d.Capacity)
	}
}

// breakPattern parts "30 min, 12:00-14:00" into a length and a window.
var breakPattern = pattern(`^(?:(.+?)(?:[;,@] ?| in | within | ?\(| ))??(` + spanWord + `)\)?$`)

// readBreak reads a break's length and window. A window alone means a break that
// fills it. If the table has no column for one of the two, the old break supplies
// it.
func (v *vehicles) readBreak(w row, old day.Break, available [2]day.Time) (b day.Break) {
	length := v.value(w, "break")
	window := v.value(w, "break_window")
	field := "break_window"
	if m := breakPattern().FindStringSubmatch(length); m != nil {
		length = strings.TrimSpace(m[1])
		window = m[2]
		field = "break"
	}
	if spans := v.spans(w, field, window, ""); len(spans) > 1 {
		v.unreadable(w, field, "one span, such as 12:00-14:00")
	} else if spans != nil {
		b.Window = spans[0]
	} else {
		b.Window = day.Hours(v.span(w, "break_start", "break_end", "", ""))
	}
	switch minutes := v.breakMinutes(w, length); {
	case minutes != nil && *minutes == 0, minutes == nil && b == day.Break{}:
		return day.Break{}
	case minutes != nil:
		b.Minutes = *minutes
	case !v.has("break") && old.Minutes > 0:
		b.Minutes = old.Minutes
	case windowMinutes(b.Window) > 0:
		b.Minutes = windowMinutes(b.Window)
	default:
		v.fault(w, v.source(w, field), "a break needs a start and a later end, such as 12:00-14:00")
		return day.Break{}
	}
	if window == "" && !v.reads("break_window", "break_start", "break_end") {
		b.Window = old.Window
	}
	if b.Window[0].IsZero() || b.Window[1].IsZero() {
		if !v.faulty[cellID{w.number, field}] {
			v.fault(w, v.source(w, "break"), `a break needs a length and a window, such as "30 min 12:00-14:00"`)
		}
		return day.Break{}
	}
	alone := day.Day{Drivers: []day.Driver{{Available: available, Break: b}}}
	if alone.Warnings() != nil {
		v.warnAt(w.number, v.source(w, field), "the break is outside the driver's hours, so no tour shows it")
	}
	return b
}

// windowMinutes returns the length of a window, or 0 if it lacks an end.
func windowMinutes(window [2]day.Time) float64 {
	if window[0].IsZero() || window[1].IsZero() {
		return 0
	}
	clock, _ := day.NewClock(anyDate, "") // both are valid
	return clock.Minutes(window[1], 0) - clock.Minutes(window[0], 0)
}
