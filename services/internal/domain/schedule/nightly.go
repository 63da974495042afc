// Package schedule decides when days are planned, and how the solvers' time is shared
// among the days that wait. Callers pass in the time.
package schedule

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

const (
	// defaultCutoff applies where a schedule states none.
	defaultCutoff = "18:00"
	// overdueAfter is how long a driver's next step may be overdue before the day is
	// planned again.
	overdueAfter = 3 * time.Minute
)

// Cutoff returns the moment on a clock's date at which the next day is planned. The
// stated time may be zero.
func Cutoff(clock day.Clock, stated day.Time) time.Time {
	if stated.IsZero() {
		stated, _ = day.ParseTime(defaultCutoff)
	}
	return clock.At(clock.Minutes(stated, 0))
}

// DaysToPlan returns the days that a network's schedule wants planned by now. Those are
// tomorrow, once the cut-off has passed, and today, in case last night was missed. A
// network that was stored today has missed nothing.
func DaysToPlan(network *ledger.Network, today ledger.Key, now time.Time) (days []ledger.Key) {
	if network.Day.Schedule == nil {
		return nil
	}
	clock := network.Clock(today.Date)
	if network.StoredAt.Before(clock.At(0)) {
		days = append(days, today)
	}
	if !now.Before(Cutoff(clock, network.Day.Schedule.Cutoff)) {
		days = append(days, today.AddDays(1))
	}
	return days
}

// NextChange returns the first moment after now at which a network's date changes or
// its cut-off passes.
func NextChange(network *ledger.Network, today ledger.Key, now time.Time) time.Time {
	midnight := network.Clock(today.AddDays(1).Date).At(0)
	if network.Day.Schedule == nil {
		return midnight
	}
	cutoff := Cutoff(network.Clock(today.Date), network.Day.Schedule.Cutoff)
	if cutoff.After(now) && cutoff.Before(midnight) {
		return cutoff
	}
	return midnight
}

// HasFallenBehind reports whether a running day should be planned again only because
// time has passed. That is so if a driver's next step is some minutes overdue, and
// nothing has moved the day's clock for as long.
func HasFallenBehind(d *ledger.Day, clock day.Clock, now time.Time) bool {
	return now.Sub(d.Clock) >= overdueAfter && d.HasOverdueStep(clock, now.Add(-overdueAfter))
}
