package ingest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store"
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
	Lab      string           `json:"lab,omitempty" doc:"Of delivered: the lab's id. By default, the one that was planned."`
}

// parseReport checks a report's form. The error is a [day.Faults].
func parseReport(body []byte) (r report, err error) {
	list := readObject(
		body,
		`{"id": "e1", "type": "departed"}`,
		key{
			"id",
			&r.ID,
			"a string",
		},
		key{"type", &r.Type, "a string"},
		key{"requests", &r.Requests, "a list of request ids"},
		key{"at", &r.At, aTime},
		key{"ready", &r.Ready, aTime},
		key{"lab", &r.Lab, "a lab's id"},
	)
	if list.faults != nil {
		return r, list.faults
	}
	if strings.TrimSpace(r.ID) == "" || len(r.ID) > maxEventIDBytes {
		list.add("id", "is required, in at most %d bytes", maxEventIDBytes)
	}
	switch r.Type {
	case ledger.Departed, ledger.Delivered, ledger.Breakdown, ledger.Resumed, ledger.OnBreak:
	case ledger.PickedUp, ledger.NotReady:
		if len(r.Requests) == 0 {
			list.add("requests", "is required for %s", r.Type)
		}
	default:
		list.add("type", "%.60q is not one of departed, picked_up, not_ready, delivered, breakdown, resumed, break",
			r.Type)
	}
	if !r.Ready.IsZero() && r.Type != ledger.NotReady {
		list.add("ready", "is only for not_ready")
	}
	if r.Lab != "" && r.Type != ledger.Delivered {
		list.add("lab", "is only for delivered")
	}
	return r, list.err()
}

// checkRequests lets a cancelled request pass: the driver may have collected
// it before hearing of that.
func (r report) checkRequests(d *ledger.Day) error {
	var list faultList
	seen := map[string]bool{}
	for i, id := range r.Requests {
		if known, _ := d.Lookup(id); !known {
			list.add(fmt.Sprintf("requests[%d]", i), "the day has no request %.60q", id)
		} else if seen[id] {
			list.add(fmt.Sprintf("requests[%d]", i), "%.60q is listed twice", id)
		}
		seen[id] = true
	}
	return list.err()
}

// resolve turns one of a report's times into an instant.
func resolve(clock day.Clock, place string, t day.Time, ifUnset time.Time) (time.Time, error) {
	if t.IsZero() {
		return ifUnset, nil
	}
	minutes := clock.Minutes(t, 0)
	if math.Abs(minutes) > farthestEvent {
		return time.Time{}, day.Faults{
			{
				Place:   place,
				Message: t.String() + " is more than a century from the day; a number counts minutes since its midnight",
			},
		}
	}
	return clock.At(minutes), nil
}

// event dates a report. Only the admin may date one ahead of now.
func (r report) event(
	driver string,
	network *store.Network,
	date string,
	now time.Time,
	admin bool,
) (ledger.Event, error) {
	clock := network.Clock(date)
	at, err := resolve(clock, "at", r.At, now)
	if !admin && at.After(now) {
		at = now
	}
	e := ledger.Event{
		ID:       r.ID,
		Driver:   driver,
		Type:     r.Type,
		Requests: append([]string{}, r.Requests...),
		At:       at.UTC(),
		Lab:      r.Lab,
	}
	if r.Lab != "" && !slices.ContainsFunc(network.Day.Labs, func(lab day.Lab) bool { return lab.ID == r.Lab }) {
		return e, day.Faults{{Place: "lab", Message: fmt.Sprintf("no lab has the id %.60q", r.Lab)}}
	}
	if err != nil || r.Type != ledger.NotReady {
		return e, err
	}
	ready, err := resolve(
		clock,
		"ready",
		r.Ready,
		at.Add(time.Duration(network.Day.Replanning.NotReady()*float64(time.Minute))),
	)
	e.Ready = ready.UTC()
	if err == nil && ready.Before(at) {
		err = day.Faults{{Place: "ready", Message: fmt.Sprintf("%s is before the event", r.Ready)}}
	}
	return e, err
}
