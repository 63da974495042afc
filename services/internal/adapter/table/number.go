package table

import (
	"math"
	"strconv"
	"strings"
)

// parseNumber reads a folded number with a decimal point or comma.
func parseNumber(text string) (float64, bool) {
	if digits, ok := strings.CutSuffix(text, "-"); ok {
		text = "-" + digits
	} else if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		text = "-" + text[1:len(text)-1]
	}
	if strings.Trim(text, "0123456789+-.,e") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return x, err == nil
}

var sexagesimal = pattern(
	`^([nsew]?) ?(-?)([\d.,]+) ?(?:[°o] ?(?:([\d.,]+) ?['′] ?(?:([\d.,]+) ?(?:"|′′|''))?)?)? ?([nsew]?)$`,
)

// coordinates gives lat and lon the letters of their positive and negative sides,
// and what a fault says is expected.
var coordinates = map[string]struct{ sides, expected string }{
	"lat": {"ns", "a latitude in degrees, such as 53.478"},
	"lon": {"ew", "a longitude in degrees, such as -2.236"},
}

// parseSexagesimal reads folded degrees, minutes and seconds. They may have a minus
// sign or one letter of sides, but not both.
func parseSexagesimal(text, sides string) (float64, bool) {
	m := sexagesimal().FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	side := m[1] + m[6]
	sign := m[2]
	x, ok := parseNumber(m[3])
	for i, part := range m[4:6] { // minutes, then seconds
		sixtieths, isNumber := parseNumber("0" + part)
		x += sixtieths / math.Pow(60, float64(i+1))
		ok = ok && isNumber && sixtieths < 60
	}
	if sign != "" || side == sides[1:] {
		x = -x
	}
	return x, ok && len(sign+side) <= 1 && strings.Contains(sides, side)
}

// degrees reads lat or lon: a number, or the likes of 2.23 W and 53°28'12"N.
func (r *reader) degrees(w row, field string) (float64, bool) {
	text := r.value(w, field)
	if x, ok := parseNumber(text); ok {
		return x, true
	}
	if x, ok := parseSexagesimal(text, coordinates[field].sides); ok {
		return x, true
	}
	switch {
	case text == "":
		r.fault(w, field, "is required; labroute does not look addresses up")
	case r.cell(w, field) == notPoint:
		r.fault(w, "", "its geometry is not a Point")
	default:
		r.unreadable(w, field, coordinates[field].expected)
	}
	return 0, false
}

var (
	withUnit  = pattern(`^(.*?) ?(?:(h|hrs?|hours?)|(m|mins?|minutes?)|(s|secs?|seconds?))\.?$`)
	thousands = pattern(`^[1-9]\d{0,2}[.,]\d{3}$`)
)

// durations returns a reader of a field's minutes, which gives nil for an empty
// cell. The header or the cell may name another unit.
func (r *reader) durations(field string) func(row) *float64 {
	read := r.durationsIn(field)
	return func(w row) *float64 { return read(w, r.value(w, field)) }
}

// durationsIn is durations for a part of a folded cell.
func (r *reader) durationsIn(field string) func(w row, text string) *float64 {
	perUnit := 1.0
	if at, ok := r.bound[field]; ok {
		if t := newTitle(r.Columns[at].Header); t.has("h", "hr", "hrs", "hours") || strings.HasSuffix(t.key, "hours") {
			perUnit = 60
		} else if t.has("s", "sec", "secs", "seconds") {
			perUnit = 1.0 / 60
		}
	}
	return func(w row, text string) *float64 {
		scale := perUnit
		if text == "" {
			return nil
		}
		if m := withUnit().FindStringSubmatch(text); m != nil {
			text = m[1]
			switch {
			case m[2] != "": // hours
				scale = 60
			case m[3] != "": // minutes
				scale = 1
			default: // seconds
				scale = 1.0 / 60
			}
		}
		brief := field == "service_minutes" || field == "unload_minutes"
		// 1.200 may be over a thousand, though not as the minutes of a stop, or as hours.
		unclear := thousands().MatchString(text) && (strings.Contains(text, ",") || !brief) && scale < 60
		if x, ok := parseNumber(text); ok && !unclear {
			return new(x * scale)
		}
		// A stop of 4:30 may be minutes and seconds, but a shift of 8:00 is hours.
		if seconds, ok := parseClockTime(text); ok && strings.Contains(text, ":") && (seconds < 3600 || !brief) {
			return new(float64(seconds) / 60)
		}
		r.unreadable(w, field, `a plain number of minutes, such as 4, 4.5 or 1200`)
		return nil
	}
}

// amount reads a number with no unit. It is nil for an empty cell, and after a fault.
func (r *reader) amount(w row, field string) *float64 {
	text := r.value(w, field)
	if text == "" {
		return nil
	}
	if x, ok := parseNumber(text); ok && !thousands().MatchString(text) {
		return &x
	}
	r.unreadable(w, field, "a plain number, such as 4, 4.5 or 1200")
	return nil
}
