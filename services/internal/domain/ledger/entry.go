package ledger

import (
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// Kind says what an entry records.
type Kind string

// The kinds of entry.
const (
	// KindRequests adds requests, or amends those whose ids the day holds.
	KindRequests Kind = "requests"
	// KindCancel cancels one request.
	KindCancel Kind = "cancel"
	// KindPlan asks for a plan, now and after every later change.
	KindPlan Kind = "plan"
	// KindNetwork moves the day to another revision of its network.
	KindNetwork Kind = "network"
	// KindEvent records what a driver reported.
	KindEvent Kind = "event"
	// KindPin pins a request to a driver, or takes its pin away.
	KindPin Kind = "pin"
	// KindDuty changes a driver's work for the day.
	KindDuty Kind = "duty"
	// KindClock asks for a new plan because time has passed.
	KindClock Kind = "clock"
	// KindPublished records that a plan was published.
	KindPublished Kind = "published"
	// KindAlerts records alerts that were raised.
	KindAlerts Kind = "alerts"
)

// Entry is one record of a day's log. Every later release must read its JSON.
//
// An entry's position is its sequence in the log's stream. Positions count from 1, and
// all days share them, so one day's positions rise but have gaps.
type Entry struct {
	Format int  `json:"format"`
	Kind   Kind `json:"kind"`
	// Previous is the position of the day's entry before this one, or 0 for the first.
	Previous uint64    `json:"previous"`
	At       time.Time `json:"at"`
	// NetworkRevision names the network under which the day stands from here on.
	NetworkRevision uint64        `json:"network_revision"`
	Requests        []day.Request `json:"requests,omitempty"`
	// Cancel is the id of the cancelled request.
	Cancel string `json:"cancel,omitempty"`
	Event  *Event `json:"event,omitempty"`
	// Replan is set on an event that asks for a new plan.
	Replan    bool        `json:"replan,omitempty"`
	Pin       *Pin        `json:"pin,omitempty"`
	Duty      *Duty       `json:"duty,omitempty"`
	Published *PlanRecord `json:"published,omitempty"`
	Alerts    []Alert     `json:"alerts,omitempty"`
	// Standing may go with an entry of any kind, and is applied first.
	Standing *StandingChange `json:"standing,omitempty"`
	// Live says that At fell within the day, and so moves its clock.
	Live bool `json:"live,omitempty"`
	// Clock moves the clock of a day that is simulated or replayed.
	Clock time.Time `json:"clock,omitzero"`
	// By names who caused the entry, for custody trails.
	By string `json:"by,omitempty"`
	// Origin names the queued message that caused the entry, if one did.
	Origin string `json:"origin,omitempty"`
}

// Pin ties a request to a driver. An empty Driver unties it.
type Pin struct {
	Request string `json:"request"`
	Driver  string `json:"driver,omitempty"`
}

// isReadable reports whether the entry is of a known kind, and has what that kind needs.
func (e *Entry) isReadable() bool {
	switch e.Kind {
	case KindRequests, KindCancel, KindPlan, KindNetwork, KindClock, KindAlerts:
		return true
	case KindEvent:
		return e.Event != nil
	case KindPin:
		return e.Pin != nil
	case KindDuty:
		return e.Duty != nil
	case KindPublished:
		return e.Published != nil
	}
	return false
}

// isEdit reports whether the entry's kind changes the requests, the drivers or the network.
func (e *Entry) isEdit() bool {
	return slices.Contains([]Kind{KindRequests, KindCancel, KindPin, KindDuty, KindNetwork}, e.Kind)
}

// asksForPlan reports whether the entry asks for a new plan even if it edits nothing.
func (e *Entry) asksForPlan() bool {
	return e.Kind == KindPlan || e.Kind == KindClock || e.Kind == KindEvent && e.Replan
}

// isAutomatic reports whether the entry is of a kind that the services write by themselves.
func (e *Entry) isAutomatic() bool {
	return slices.Contains([]Kind{KindNetwork, KindClock, KindPublished, KindAlerts}, e.Kind)
}
