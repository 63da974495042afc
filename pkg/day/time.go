package day

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // zones must resolve on machines that have no zone files
)

// Time is a moment as a day file writes it: a wall-clock string, an RFC 3339
// instant, or minutes since the day's midnight. It keeps that form, so that a
// network's "07:00" stays 07:00 on every date. The zero Time is unset.
//
// Times are comparable, and equal only when written the same way.
type Time struct {
	form  timeForm
	text  string
	value float64 // minutes: elapsed for a number, as the clock shows them for a wall-clock time
}

type timeForm uint8

const (
	unset timeForm = iota
	elapsed
	wallClock
	instant
)

const (
	minutesPerDay = 24 * 60
	// longestShift is the most that hours are assumed to last when they do not say.
	longestShift = 16 * 60
)

var wallClockPattern = regexp.MustCompile(`^(\d{1,2}):([0-5]\d)(?::([0-5]\d))?$`)

// Minutes returns the Time m minutes after the day's midnight.
func Minutes(m float64) Time { return Time{form: elapsed, value: m} }

// ParseTime reads H:MM, H:MM:SS or an RFC 3339 instant. Hours 24 to 47 fall on
// the next date.
func ParseTime(text string) (Time, error) {
	if m := wallClockPattern.FindStringSubmatch(text); m != nil {
		// The pattern admits digits only; absent seconds read as 0.
		h, _ := strconv.Atoi(m[1])
		mins, _ := strconv.Atoi(m[2])
		s, _ := strconv.Atoi(m[3])
		if h < 48 {
			return Time{form: wallClock, text: text, value: float64(h*60+mins) + float64(s)/60}, nil
		}
	}
	if _, err := parseInstant(text); err == nil {
		return Time{form: instant, text: text}, nil
	}
	return Time{}, fmt.Errorf(
		`%s is not a time: write "09:30", "2026-12-21T09:30:00Z" or a number of minutes since midnight`,
		quote(text))
}

// parseInstant also takes the lower case and the space that RFC 3339 allows.
func parseInstant(text string) (time.Time, error) {
	return time.Parse(time.RFC3339, strings.Replace(strings.ToUpper(text), " ", "T", 1))
}

// Hours returns a driver's hours. A wall-clock end that is earlier than the
// start falls on the next date, if that makes a shift of at most 16 hours.
func Hours(from, until Time) [2]Time {
	overnight := onWallClock([2]Time{from, until}) && until.value < min(minutesPerDay, from.value)
	if overnight && until.value+minutesPerDay-from.value <= longestShift {
		_, rest, _ := strings.Cut(until.text, ":")
		until.text = fmt.Sprintf("%d:%s", int(until.value/60)+24, rest)
		until, _ = ParseTime(until.text) // hours 24 to 47 are times
	}
	return [2]Time{from, until}
}

// onWallClock reports whether both ends of a window are wall-clock times, and so
// can be read on any date.
func onWallClock(window [2]Time) bool {
	return window[0].form == wallClock && window[1].form == wallClock
}

// IsZero reports whether t is unset.
func (t Time) IsZero() bool { return t.form == unset }

// String returns t as it was written, or "" if it is unset.
func (t Time) String() string {
	if t.form == elapsed {
		return strconv.FormatFloat(t.value, 'g', -1, 64)
	}
	return t.text
}

// MarshalJSON writes t as it was written, or null if it is unset.
func (t Time) MarshalJSON() ([]byte, error) {
	switch t.form {
	case unset:
		return []byte("null"), nil
	case elapsed:
		return json.Marshal(t.value)
	default:
		return json.Marshal(t.text)
	}
}

// UnmarshalJSON reads a string, a number or null.
func (t *Time) UnmarshalJSON(data []byte) error {
	var v any
	if err := json.Unmarshal(data, &v); err != nil {
		return err
	}
	var err error
	switch v := v.(type) {
	case nil:
		*t = Time{}
	case float64:
		*t = Minutes(v)
	case string:
		*t, err = ParseTime(v)
	default:
		err = errors.New("a time is a string or a number")
	}
	return err
}

// Clock converts between the times of one date in one zone and minutes elapsed
// since its midnight.
type Clock struct {
	date     time.Time // 00:00 on the date in UTC, which stands for the wall clock
	midnight time.Time
}

// NewClock returns the clock of a YYYY-MM-DD date in an IANA time zone, where
// "" means UTC. Its error is a [Faults].
func NewClock(date, timezone string) (Clock, error) {
	var faults Faults
	wall, err := time.Parse(time.DateOnly, date)
	if err != nil || wall.Year() < 1970 || wall.Year() > 9000 {
		faults.add(pathOf("date"), "%s is not a date: write YYYY-MM-DD", quote(date))
	}
	zone, err := time.LoadLocation(timezone)
	if err != nil || timezone == "Local" || timezone == "localtime" { // these differ from machine to machine
		faults.add(pathOf("timezone"), `%s is not a time zone: write an IANA name such as "Europe/London"`,
			quote(timezone))
	}
	if faults != nil {
		return Clock{}, faults
	}
	return Clock{date: wall, midnight: firstInstantShowing(wall, zone)}, nil
}

// Clock returns the day's clock. Its error is a [Faults].
func (d *Day) Clock() (Clock, error) { return NewClock(d.Date, d.Timezone) }

// Minutes resolves t, or returns ifUnset. A wall-clock time that occurs twice,
// when the clocks go back, means the first. One that is skipped, when they go
// forward, moves forward with them.
func (c Clock) Minutes(t Time, ifUnset float64) float64 {
	switch t.form {
	case elapsed:
		return t.value
	case wallClock:
		wall := c.date.Add(time.Duration(math.Round(t.value*60)) * time.Second)
		return firstInstantShowing(wall, c.midnight.Location()).Sub(c.midnight).Minutes()
	case instant:
		at, _ := parseInstant(t.text) // ParseTime has accepted it
		return at.Sub(c.midnight).Minutes()
	default:
		return ifUnset
	}
}

// onDate resolves a wall-clock window on a date that many days later.
func (c Clock) onDate(window [2]Time, later int) (minutes [2]float64) {
	for i, t := range window {
		t.value += float64(later * minutesPerDay)
		minutes[i] = c.Minutes(t, 0)
	}
	return minutes
}

// At returns the instant that lies the given minutes after midnight, in the
// day's zone and to the millisecond.
func (c Clock) At(minutes float64) time.Time {
	return c.midnight.Add(time.Duration(math.Round(minutes*60e3)) * time.Millisecond)
}

// Format writes minutes as a wall-clock time for people: "09:05", or
// "01:30+1" on the next date.
func (c Clock) Format(minutes float64) string {
	at := c.At(minutes).Round(time.Minute)
	y, m, d := at.Date()
	if days := int(time.Date(y, m, d, 0, 0, 0, 0, time.UTC).Sub(c.date).Hours() / 24); days != 0 {
		return fmt.Sprintf("%s%+d", at.Format("15:04"), days)
	}
	return at.Format("15:04")
}

// firstInstantShowing returns the first instant at which the clocks of a zone show
// a wall-clock time, which is given in UTC. time.Date leaves its choice open
// around a change of offset, so this tries the offsets in force before and after.
func firstInstantShowing(wall time.Time, zone *time.Location) time.Time {
	read := func(probe time.Duration) (time.Time, bool) {
		_, offset := wall.Add(probe).In(zone).Zone()
		at := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		_, actual := at.Zone()
		return at, actual == offset
	}
	before, shown := read(-24 * time.Hour)
	if after, ok := read(24 * time.Hour); ok && !shown {
		return after
	}
	return before
}
