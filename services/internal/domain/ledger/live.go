package ledger

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// lingers is how long a day runs on after the last time that it names.
const lingers = 2 * time.Hour

// Holds reports whether a moment falls within the day: on its date, or after
// that while its hours, its windows or its events run on. Outside it the wall
// clock says nothing of the day, which can then be simulated or replayed.
func (d *Day) Holds(network *day.Day, clock day.Clock, date string, now time.Time) bool {
	midnight := clock.At(0)
	if now.Before(midnight) || now.Before(midnight.AddDate(0, 0, 1)) {
		return !now.Before(midnight)
	}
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
	if last >= 24*60 && now.Sub(clock.At(last)) < lingers {
		return true
	}
	for _, c := range d.replay().couriers {
		if c.onRoad() && now.Sub(c.last.At).Abs() < lingers && c.last.At.Before(midnight.AddDate(0, 0, 2)) {
			return true
		}
	}
	return false
}
