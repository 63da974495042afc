package ingest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

const (
	maxEventIDBytes = 200
	aTime           = `a time: "09:30", "2026-12-21T09:30:00Z" or a number of minutes since midnight`
	// farthestEvent, in minutes, is a century: far enough for any replay, and
	// near enough to refuse a Unix time sent as minutes.
	farthestEvent = 100 * 365 * 24 * 60
)

// report is an event as a driver sends it.
type report struct {
	ID       string           `json:"id" doc:"Chosen by the sender, unique for this driver and day."`
	Type     ledger.EventType `json:"type" enum:"departed,picked_up,not_ready,delivered,breakdown,resumed,break"`
	Requests []string         `json:"requests,omitempty" doc:"Required for picked_up and not_ready."`
	At       day.Time         `json:"at,omitzero"`
	Ready    day.Time         `json:"ready,omitzero"`

	Lab string `json:"lab,omitempty" doc:"Of delivered: the lab's id. By default, the one that was planned."`
}

// parseReport checks a report's form. The error is a [day.Faults].
func parseReport(body []byte) (report, error) {
	var r report
	err := api.ReadObject(body, `{"id": "e1", "type": "departed"}`,
		api.Field{Name: "id", Into: &r.ID, Expected: "a string"},
		api.Field{Name: "type", Into: &r.Type, Expected: "a string"},
		api.Field{Name: "requests", Into: &r.Requests, Expected: "a list of request ids"},
		api.Field{Name: "at", Into: &r.At, Expected: aTime},
		api.Field{Name: "ready", Into: &r.Ready, Expected: aTime},
		api.Field{Name: "lab", Into: &r.Lab, Expected: "a lab's id"},
	)
	if err != nil {
		return r, err
	}
	var faults api.FaultList
	if strings.TrimSpace(r.ID) == "" || len(r.ID) > maxEventIDBytes {
		faults.Add("id", "is required, in at most %d bytes", maxEventIDBytes)
	}
	switch r.Type {
	case ledger.Departed, ledger.Delivered, ledger.Breakdown, ledger.Resumed, ledger.OnBreak:
	case ledger.PickedUp, ledger.NotReady:
		if len(r.Requests) == 0 {
			faults.Add("requests", "is required for %s", r.Type)
		}
	default:
		faults.Add("type", "%.60q is not one of departed, picked_up, not_ready, delivered, breakdown, resumed, break",
			r.Type)
	}
	if !r.Ready.IsZero() && r.Type != ledger.NotReady {
		faults.Add("ready", "is only for not_ready")
	}
	if r.Lab != "" && r.Type != ledger.Delivered {
		faults.Add("lab", "is only for delivered")
	}
	return r, faults.Err()
}

// checkRequests refuses requests that the day does not know, or that are listed twice. A cancelled
// request passes: the driver may have collected it before hearing of that.
func (r report) checkRequests(log *ledger.Day) error {
	var faults api.FaultList
	seen := map[string]bool{}
	for i, id := range r.Requests {
		if known, _ := log.Lookup(id); !known {
			faults.Add(fmt.Sprintf("requests[%d]", i), "the day has no request %.60q", id)
		} else if seen[id] {
			faults.Add(fmt.Sprintf("requests[%d]", i), "%.60q is listed twice", id)
		}
		seen[id] = true
	}
	return faults.Err()
}

// instantOf turns a time that is set into an instant. Place is where the body has it.
func instantOf(clock day.Clock, place string, t day.Time) (time.Time, error) {
	minutes := clock.Minutes(t, 0)
	if math.Abs(minutes) > farthestEvent {
		return time.Time{}, api.Fault(place,
			"%s is more than a century from the day; a number counts minutes since its midnight", t)
	}
	return clock.At(minutes), nil
}

// event turns a report into the event that is stored. Only the admin may date one ahead of now.
func (r report) event(c *api.Call, network *ledger.Network, now time.Time) (ledger.Event, error) {
	if r.Lab != "" && !slices.ContainsFunc(network.Day.Labs, func(lab day.Lab) bool { return lab.ID == r.Lab }) {
		return ledger.Event{}, api.Fault("lab", "no lab has the id %.60q", r.Lab)
	}
	clock := network.Clock(c.Key.Date)
	at := now
	if !r.At.IsZero() {
		stated, err := instantOf(clock, "at", r.At)
		if err != nil {
			return ledger.Event{}, err
		}
		if c.Holder.Admin || !stated.After(now) {
			at = stated
		}
	}
	event := ledger.Event{
		ID:       r.ID,
		Driver:   c.ID,
		Type:     r.Type,
		Requests: append([]string{}, r.Requests...),
		At:       at.UTC(),
		Lab:      r.Lab,
	}
	if r.Type == ledger.NotReady {
		ready, err := r.readyAt(clock, network.Day, at)
		if err != nil {
			return ledger.Event{}, err
		}
		event.Ready = ready.UTC()
	}
	return event, nil
}

// readyAt returns when requests that were not ready at the given instant will be.
func (r report) readyAt(clock day.Clock, network *day.Day, at time.Time) (time.Time, error) {
	if r.Ready.IsZero() {
		usualWait := time.Duration(network.Replanning.NotReady() * float64(time.Minute))
		return at.Add(usualWait), nil
	}
	ready, err := instantOf(clock, "ready", r.Ready)
	if err == nil && ready.Before(at) {
		return time.Time{}, api.Fault("ready", "%s is before the event", r.Ready)
	}
	return ready, err
}
