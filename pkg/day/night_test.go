package day_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// nightDay parses a day in London with some keys on its site, its driver and its request.
func nightDay(t *testing.T, date, site, driver, request string) (*day.Day, day.Clock) {
	t.Helper()
	text := fmt.Sprintf(`{"date": %q, "timezone": "Europe/London", "labs": [{"id": "lab", "site": "A"}],
		"sites": [{%s "id": "A"}], "drivers": [{%s "id": "d"}], "requests": [{%s, "id": "r", "site": "A"}],
		"travel": {"minutes": [[0]]}}`, date, site, driver, request)
	d, err := day.Parse([]byte(text), time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	return d, newClock(t, d.Date, d.Timezone)
}

func TestABreakFallsOnTheDateThatTheShiftReaches(t *testing.T) {
	const winter, clocksGoBack, clocksGoOn = "2026-12-21", "2026-10-24", "2026-03-28"
	for _, c := range []struct {
		date, hours, window string
		from, until         float64
		warned              bool
	}{
		{winter, `"22:00", "06:00"`, `"01:00", "01:30"`, 1500, 1530, false},
		{winter, `"22:00", "06:00"`, `"25:00", "25:30"`, 1500, 1530, false},
		{winter, `"22:00", "06:00"`, `"23:30", "01:00"`, 1410, 1500, false},
		{winter, `"22:00", "06:00"`, `"21:00", "23:00"`, 1260, 1380, false},
		{winter, `"22:00", null`, `"01:00", "01:30"`, 1500, 1530, false},
		{winter, `1320, 1800`, `"01:00", "01:30"`, 1500, 1530, false},
		{winter, `"08:00", "18:00"`, `"12:00", "14:00"`, 720, 840, false},
		{clocksGoBack, `"22:00", "06:00"`, `"03:00", "03:30"`, 1680, 1710, false},
		// 01:30 is skipped and moves on to 02:30, which is after the window's end.
		{clocksGoOn, `"22:00", "06:00"`, `"01:30", "02:00"`, 1530, 1560, false},
		// Minutes name one moment, and neither date puts the others in the shift.
		{winter, `"22:00", "06:00"`, `60, 90`, 60, 90, true},
		{winter, `"22:00", "06:00"`, `"12:00", "14:00"`, 720, 840, true},
		{winter, `"14:00", null`, `"12:00", "14:00"`, 720, 840, true},
		{winter, `"06:00", "12:00"`, `"12:00", "14:00"`, 720, 840, true},
	} {
		driver := fmt.Sprintf(`"available": [%s], "break": {"minutes": 30, "window": [%s]},`, c.hours, c.window)
		d, clock := nightDay(t, c.date, "", driver, `"ready": 0`)
		from, until := d.Drivers[0].BreakWindow(clock)
		if from != c.from || until != c.until {
			t.Errorf("%s %s got %g to %g, want %g to %g", c.date, driver, from, until, c.from, c.until)
		}
		if warnings := d.Warnings(); (warnings != nil) != c.warned {
			t.Errorf("%s got the warnings %v", driver, warnings)
		}
	}
}

func TestARosterMovesTheBreakWithTheShift(t *testing.T) {
	driver := `"available": ["00:00", "08:00"], "break": {"minutes": 30, "window": ["01:00", "03:00"]},`
	d, clock := nightDay(t, "2026-12-21", "", driver, `"ready": 0`)
	duty := func(weekday, from, until string) day.Duty {
		starts, _ := day.ParseTime(from)
		ends, _ := day.ParseTime(until)
		return day.Duty{Driver: "d", Weekdays: []string{weekday}, Available: day.Hours(starts, ends)}
	}
	d.Schedule = &day.Schedule{Roster: []day.Duty{duty("mon", "22:00", "06:00"), duty("tue", "09:00", "17:00")}}
	if from, _ := d.Scheduled().Drivers[0].BreakWindow(clock); from != 1500 {
		t.Errorf("on Monday night the window opens at %g, want 1500", from)
	}
	warnings := d.Warnings()
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0].Place, "schedule.roster[1]") {
		t.Errorf("want a warning about Tuesday alone, got %v", warnings)
	}
}

func TestWallClockHoursHoldOnEachDateThatARequestReaches(t *testing.T) {
	for _, c := range []struct{ hours, request, closed string }{
		{`["00:00", "24:00"]`, `"ready": "23:50"`, "[[-Inf 0]]"},
		{`["00:00", "23:59"]`, `"ready": "23:50"`, "[[-Inf 0]]"},
		{`["00:00", "02:00"], ["20:00", "24:00"]`, `"ready": "23:50"`, "[[-Inf -240] [120 1200] [1560 +Inf]]"},
		// The night before runs into this date.
		{`["22:00", "06:00"]`, `"ready": "01:00"`, "[[-Inf -120] [360 1320] [1800 +Inf]]"},
		// What is ready after closing time is not put off until tomorrow unasked.
		{`["08:00", "18:00"]`, `"ready": "19:00"`, "[[-Inf 480] [1080 +Inf]]"},
		{`["08:00", "18:00"]`, `"ready": "19:00", "due": "33:00"`, "[[-Inf 480] [1080 1920] [2520 +Inf]]"},
		{`["00:00", "06:00"]`, `"ready": "25:05"`, "[[-Inf 0] [360 1440] [1800 +Inf]]"},
		// Minutes name one moment.
		{`[0, 1440]`, `"ready": "25:05"`, "[[-Inf 0] [1440 +Inf]]"},
	} {
		d, clock := nightDay(t, "2026-12-21", `"hours": [`+c.hours+`],`, "", c.request)
		if got := fmt.Sprint(d.Sites[0].Closed(clock, d.Requests[0])); got != c.closed {
			t.Errorf("hours %s, %s: closed %s, want %s", c.hours, c.request, got, c.closed)
		}
	}
}
