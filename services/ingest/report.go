package ingest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/ledger"
)

const (
	maxEventIDBytes = 200
	maxReportFaults = 50
	// farthestEvent, in minutes, is a century: far enough for any replay, and
	// near enough to refuse a Unix time sent as minutes.
	farthestEvent = 100 * 365 * 24 * 60
)

// report is an event as a driver sends it.
type report struct {
	ID       string           `json:"id" doc:"Chosen by the sender, unique for this driver and day."`
	Type     ledger.EventType `json:"type" enum:"departed,picked_up,not_ready,delivered"`
	Requests []string         `json:"requests,omitempty" doc:"Required for picked_up and not_ready."`
	At       day.Time         `json:"at,omitzero"`
}

type faultList struct{ faults day.Faults }

func (l *faultList) add(place, format string, args ...any) {
	if len(l.faults) < maxReportFaults {
		l.faults = append(l.faults, day.Fault{Place: place, Message: fmt.Sprintf(format, args...)})
	}
}

func (l *faultList) err() error {
	if l.faults == nil {
		return nil
	}
	return l.faults
}

// parseReport checks a report's form. The error is a [day.Faults].
func parseReport(body []byte) (r report, err error) {
	var fields map[string]json.RawMessage
	if !utf8.Valid(body) || json.Unmarshal(bytes.TrimPrefix(body, []byte("\ufeff")), &fields) != nil {
		return r, day.Faults{{Message: `the body must be one JSON object in UTF-8, such as {"id": "e1", "type": "departed"}`}}
	}
	var list faultList
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		read := func(into any, expected string) {
			if json.Unmarshal(fields[key], into) != nil {
				list.add(key, "expected %s", expected)
			}
		}
		switch key {
		case "id":
			read(&r.ID, "a string")
		case "type":
			read(&r.Type, "a string")
		case "requests":
			read(&r.Requests, "a list of request ids")
		case "at":
			read(&r.At, `a time: "09:30", "2026-12-21T09:30:00Z" or a number of minutes since midnight`)
		default:
			list.add("", "unknown key %.60q; expected one of id, type, requests, at", key)
		}
	}
	if list.faults != nil {
		return r, list.faults
	}
	if strings.TrimSpace(r.ID) == "" || len(r.ID) > maxEventIDBytes {
		list.add("id", "is required, in at most %d bytes", maxEventIDBytes)
	}
	switch r.Type {
	case ledger.Departed, ledger.Delivered:
	case ledger.PickedUp, ledger.NotReady:
		if len(r.Requests) == 0 {
			list.add("requests", "is required for %s", r.Type)
		}
	default:
		list.add("type", "%.60q is not one of departed, picked_up, not_ready, delivered", r.Type)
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

// when resolves the report's time, which is now if it gives none.
func (r report) when(clock day.Clock, now time.Time) (time.Time, error) {
	if r.At.IsZero() {
		return now, nil
	}
	minutes := clock.Minutes(r.At, 0)
	if math.Abs(minutes) > farthestEvent {
		return time.Time{}, day.Faults{{Place: "at", Message: r.At.String() + " is more than a century from the day; a number counts minutes since its midnight"}}
	}
	return clock.At(minutes), nil
}
