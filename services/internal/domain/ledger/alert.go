package ledger

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// AlertType says what an alert warns of.
type AlertType string

// The types of alert.
const (
	AlertUnassigned AlertType = "unassigned"
	AlertAtRisk     AlertType = "at_risk"
	AlertOverdue    AlertType = "overdue"
	AlertStranded   AlertType = "stranded"
)

// Alert asks a person to look at one request.
type Alert struct {
	ID       string       `json:"id" doc:"Unique among all days and networks, and the same on every delivery."`
	Type     AlertType    `json:"type" enum:"unassigned,at_risk,overdue,stranded"`
	Request  string       `json:"request"`
	Site     string       `json:"site"`
	Priority day.Priority `json:"priority"`
	Driver   string       `json:"driver,omitempty"`
	Limit    string       `json:"limit,omitempty" enum:"due,deliver_by"`
	// Minutes is negative for a limit that is still to be met.
	Minutes float64    `json:"late_minutes,omitempty"`
	Reason  day.Reason `json:"reason,omitempty"`
	Detail  string     `json:"detail"`
	At      time.Time  `json:"at"`

	position uint64
}

type alertKey struct {
	request string
	kind    AlertType
	limit   string
}

func (a *Alert) key() alertKey { return alertKey{a.Request, a.Type, a.Limit} }

func (d *Day) raise(position uint64, e *Entry) {
	if d.raised == nil {
		d.raised = map[alertKey]bool{}
	}
	for i, a := range e.Alerts {
		a.ID = fmt.Sprintf("%d-%d", position, i)
		a.At = e.At
		a.position = position
		d.alerts = append(d.alerts, a)
		d.raised[a.key()] = true
	}
}

// rearm lets a request's alerts be raised again.
func (d *Day) rearm(id string) {
	for _, kind := range []AlertType{AlertUnassigned, AlertAtRisk, AlertOverdue} {
		for _, limit := range []string{"", "due", "deliver_by"} {
			delete(d.raised, alertKey{id, kind, limit})
		}
	}
}

// Alerts returns the alerts raised by the entry at a position, or all if that
// is 0, the oldest first. It is never nil.
func (d *Day) Alerts(position uint64) []Alert {
	return slices.DeleteFunc(
		append([]Alert{}, d.alerts...),
		func(a Alert) bool { return position != 0 && a.position != position },
	)
}

// Due returns the alerts that are called for and have not been raised. The
// day's clock is at least now, which may be zero.
func (d *Day) Due(network *day.Day, clock day.Clock, now time.Time) (alerts []Alert) {
	if d.Clock.After(now) {
		now = d.Clock
	}
	for i := range d.slots {
		s := &d.slots[i]
		c := d.custody(network, clock, s)
		for _, a := range d.concerns(s, &c, clock, now, network.Replanning.AtRisk()) {
			a.Request, a.Site, a.Driver = c.Request.ID, c.Request.Site, c.Driver
			a.Priority = c.Request.Priority
			if a.Priority == "" {
				a.Priority = day.Routine
			}
			if !d.raised[a.key()] {
				alerts = append(alerts, a)
			}
		}
	}
	return alerts
}

func (d *Day) concerns(s *slot, c *Custody, clock day.Clock, now time.Time, margin float64) (alerts []Alert) {
	switch {
	case c.Status == StatusCancelled:
		return nil
	case c.Status == StatusStranded:
		alerts = append(
			alerts,
			Alert{
				Type:   AlertStranded,
				Detail: fmt.Sprintf("It is aboard the vehicle of driver %q, which has broken down.", c.Driver),
			},
		)
	// A night's first plans may leave out what its last one serves.
	case c.Status == StatusUnassigned && s.changed <= d.Plan.Revision && (d.Plan.Final || !now.IsZero() || c.Reason != day.NoRoom):
		alerts = append(alerts, Alert{Type: AlertUnassigned, Reason: c.Reason, Detail: c.Detail})
	}
	format := func(t time.Time) string { return clock.Format(t.Sub(clock.At(0)).Minutes()) }
	collected := c.Status != StatusReceived && c.Status != StatusPlanned && c.Status != StatusUnassigned
	delayed := !c.PromisedAt.IsZero() && c.ArriveAt.Sub(c.PromisedAt) > time.Minute
	for _, l := range []struct {
		limit, what string
		at, by      time.Time
		done        bool
	}{
		{"due", "picked up", c.PickupAt, c.DueAt, collected},
		{"deliver_by", "at the lab", c.ArriveAt, c.DeliverBy, c.Status == StatusDelivered},
	} {
		minutes := func(t time.Time) float64 { return math.Round(t.Sub(l.by).Minutes()*100) / 100 }
		switch {
		case l.by.IsZero():
		case l.done && l.at.Sub(l.by) > grace:
			alerts = append(alerts, Alert{Type: AlertOverdue, Limit: l.limit, Minutes: minutes(l.at),
				Detail: fmt.Sprintf("It was to be %s by %s, and was at %s.", l.what, format(l.by), format(l.at))})
		case l.done:
		case now.Sub(l.by) > grace:
			alerts = append(alerts, Alert{Type: AlertOverdue, Limit: l.limit, Minutes: minutes(now),
				Detail: fmt.Sprintf("It was to be %s by %s, and is not at %s.", l.what, format(l.by), format(now))})
		case l.at.IsZero() || s.changed > d.Plan.Revision:
		case l.at.Sub(l.by) > grace || delayed && l.by.Sub(l.at).Minutes() < margin:
			alerts = append(alerts, Alert{
				Type:    AlertAtRisk,
				Limit:   l.limit,
				Minutes: minutes(l.at),
				Detail: fmt.Sprintf("It is to be %s by %s, and is expected at %s.",
					l.what, format(l.by), format(l.at)),
			})
		}
	}
	return alerts
}
