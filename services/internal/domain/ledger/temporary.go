package ledger

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
)

//nolint:revive // temporary
type (
	Plan      = LastPlan
	Published = PlanRecord
)

// On is temporary.
func (d *Day) On(network *day.Day, date string, now time.Time) *day.Day {
	return d.DayFile(network, date, now)
}

// Due is temporary.
func (d *Day) Due(network *day.Day, clock day.Clock, now time.Time) []Alert {
	return d.DueAlerts(network, clock, now)
}

// Holds is temporary.
func (d *Day) Holds(network *day.Day, clock day.Clock, date string, now time.Time) bool {
	return d.IsRunningAt(network, clock, date, now)
}

// Binding is temporary.
func (d *Day) Binding(follow bool) []day.Request { return d.RequestsToFit(follow) }

// Standing is temporary.
func (d *Day) Standing(network *day.Day, date string) *StandingChange {
	return d.StandingChange(network, date)
}

// Slipped is temporary.
func (d *Day) Slipped(clock day.Clock, before time.Time) bool { return d.HasOverdueStep(clock, before) }

// Alerts is temporary.
func (d *Day) Alerts(position uint64) []Alert {
	if position == 0 {
		return d.AllAlerts()
	}
	return d.AlertsRaisedBy(position)
}
