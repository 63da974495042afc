package table

import (
	"cmp"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// moment is a time as a cell gives it: an instant, elapsed minutes, or else
// the seconds of a wall-clock time, perhaps with a date.
type moment struct {
	instant time.Time
	elapsed *float64
	date    string
	seconds int
}

// conventions is how a table writes times and dates, as its unambiguous cells show.
// That settles how the ambiguous ones are read.
type conventions struct {
	dateOrder string
	timeUnits timeUnits
	zone      *time.Location
	// Tables repeat their times and dates, so those that were read are kept.
	moments map[string]moment
	dates   map[string]string
	times   map[moment]day.Time
}

// learnConventions finds the table's conventions, from the fields that hold times and those
// that hold dates.
func (r *reader) learnConventions(times []string, dates ...string) {
	r.moments = map[string]moment{}
	r.dates = map[string]string{}
	r.times = map[moment]day.Time{}
	var err error
	if r.zone, err = time.LoadLocation(r.day.Timezone); err != nil {
		r.zone = time.UTC
	}
	orders := map[string]bool{}
	seen := map[string]bool{"": true}
	noteOrder := func(text string) {
		if d, _, ok := cutDate(text); ok && !d.fixed && d.order != "" && d.parts[0] != d.parts[1] {
			orders[d.order] = true
			r.dateOrder = d.order
		}
	}
	for _, w := range r.rows {
		for _, field := range times {
			if text := r.cell(w, field); !seen[text] {
				seen[text] = true
				if n, ok := parseBare(fold(text)); !ok {
					noteOrder(fold(text))
				} else if s := n.timeUnits(); s.single() {
					r.timeUnits |= s
				}
			}
		}
		for _, field := range dates {
			if text := r.cell(w, field); !seen[text] {
				seen[text] = true
				for _, ends := range splitDates(fold(text)) {
					noteOrder(ends[0])
					noteOrder(ends[len(ends)-1])
				}
			}
		}
	}
	if len(orders) > 1 {
		r.dateOrder = ""
	}
}

// anyDate resolves times that hold on every date.
const anyDate = "2001-01-15"

const expectedTime = `a time, such as 08:05, 8:05 PM or 2026-12-21 08:05`

// moment reads folded text from a cell. It is false for none, or after a fault.
func (r *reader) moment(w row, field, text string) (m moment, ok bool) {
	if text == "" {
		return m, false
	}
	if known, seen := r.moments[text]; seen {
		return known, true
	}
	if n, bare := parseBare(text); bare {
		m, ok = r.bareMoment(w, field, n)
	} else if seconds, isClockTime := parseClockTime(text); isClockTime {
		m = moment{seconds: seconds}
		ok = true
	} else {
		m, ok = r.datedMoment(w, field, text)
	}
	if ok {
		r.moments[text] = m
	} else {
		r.unreadable(w, field, expectedTime)
	}
	return m, ok
}

var instantLayouts = []string{
	"2006-01-02T15:04:05Z07:00",
	"2006-01-02T15:04Z07:00",
	"2006-01-02T15:04:05Z0700",
	"2006-01-02T15:04:05Z07",
}

func (r *reader) datedMoment(w row, field, text string) (m moment, ok bool) {
	d, rest, dated := cutDate(text)
	if !dated {
		return m, false
	}
	m.date = r.resolveDate(w, field, d)
	if m.date == "" {
		return m, false
	}
	// A workbook's midnight is a date with no time. So is a date that was typed
	// alone, which as a time would be a silent mistake.
	if m.seconds, ok = parseClockTime(rest); ok {
		return m, true
	}
	if rest == "" && r.Format == "xlsx" {
		r.warnAt(w.number, field, "%s has no time of day, and is read as its 00:00", m.date)
		return m, true
	}
	stamp := m.date + "T" + strings.ToUpper(strings.NewReplacer(" ", "", "utc", "z").Replace(rest))
	for _, layout := range instantLayouts {
		if at, err := time.Parse(layout, stamp); err == nil {
			return moment{instant: at.In(r.zone), date: at.In(r.zone).Format(time.DateOnly)}, true
		}
	}
	return m, false
}

func (r *reader) bareMoment(w row, field string, n bareNumber) (moment, bool) {
	if told := unitNames[r.options.NumberTimes]; told != 0 {
		return n.read(told)
	}
	unit := n.timeUnits()
	if !unit.single() {
		unit &= r.timeUnits
	}
	// Among clock times, 1275 is more likely a mistake than minutes.
	if unit.single() && (unit != asMinutes || r.timeUnits&asClock == 0) {
		if unit == asMinutes && r.firstTime("minutes") {
			r.warnAt(w.number, field,
				"times that are numbers are read as minutes since midnight, since some cannot be clock times")
		}
		return n.read(unit)
	}
	var choices []Choice
	for _, name := range []string{"clock", "hours", "minutes", "excel"} {
		if m, ok := n.read(unitNames[name]); ok {
			if m.elapsed != nil {
				m.seconds = int(min(n.value, lastSerial) * 60)
			}
			choices = append(choices, choice("for "+clockTimeText(m.seconds), name))
		}
	}
	remark := r.remark(w.number, field, "the time %s, and others like it, can be read in more than one way",
		quote(r.cell(w, field)))
	r.ask("number_times", remark.settledBy("number_times", choices...))
	return moment{}, false
}

// time reads folded text as a time of the day being read. A time with no date is
// on rowDate, if that is set. Only requests may have dates.
func (r *reader) time(w row, field, text, rowDate string) day.Time {
	m, ok := r.moment(w, field, text)
	if !ok {
		return day.Time{}
	}
	if r.Kind != Requests && m.date != "" {
		r.unreadable(w, field, "a time of day with no date, such as 08:05")
		return day.Time{}
	}
	m.date = cmp.Or(m.date, rowDate)
	t, known := r.times[m]
	if !known {
		t = r.onDay(m)
		r.times[m] = t
	}
	if t.IsZero() {
		r.unreadable(w, field, expectedTime)
	}
	return t
}

// onDay writes a moment as a wall-clock time where it can, so that every
// spelling gives the same day.
func (r *reader) onDay(m moment) day.Time {
	date, _ := time.Parse(time.DateOnly, cmp.Or(m.date, r.day.Date)) // both are valid or empty
	if m.elapsed != nil && r.Kind == Requests && cmp.Or(m.date, r.day.Date) == r.day.Date {
		return day.Minutes(*m.elapsed)
	}
	if m.elapsed != nil {
		m.seconds = int(min(*m.elapsed, lastSerial) * 60)
	}
	today, _ := time.Parse(time.DateOnly, r.day.Date)
	seconds := m.seconds + int(date.Unix()-today.Unix())
	text := m.instant.Format(time.RFC3339Nano)
	if m.instant.IsZero() {
		text = clockTimeText(seconds)
		if m.date != "" && (seconds < 0 || seconds >= 2*secondsPerDay) {
			text = time.Date(date.Year(), date.Month(), date.Day(), 0, 0, m.seconds, 0, r.zone).Format(time.RFC3339)
		}
	}
	t, _ := day.ParseTime(text) // unset if it is out of range
	return t
}

var spanPattern = pattern(`^([^-]+?) ?(?:-|~| to ) ?([^-]+)$`)

// span reads a start and an end, from their own columns or else from one such
// as "08:00-10:00".
func (r *reader) span(w row, start, end, both, rowDate string) (from, until day.Time) {
	from = r.time(w, start, r.value(w, start), rowDate)
	until = r.time(w, end, r.value(w, end), rowDate)
	text := r.value(w, both)
	if text == "" || !from.IsZero() && !until.IsZero() {
		return from, until
	}
	m := spanPattern().FindStringSubmatch(text)
	if m == nil {
		r.unreadable(w, both, "two times, such as 08:00-10:30")
		r.faulty[cellID{w.number, start}] = true
		return from, until
	}
	if strings.HasSuffix(m[2], "m") && !strings.HasSuffix(m[1], "m") { // 2:00-4:00 pm
		r.unreadable(w, both, "clear: write AM or PM on both times")
	}
	return cmp.Or(from, r.time(w, both, m[1], rowDate)), cmp.Or(until, r.time(w, both, m[2], rowDate))
}
