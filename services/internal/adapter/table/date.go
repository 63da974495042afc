package table

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

var (
	numericDate = pattern(
		`^(\d{1,4})([-/.])(\d{1,2})[-/.](\d{4}|\d{1,2})\.?(?:[ ,t]+|$)|^(\d{1,2})/(\d{1,2})(?:[ ,]+|$)`,
	)
	dayFirst    = pattern(`^(\d{1,2})(?:st|nd|rd|th|\.)?[ -]?([a-z]{3,9})\.?[ ,-]*(\d{4}|\d{2})(?:[ ,]+|$)`)
	monthFirst  = pattern(`^([a-z]{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})(?:[ ,]+|$)`)
	weekdayLead = pattern(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? `)

	months = strings.Fields("january february march april may june july august september october november december")
)

// writtenDate is a date's three numbers as they come. The year may be missing.
type writtenDate struct {
	parts [3]int
	// order is dmy, mdy or ymd, or empty if the date does not show it.
	order string
	// fixed says that the date's form proves its order, so no option overrides it.
	fixed bool
}

// cutDate reads the date that folded text begins with.
func cutDate(text string) (d writtenDate, rest string, ok bool) {
	if text != "" && text[0] > '9' {
		text = weekdayLead().ReplaceAllString(text, "")
	}
	if m := numericDate().FindStringSubmatch(text); m != nil {
		d.parts = [3]int{whole(m[1] + m[5]), whole(m[3] + m[6]), whole(m[4])}
		switch a, b := d.parts[0], d.parts[1]; {
		case len(m[1]) == 4:
			d.order = "ymd"
			d.fixed = true
		case m[2] == "." || a > 12 || a == b:
			d.order = "dmy"
		case b > 12:
			d.order = "mdy"
		}
		return d, text[len(m[0]):], true
	}
	month := func(name string) int {
		return 1 + slices.IndexFunc(months, func(m string) bool { return strings.HasPrefix(m, name) })
	}
	if m := dayFirst().FindStringSubmatch(text); m != nil {
		return writtenDate{[3]int{whole(m[1]), month(m[2]), whole(m[3])}, "dmy", true}, text[len(m[0]):], true
	}
	if m := monthFirst().FindStringSubmatch(text); m != nil {
		return writtenDate{[3]int{month(m[1]), whole(m[2]), whole(m[3])}, "mdy", true}, text[len(m[0]):], true
	}
	return d, text, false
}

// in returns the date as YYYY-MM-DD, or "" if there is none in that order.
func (d writtenDate) in(order string, thisYear int) string {
	part := func(letter byte) int { return d.parts[strings.IndexByte(order, letter)] }
	year := cmp.Or(part('y'), thisYear)
	if year < 100 {
		year += 2000
	}
	at := time.Date(year, time.Month(part('m')), part('d'), 0, 0, 0, 0, time.UTC)
	if at.Day() != part('d') || int(at.Month()) != part('m') || year < 1970 || year > 9000 {
		return ""
	}
	return at.Format(time.DateOnly)
}

// resolveDate returns YYYY-MM-DD, or "" after a fault.
func (r *reader) resolveDate(w row, field string, d writtenDate) string {
	year, _, _ := strings.Cut(cmp.Or(r.day.Date, r.options.Today), "-")
	order := d.order
	if !d.fixed {
		order = cmp.Or(r.options.DateOrder, d.order, r.dateOrder)
	}
	if order == "" {
		dmy := d.in("dmy", whole(year))
		mdy := d.in("mdy", whole(year))
		if dmy != "" && mdy != "" {
			remark := r.remark(w.number, field, "in %s, and others like it, the day or the month may come first",
				quote(r.cell(w, field)))
			r.ask("date_order", remark.settledBy("date_order", choice("for "+dmy, "dmy"), choice("for "+mdy, "mdy")))
			return ""
		}
		order = "dmy"
	}
	date := d.in(order, whole(year))
	if date == "" {
		r.unreadable(w, field, "a date of the calendar")
	}
	return date
}

// date reads a cell that holds one date, or nothing.
func (r *reader) date(w row, field string) string { return r.dateIn(w, field, r.value(w, field)) }

func (r *reader) dateIn(w row, field, text string) string {
	if text == "" {
		return ""
	}
	if date := r.dates[text]; date != "" {
		return date
	}
	d, rest, ok := cutDate(text)
	if n, bare := parseBare(text); bare && len(text) == 8 && n.fraction == "" {
		d, rest, ok = cutDate(text[:4] + "-" + text[4:6] + "-" + text[6:])
	} else if bare && n.value >= firstSerial && n.value < lastSerial {
		d, rest, ok = cutDate(serialText(n.value))
	}
	_, timed := parseClockTime(strings.TrimSuffix(rest, "z"))
	if !ok || rest != "" && !timed {
		r.unreadable(w, field, "a date, such as 2026-12-21")
		return ""
	}
	r.dates[text] = r.resolveDate(w, field, d)
	return r.dates[text]
}

// splitDates cuts a list of dates into ranges of one or two.
func splitDates(text string) (ranges [][]string) {
	for _, item := range strings.FieldsFunc(text, func(c rune) bool { return c == ',' || c == ';' || c == '|' }) {
		item = strings.TrimSpace(item)
		if ends := dateRange().Split(item, 2); len(ends) == 2 {
			ranges = append(ranges, ends)
		} else if isSpacedList(item) {
			for _, date := range strings.Fields(item) {
				ranges = append(ranges, []string{date})
			}
		} else if item != "" {
			ranges = append(ranges, ends)
		}
	}
	return ranges
}

// isSpacedList reports whether text is numeric dates with spaces between, and not
// one date in words or with a time.
func isSpacedList(text string) bool {
	parts := strings.Fields(text)
	return len(parts) > 1 && len(parts[0]) > 7 && parts[0][0] <= '9' && !strings.Contains(text, ":")
}

var dateRange = pattern(` (?:to|-) | ?\.\. ?`)

// dateList reads dates and ranges of dates.
func (r *reader) dateList(w row, field string) (dates []string) {
	const most = 366
	for _, ends := range splitDates(r.value(w, field)) {
		first, firstErr := time.Parse(time.DateOnly, r.dateIn(w, field, ends[0]))
		last, lastErr := time.Parse(time.DateOnly, r.dateIn(w, field, ends[len(ends)-1]))
		days := int(last.Sub(first).Hours()/24) + 1
		if firstErr != nil || lastErr != nil || days < 1 || len(dates)+days > most {
			r.unreadable(w, field, `at most 366 dates, such as "2026-12-24; 2026-12-28 to 2026-12-31"`)
			return nil
		}
		for ; !first.After(last); first = first.AddDate(0, 0, 1) {
			dates = append(dates, first.Format(time.DateOnly))
		}
	}
	return dates
}
