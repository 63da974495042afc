package ledger

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
)

const (
	minutesPerDay = 24 * 60
	// overrun is how long a day runs on after the last time that it names.
	overrun = 2 * time.Hour
)

// IsRunningAt reports whether a moment falls within the day. That is on its date, or
// after that while its hours, its windows or its events run on. At any other moment the
// wall clock says nothing about the day, which can then be simulated or replayed.
func (d *Day) IsRunningAt(network *day.Day, clock day.Clock, date string, now time.Time) bool {
	midnight := clock.At(0)
	if now.Before(midnight) {
		return false
	}
	if now.Before(midnight.AddDate(0, 0, 1)) {
		return true
	}
	last := d.lastMinuteNamed(network, clock, date)
	if last >= minutesPerDay && now.Sub(clock.At(last)) < overrun {
		return true
	}
	for _, driver := range d.reported().drivers {
		if !driver.onRoad() {
			continue
		}
		reportedAt := driver.lastEvent.At
		if now.Sub(reportedAt).Abs() < overrun && reportedAt.Before(midnight.AddDate(0, 0, 2)) {
			return true
		}
	}
	return false
}

// lastMinuteNamed returns the latest time that the labs' hours, the drivers' hours or
// the requests state.
func (d *Day) lastMinuteNamed(network *day.Day, clock day.Clock, date string) float64 {
	last := 0.0
	for _, lab := range network.Labs {
		last = max(last, clock.Minutes(lab.Closes, 0))
	}
	for _, duty := range d.Staff(network, date) {
		last = max(last, clock.Minutes(duty.Available[0], 0), clock.Minutes(duty.Available[1], 0))
	}
	for _, s := range d.slots {
		last = max(last, clock.Minutes(s.request.Ready, 0), clock.Minutes(s.request.Due, 0))
	}
	return last
}
