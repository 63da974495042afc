package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const secondsADay = 24 * 60 * 60

var dialPattern = pattern(
	`^(\d{1,2})(?:[:.h] ?([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.? ?m?\.?|(h|hrs|uhr))?$`,
)

// parseDial reads a folded time of day, such as 8:05, 08.05, 8h05 or 8 am, as
// seconds on the dial. Hours 24 to 47 are on the next date.
func parseDial(text string) (seconds int, ok bool) {
	if text == "noon" {
		return secondsADay / 2, true
	}
	m := dialPattern().FindStringSubmatch(text)
	if m == nil || m[2]+m[4]+m[5] == "" {
		return 0, false
	}
	hour := whole(m[1])
	if m[4] != "" {
		if hour > 12 {
			return 0, false
		}
		hour %= 12
		if m[4] == "p" {
			hour += 12
		}
	}
	return hour*3600 + whole(m[2])*60 + whole(m[3]), hour < 48
}

// whole reads digits that a pattern has matched. None are 0.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func dialText(seconds int) string {
	text := fmt.Sprintf("%02d:%02d", seconds/3600, seconds/60%60)
	if seconds%60 != 0 {
		text += fmt.Sprintf(":%02d", seconds%60)
	}
	return text
}

// senses is a set of the things that a bare number may mean as a time.
type senses uint8

const (
	asClock   senses = 1 << iota // 830, 0830, 8.30
	asHours                      // 8.5
	asMinutes                    // 510
	asExcel                      // 0.354, or 46377.354 with the date
)

var senseNames = map[string]senses{"clock": asClock, "hours": asHours, "minutes": asMinutes, "excel": asExcel}

func (s senses) single() bool { return s != 0 && s&(s-1) == 0 }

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

// senses returns what n is likely to mean.
func (n bareNumber) senses() senses {
	var clock senses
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

// read returns the moment that n is in one sense.
func (n bareNumber) read(sense senses) (moment, bool) {
	switch sense {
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
	seconds := int(math.Round(n.value * secondsADay))
	if n.value < 2 {
		return moment{seconds: seconds}, true
	}
	return moment{date: serialText(float64(seconds / secondsADay)), seconds: seconds % secondsADay}, true
}
