package day_test

import (
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

func newClock(t *testing.T, date, zone string) day.Clock {
	t.Helper()
	clock, err := day.NewClock(date, zone)
	if err != nil {
		t.Fatal(err)
	}
	return clock
}

func TestClockCountsElapsedMinutes(t *testing.T) {
	for _, c := range []struct {
		date, zone, text string
		minutes          float64
		shown            string
	}{
		{"2026-12-21", "", "9:05", 545, "09:05"},
		{"2026-12-21", "", "09:05:30", 545.5, "09:06"},
		{"2026-12-21", "", "25:30", 1530, "01:30+1"},
		{"2026-12-21", "", "23:59:45", 1439.75, "00:00+1"},
		{"2026-12-21", "Asia/Kolkata", "2026-12-21T00:00:00Z", 330, "05:30"},
		{"2026-12-21", "", "2026-12-21t01:00:30.0z", 60.5, "01:01"},
		{"2026-12-21", "", "2026-12-21 02:00:00+01:00", 60, "01:00"},
		// London skips 01:00 to 02:00 on this date.
		{"2026-03-29", "Europe/London", "09:00", 480, "09:00"},
		{"2026-03-29", "Europe/London", "01:30", 90, "02:30"},
		{"2026-03-28", "Europe/London", "33:00", 1920, "09:00+1"},
		// And repeats it on this one.
		{"2026-10-25", "Europe/London", "09:00", 600, "09:00"},
		{"2026-10-25", "Europe/London", "01:30", 90, "01:30"},
		{"2026-10-25", "Europe/London", "2026-10-25T01:30:00Z", 150, "01:30"},
		// Havana skipped midnight itself, so this day began at 01:00.
		{"2024-03-10", "America/Havana", "09:00", 480, "09:00"},
		// Lord Howe Island goes back by half an hour.
		{"2024-04-07", "Australia/Lord_Howe", "09:00", 570, "09:00"},
	} {
		clock := newClock(t, c.date, c.zone)
		minutes := clock.Minutes(parseTime(t, c.text), -1)
		if shown := clock.Format(minutes); minutes != c.minutes || shown != c.shown {
			t.Errorf("%s on %s in %q is minute %g, shown as %s; want %g, %s",
				c.text, c.date, c.zone, minutes, shown, c.minutes, c.shown)
		}
	}
}

func TestClockAtIsInTheDaysZone(t *testing.T) {
	got := newClock(t, "2026-03-29", "Europe/London").At(480.025).Format(time.RFC3339Nano)
	if want := "2026-03-29T09:00:01.5+01:00"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnUnsetTimeTakesTheDefault(t *testing.T) {
	clock := newClock(t, "2026-12-21", "")
	if unset, zero := clock.Minutes(day.Time{}, 7), clock.Minutes(day.Minutes(0), 7); unset != 7 || zero != 0 {
		t.Errorf("unset gives %g and minute 0 gives %g", unset, zero)
	}
}

func TestParseTimeRefusesWhatIsAmbiguous(t *testing.T) {
	for _, text := range []string{
		"", "540", "9.30", "9:5", "09:60", "48:00", "9:30 PM", "2026-12-21", "2026-12-21T09:30:00",
	} {
		if v, err := day.ParseTime(text); err == nil {
			t.Errorf("%q was read as %v", text, v)
		}
	}
}
