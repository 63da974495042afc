package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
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

	// position is that of the entry which raised it.
	position uint64
}

// alertKey tells alerts apart. An alert is raised only once for each key.
type alertKey struct {
	request string
	kind    AlertType
	// limit is empty for an alert that is not about a time limit.
	limit string
}

func (a *Alert) key() alertKey { return alertKey{request: a.Request, kind: a.Type, limit: a.Limit} }

func (d *Day) applyAlerts(position uint64, e *Entry) {
	if d.raised == nil {
		d.raised = map[alertKey]bool{}
	}
	for i, alert := range e.Alerts {
		alert.ID = fmt.Sprintf("%d-%d", position, i)
		alert.At = e.At
		alert.position = position
		d.alerts = append(d.alerts, alert)
		d.raised[alert.key()] = true
	}
}

// allowAlertsAgain lets an amended request's alerts be raised once more.
func (d *Day) allowAlertsAgain(id string) {
	for _, kind := range []AlertType{AlertUnassigned, AlertAtRisk, AlertOverdue} {
		for _, limit := range []string{"", limitDue, limitDeliverBy} {
			delete(d.raised, alertKey{request: id, kind: kind, limit: limit})
		}
	}
}

// AllAlerts returns the alerts that have been raised, the oldest first. The list is
// never nil.
func (d *Day) AllAlerts() []Alert { return append([]Alert{}, d.alerts...) }

// AlertsRaisedBy returns the alerts of the entry at a position.
func (d *Day) AlertsRaisedBy(position uint64) []Alert {
	return slices.DeleteFunc(d.AllAlerts(), func(a Alert) bool { return a.position != position })
}

// DueAlerts returns the alerts that are called for and have not been raised. It goes by
// the later of now and the day's own clock. Now may be zero.
func (d *Day) DueAlerts(network *day.Day, clock day.Clock, now time.Time) (alerts []Alert) {
	checker := alertChecker{
		plan:          &d.Plan,
		clock:         clock,
		now:           later(now, d.Clock),
		atRiskMinutes: network.Replanning.AtRisk(),
	}
	for i := range d.slots {
		s := &d.slots[i]
		c := d.custody(network, clock, s)
		for _, alert := range checker.alertsFor(s, &c) {
			alert.Request = c.Request.ID
			alert.Site = c.Request.Site
			alert.Driver = c.Driver
			alert.Priority = cmp.Or(c.Request.Priority, day.Routine)
			if !d.raised[alert.key()] {
				alerts = append(alerts, alert)
			}
		}
	}
	return alerts
}

// alertChecker decides which alerts a request calls for at one moment.
type alertChecker struct {
	plan  *LastPlan
	clock day.Clock
	// now is zero on a day that is not under way.
	now time.Time
	// atRiskMinutes is how near to its limit a delayed request may come without an alert.
	atRiskMinutes float64
}

// milestone is a request's pickup or its delivery.
type milestone struct {
	limit string
	// goal completes the sentence "It is to be ...".
	goal string
	// at is when it happened if done, and otherwise when it is planned, or zero.
	at   time.Time
	done bool
	// deadline is zero if there is none.
	deadline time.Time
}

func (k *alertChecker) alertsFor(s *slot, c *Custody) (alerts []Alert) {
	planKnowsRequest := s.amended <= k.plan.Revision
	switch c.Status {
	case StatusCancelled:
		return nil
	case StatusStranded:
		detail := fmt.Sprintf("It is aboard the vehicle of driver %q, which has broken down.", c.Driver)
		alerts = append(alerts, Alert{Type: AlertStranded, Detail: detail})
	case StatusUnassigned:
		// A night's first plans may find no room for a request that its final plan serves.
		mayYetBeServed := !k.plan.Final && k.now.IsZero() && c.Reason == day.NoRoom
		if planKnowsRequest && !mayYetBeServed {
			alerts = append(alerts, Alert{Type: AlertUnassigned, Reason: c.Reason, Detail: c.Detail})
		}
	}

	delivered := c.Status == StatusDelivered
	collected := delivered || c.Status == StatusPickedUp || c.Status == StatusStranded
	delayed := !c.PromisedAt.IsZero() && c.ArriveAt.Sub(c.PromisedAt) > time.Minute
	milestones := []milestone{
		{limit: limitDue, goal: "picked up", at: c.PickupAt, done: collected, deadline: c.DueAt},
		{limit: limitDeliverBy, goal: "at the lab", at: c.ArriveAt, done: delivered, deadline: c.DeliverBy},
	}
	for _, m := range milestones {
		if m.deadline.IsZero() {
			continue
		}
		switch {
		case m.done:
			if isLate(m.at, m.deadline) {
				alerts = append(alerts, k.alert(AlertOverdue, m, m.at, "It was to be %s by %s, and was at %s."))
			}
		case isLate(k.now, m.deadline):
			alerts = append(alerts, k.alert(AlertOverdue, m, k.now, "It was to be %s by %s, and is not at %s."))
		case planKnowsRequest && !m.at.IsZero():
			nearDeadline := m.deadline.Sub(m.at).Minutes() < k.atRiskMinutes
			if isLate(m.at, m.deadline) || delayed && nearDeadline {
				alerts = append(alerts, k.alert(AlertAtRisk, m, m.at, "It is to be %s by %s, and is expected at %s."))
			}
		}
	}
	return alerts
}

// alert compares a time with a milestone's deadline. The sentence takes the
// milestone's goal, its deadline and that time.
func (k *alertChecker) alert(kind AlertType, m milestone, at time.Time, sentence string) Alert {
	format := func(t time.Time) string { return k.clock.Format(minutesOf(k.clock, t)) }
	return Alert{
		Type:    kind,
		Limit:   m.limit,
		Minutes: round.Hundredths(at.Sub(m.deadline).Minutes()),
		Detail:  fmt.Sprintf(sentence, m.goal, format(m.deadline), format(at)),
	}
}
