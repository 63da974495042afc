package table

import (
	"math"
	"strings"
)

// timeUnits is a set of the units in which a bare number may give a time.
type timeUnits uint8

const (
	asClock   timeUnits = 1 << iota // 830, 0830, 8.30
	asHours                         // 8.5
	asMinutes                       // 510
	asExcel                         // 0.354, or 46377.354 with the date
)

var unitNames = map[string]timeUnits{"clock": asClock, "hours": asHours, "minutes": asMinutes, "excel": asExcel}

func (s timeUnits) single() bool { return s != 0 && s&(s-1) == 0 }

// bareNumber is a time with no sign of its unit.
type bareNumber struct {
	whole, fraction string
	value           float64
}

func parseBare(text string) (n bareNumber, ok bool) {
	if text == "" || strings.Trim(text, "0123456789.,") != "" {
		return n, false
	}
	n.whole, n.fraction, _ = strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	n.value, ok = parseNumber(text)
	return n, ok
}

// clock reads n as hours and minutes, where 8.3 is what a spreadsheet leaves of 8.30.
func (n bareNumber) clock() (seconds int, ok bool) {
	hour := whole(n.whole)
	minute := whole((n.fraction + "00")[:2])
	if len(n.whole) > 2 && n.fraction == "" {
		hour, minute = hour/100, hour%100
	}
	return hour*3600 + minute*60, len(n.whole) <= 4 && len(n.fraction) <= 2 && hour < 48 && minute < 60
}

// timeUnits returns the units in which n is likely to be meant.
func (n bareNumber) timeUnits() timeUnits {
	var clock timeUnits
	if _, ok := n.clock(); ok {
		clock = asClock
	}
	padded := len(n.whole) > 1 && n.whole[0] == '0'
	switch {
	case clock != 0 && (padded || len(n.fraction) == 2 && (n.value >= 1 || n.fraction[1] == '0')):
		return asClock
	case n.value >= firstSerial:
		return asExcel
	case n.value > 0 && n.value < 1 && len(n.fraction) == 2:
		return asExcel | clock
	case n.value > 0 && n.value < 1:
		return asExcel
	case n.value < 48:
		return asHours | asMinutes | clock
	default:
		return asMinutes | clock
	}
}

// read returns the moment that n is in one unit.
func (n bareNumber) read(unit timeUnits) (moment, bool) {
	switch unit {
	case asClock:
		seconds, ok := n.clock()
		return moment{seconds: seconds}, ok
	case asHours:
		return moment{seconds: int(math.Round(min(n.value, 48) * 3600))}, n.value < 48
	case asMinutes:
		return moment{elapsed: &n.value}, true
	}
	if n.value >= lastSerial || n.value >= 2 && n.value < firstSerial {
		return moment{}, false
	}
	seconds := int(math.Round(n.value * secondsPerDay))
	if n.value < 2 {
		return moment{seconds: seconds}, true
	}
	return moment{date: serialText(float64(seconds / secondsPerDay)), seconds: seconds % secondsPerDay}, true
}
