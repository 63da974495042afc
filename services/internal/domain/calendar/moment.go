package calendar

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

const (
	// allowedDelay is how long a driver's next step may be overdue before the day is planned again.
	allowedDelay = 3 * time.Minute

	// stillInUse is how long after its last change a day whose date has passed goes on following its
	// network, for night shifts and replays.
	stillInUse = time.Hour
)

// Moment is one day of a network, seen at one instant.
type Moment struct {
	Log     *ledger.Day
	Network *day.Day
	Date    string
	Now     time.Time
}

// IsAhead reports whether the day is still to come: its date is after today, and no driver has begun.
func (m Moment) IsAhead() bool {
	return m.Date > Today(m.Network, m.Now) && m.Log.LastEvent == 0
}

// IsLive reports whether the instant falls within the day, which a night shift can stretch past midnight.
func (m Moment) IsLive() bool {
	return m.Log.IsRunningAt(m.Network, clockOn(m.Network, m.Date), m.Date, m.Now)
}

// WallClock returns the instant if the day is live. Otherwise it returns the zero time, by which
// package ledger understands that only the day's own events move its clock.
func (m Moment) WallClock() time.Time {
	if !m.IsLive() {
		return time.Time{}
	}
	return m.Now
}

// HasFallenBehind reports whether a live day must be planned again because a driver's next step is
// overdue. A day whose clock was moved a moment ago is left alone.
func (m Moment) HasFallenBehind() bool {
	if !m.IsLive() || m.Now.Sub(m.Log.Clock) < allowedDelay {
		return false
	}
	return m.Log.HasOverdueStep(clockOn(m.Network, m.Date), m.Now.Add(-allowedDelay))
}

// AlertsDue returns the alerts that the day calls for and has not yet raised, or nil.
func (m Moment) AlertsDue() []ledger.Alert {
	return m.Log.DueAlerts(m.Network, clockOn(m.Network, m.Date), m.WallClock())
}

// TakesStandingOrders reports whether the day's next entry must carry the network's standing orders.
// They enter a day with its first plan, and follow the network's edits until the day begins.
func (m Moment) TakesStandingOrders(next *ledger.Entry) bool {
	if !m.Log.Planned {
		return next.Kind == ledger.KindPlan
	}
	return m.IsAhead() && next.NetworkRevision != m.Log.NetworkRevision
}

// IsHistory reports whether a day is over and no longer in use, so that an edit of its network leaves
// it alone.
func IsHistory(network *day.Day, date string, lastChange, now time.Time) bool {
	return date < Today(network, now) && now.Sub(lastChange) > stillInUse
}
