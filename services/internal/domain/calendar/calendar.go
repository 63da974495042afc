// Package calendar says what the time of day calls for: which days to plan by their schedule, when a
// day under way must be planned again, and when a day has become history.
//
// It has no clock of its own. Every date must be valid, and every network must have passed validation.
package calendar

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// Today returns the date in a network's time zone.
func Today(network *day.Day, now time.Time) string {
	zone, err := time.LoadLocation(network.Timezone)
	if err != nil { // it was valid when it was stored
		zone = time.UTC
	}
	return now.In(zone).Format(time.DateOnly)
}

// AddDays returns the same network's day that is so many days later, or earlier if days is negative.
func AddDays(key ledger.Key, days int) ledger.Key {
	return ledger.Key{Network: key.Network, Date: dateAfter(key.Date, days)}
}

func dateAfter(date string, days int) string {
	parsed, _ := time.Parse(time.DateOnly, date) // the date is valid
	return parsed.AddDate(0, 0, days).Format(time.DateOnly)
}

func clockOn(network *day.Day, date string) day.Clock {
	clock, _ := day.NewClock(date, network.Timezone) // the date and the zone are valid
	return clock
}

// midnight returns the instant at which a date begins.
func midnight(network *day.Day, date string) time.Time {
	return clockOn(network, date).At(0)
}
