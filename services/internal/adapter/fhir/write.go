package fhir

import (
	"cmp"
	"net/url"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// codeSystem begins the URIs of labroute's own codes.
const codeSystem = "https://github.com/labroute/labroute/fhir/"

// Object is a resource to send, or a part of one.
type Object map[string]any

// with sets an element unless it is empty, as FHIR has no empty elements.
func (o Object) with(name string, value any) Object {
	empty := false
	switch v := value.(type) {
	case string:
		empty = v == ""
	case Object:
		empty = len(v) == 0
	case []Object:
		empty = len(v) == 0
	case time.Time:
		empty = v.IsZero()
	}
	if !empty {
		o[name] = value
	}
	return o
}

// Path returns a resource's URL, relative to the base.
func Path(kind, id string) string { return kind + "/" + url.PathEscape(id) }

func concept(system, code string) Object {
	return Object{"coding": []Object{{"system": codeSystem + system, "code": code}}}
}

// taskStatuses holds only statuses that are also read, so that a Task can be
// fetched, edited and sent back.
var taskStatuses = map[ledger.Status]string{
	ledger.StatusReceived:   "received",
	ledger.StatusUnassigned: "received",
	ledger.StatusPlanned:    "accepted",
	ledger.StatusPickedUp:   "in-progress",
	ledger.StatusStranded:   "in-progress",
	ledger.StatusDelivered:  "completed",
	ledger.StatusCancelled:  "cancelled",
}

// WriteTask states a request and its status. Clock is that of its day.
func WriteTask(c ledger.Custody, clock day.Clock) Object {
	q := c.Request
	zone := clock.At(0).Location()
	local := func(at time.Time) time.Time { return at.In(zone) }
	parameter := func(code, name string, value any) Object {
		return Object{"type": concept("task-parameter", code), name: value}
	}
	var inputs, outputs []Object
	if !q.DeliverBy.IsZero() {
		inputs = append(inputs, parameter(inputDeliverBy, "valueDateTime", clock.At(clock.Minutes(q.DeliverBy, 0))))
	}
	if !q.CollectedAt.IsZero() {
		inputs = append(inputs, parameter(inputCollectedAt, "valueDateTime", clock.At(clock.Minutes(q.CollectedAt, 0))))
	}
	if q.Specimen != "" {
		inputs = append(inputs, parameter(inputSpecimen, "valueCode", q.Specimen))
	}
	execution := Object{}
	// A time that has happened goes in executionPeriod, and a planned one in output.
	stage := func(name, planned string, at time.Time, happened bool) {
		if happened {
			execution.with(name, local(at))
		} else if !at.IsZero() {
			outputs = append(outputs, parameter(planned, "valueDateTime", local(at)))
		}
	}
	delivered := c.Status == ledger.StatusDelivered
	pickedUp := delivered || taskStatuses[c.Status] == "in-progress"
	stage("start", "planned-pickup", c.PickupAt, pickedUp)
	stage("end", "planned-arrival", c.ArriveAt, delivered)

	task := Object{
		"resourceType":   TypeTask,
		"id":             q.ID,
		"intent":         "order",
		"priority":       cmp.Or(q.Priority, day.Routine),
		"status":         taskStatuses[c.Status],
		"businessStatus": concept("request-status", string(c.Status)),
		"location":       Object{"reference": Path(TypeLocation, q.Site)},
		"restriction":    Object{"period": Object{"start": local(c.ReadyAt)}.with("end", local(c.DueAt))},
	}
	if c.Reason != "" {
		task["statusReason"] = concept("unassigned-reason", string(c.Reason)).with("text", c.Detail)
	}
	if c.Driver != "" {
		task["owner"] = Object{"identifier": Object{"system": codeSystem + "driver", "value": c.Driver}}
	}
	return task.with("executionPeriod", execution).with("input", inputs).with("output", outputs)
}

// WriteLocation states a site.
func WriteLocation(site day.Site) Object {
	location := Object{"resourceType": TypeLocation, "id": site.ID, "status": "active", "mode": "instance"}
	if site.Lat != nil && site.Lon != nil {
		location["position"] = Object{"latitude": *site.Lat, "longitude": *site.Lon}
	}
	return location.with("name", site.Name).with("address", Object{}.with("text", site.Address))
}

// Capabilities returns the CapabilityStatement of a base.
func Capabilities(now time.Time) Object {
	var resources []Object
	for _, kind := range []string{TypeTask, TypeLocation} {
		resources = append(resources, Object{
			"type": kind, "versioning": "no-version", "updateCreate": true,
			"interaction": []Object{{"code": "read"}, {"code": "create"}, {"code": "update"}},
		})
	}
	return Object{
		"resourceType":   "CapabilityStatement",
		"status":         "active",
		"kind":           "instance",
		"date":           now.UTC().Format(time.DateOnly),
		"fhirVersion":    "4.0.1",
		"format":         []string{"json", Media},
		"software":       Object{"name": "labroute"},
		"implementation": Object{"description": "Specimen pickups as Tasks, and their sites as Locations."},
		"rest": []Object{
			{
				"mode":        "server",
				"security":    Object{"description": "Send a labroute token as Authorization: Bearer TOKEN."},
				"resource":    resources,
				"interaction": []Object{{"code": "transaction"}, {"code": "batch"}},
			},
		},
	}
}
