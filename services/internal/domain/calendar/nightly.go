package calendar

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// defaultCutoff is when tomorrow is planned if the schedule does not say.
const defaultCutoff = "18:00"

// DatesToPlan returns the days that a network's schedule wants to have a plan by now, in order.
//
// Tomorrow is among them once the cut-off has passed. Today is among them in case yesterday's cut-off
// was missed, unless the network was only stored today and so has missed nothing.
func DatesToPlan(network *day.Day, storedAt, now time.Time) []string {
	if network.Schedule == nil {
		return nil
	}
	today := Today(network, now)
	var dates []string
	if storedAt.Before(midnight(network, today)) {
		dates = append(dates, today)
	}
	if !now.Before(cutoffOn(network, today)) {
		dates = append(dates, dateAfter(today, 1))
	}
	return dates
}

// NextChange returns when [Today] or [DatesToPlan] can next give another answer: at today's cut-off
// if that is still to come, and otherwise at midnight.
func NextChange(network *day.Day, now time.Time) time.Time {
	today := Today(network, now)
	nextMidnight := midnight(network, dateAfter(today, 1))
	if network.Schedule == nil {
		return nextMidnight
	}
	if at := cutoffOn(network, today); at.After(now) && at.Before(nextMidnight) {
		return at
	}
	return nextMidnight
}

// Cutoff returns when, on a clock's date, the next day is planned. The stated time is the
// schedule's, and may be zero.
func Cutoff(clock day.Clock, stated day.Time) time.Time {
	if stated.IsZero() {
		stated, _ = day.ParseTime(defaultCutoff) // the constant is valid
	}
	return clock.At(clock.Minutes(stated, 0))
}

// cutoffOn is [Cutoff] for a network, which must have a schedule.
func cutoffOn(network *day.Day, date string) time.Time {
	return Cutoff(clockOn(network, date), network.Schedule.Cutoff)
}
