package table

import (
	"fmt"
	"strconv"
)

const secondsPerDay = 24 * 60 * 60

var clockTimePattern = pattern(
	`^(\d{1,2})(?:[:.h] ?([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.? ?m?\.?|(h|hrs|uhr))?$`,
)

// parseClockTime reads a folded time of day, such as 8:05, 08.05, 8h05 or 8 am, as
// seconds since 00:00. Hours 24 to 47 are on the next date.
func parseClockTime(text string) (seconds int, ok bool) {
	if text == "noon" {
		return secondsPerDay / 2, true
	}
	m := clockTimePattern().FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	hour := whole(m[1])
	minute := m[2]
	second := m[3]
	half := m[4] // "a" or "p"
	unit := m[5]
	if minute == "" && half == "" && unit == "" { // a bare number
		return 0, false
	}
	if half != "" {
		if hour > 12 {
			return 0, false
		}
		hour %= 12
		if half == "p" {
			hour += 12
		}
	}
	return hour*3600 + whole(minute)*60 + whole(second), hour < 48
}

// whole reads digits that a pattern has matched. An empty match is 0.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func clockTimeText(seconds int) string {
	text := fmt.Sprintf("%02d:%02d", seconds/3600, seconds/60%60)
	if seconds%60 != 0 {
		text += fmt.Sprintf(":%02d", seconds%60)
	}
	return text
}
