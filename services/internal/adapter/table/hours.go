package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

const (
	timeWord = `(\d{1,4}(?:[:.h]\d\d){0,2}(?: ?(?:[ap]\.?m\.?|hrs|h|uhr))?|noon|midnight)`
	spanWord = `(?:from |between )?` + timeWord + ` ?(?:-|~|to|until|and) ?` + timeWord
)

var (
	nextSpan   = pattern(`^` + spanWord + ` ?(?:[;,/|&+]|and)? ?`)
	alwaysOpen = []string{"always", "any", "any time", "24h", "24 h", "24 hours", "24/7"}
	startOfDay = wallClock("00:00")
	endOfDay   = wallClock("24:00")
)

func wallClock(text string) day.Time {
	t, _ := day.ParseTime(text) // the callers' texts are times
	return t
}

// spans reads folded text such as "08:00-12:30; 13:30-17:00". It is nil for no
// limit, and after a fault.
func (r *reader) spans(w row, field, text, rowDate string) (spans [][2]day.Time) {
	if slices.Contains(alwaysOpen, text) {
		return nil
	}
	for text != "" {
		m := nextSpan().FindStringSubmatch(text)
		if m == nil {
			r.unreadable(w, field, `times such as "08:00-12:30; 13:30-17:00", with no weekdays or other words`)
			return nil
		}
		if strings.Contains(m[2], "p") && !strings.ContainsAny(m[1], "apn") { // 2-4 pm
			r.unreadable(w, field, "clear: write AM or PM on both times")
			return nil
		}
		from := r.time(w, field, r.withColon(m[1]), rowDate)
		until := r.time(w, field, r.withColon(m[2]), rowDate)
		if from.IsZero() || until.IsZero() {
			return nil
		}
		spans = append(spans, openHours(from, until))
		text = text[len(m[0]):]
	}
	return spans
}

// withColon puts the colon into an end of "9-17" or "0830-1230", which as opening
// hours can only be clock times.
func (r *reader) withColon(text string) string {
	digits := strings.Trim(text, "0123456789") == "" && r.options.NumberTimes == ""
	switch {
	case text == "midnight":
		return "0:00"
	case digits && len(text) <= 2:
		return text + ":00"
	case digits && len(text) == 4:
		return text[:2] + ":" + text[2:]
	}
	return text
}

// openHours takes a closing time of 00:00 for the end of the day.
func openHours(from, until day.Time) [2]day.Time {
	if until == startOfDay {
		until = endOfDay
	}
	return day.Hours(from, until)
}

// opening reads the field hours, or where that is empty opens and closes, either
// of which may be unset.
func (r *reader) opening(w row) [][2]day.Time {
	if text := r.value(w, "hours"); text != "" {
		return r.spans(w, "hours", text, "")
	}
	from, until := r.span(w, "opens", "closes", "", "")
	if from.IsZero() && until.IsZero() {
		return nil
	}
	return [][2]day.Time{openHours(from, until)}
}

func (r *reader) siteHours(w row) day.List[[2]day.Time] {
	hours := r.opening(w)
	for i, h := range hours {
		hours[i] = [2]day.Time{cmp.Or(h[0], startOfDay), cmp.Or(h[1], endOfDay)}
	}
	return day.ListOf(hours...)
}
