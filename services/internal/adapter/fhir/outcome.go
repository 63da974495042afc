package fhir

import (
	"cmp"
	"fmt"
	"net/http"

	"github.com/labroute/labroute/pkg/day"
)

var issueTypes = map[int]string{
	http.StatusBadRequest:            "invalid",
	http.StatusNotFound:              "not-found",
	http.StatusConflict:              "conflict",
	http.StatusRequestEntityTooLarge: "too-long",
	http.StatusUnsupportedMediaType:  "not-supported",
	http.StatusTooManyRequests:       "throttled",
	http.StatusServiceUnavailable:    "transient",
}

func outcome(severity, code string, faults day.Faults) Object {
	var issues []Object
	for _, fault := range faults {
		issue := Object{"severity": severity, "code": code, "diagnostics": day.Faults{fault}.Error()}
		if fault.Place != "" {
			issue["expression"] = []string{fault.Place}
		}
		issues = append(issues, issue)
	}
	return Object{"resourceType": "OperationOutcome", "issue": issues}
}

// Outcome returns the OperationOutcome of a refusal, which has at least one fault.
func Outcome(status int, faults day.Faults) Object {
	return outcome("error", cmp.Or(issueTypes[status], "exception"), faults)
}

// Note returns an OperationOutcome that only informs.
func Note(message string) Object {
	return outcome("information", "informational", day.Faults{{Message: message}})
}

// Response answers a Bundle, entry for entry.
func (m *Message) Response() Object {
	var entries []Object
	for _, e := range m.Entries {
		status := http.StatusOK
		response := Object{}
		switch {
		case e.Faults != nil:
			status = e.Status
			response["outcome"] = Outcome(e.Status, e.Faults)
		case e.Warning != "":
			response["outcome"] = outcome("warning", "processing", day.Faults{{Place: e.Place, Message: e.Warning}})
		case e.Task != nil:
			response["location"] = Path(TypeTask, e.Task.Request.ID)
		case e.Site != nil:
			response["location"] = Path(TypeLocation, e.Site.ID)
		default:
			response["outcome"] = Note("dropped: only a Task or a Location is stored")
		}
		if e.Created && e.Faults == nil {
			status = http.StatusCreated
		}
		response["status"] = fmt.Sprintf("%d %s", status, http.StatusText(status))
		entries = append(entries, Object{"response": response})
	}
	bundle := Object{"resourceType": TypeBundle, "type": "transaction-response"}
	if m.Bundle == "batch" {
		bundle["type"] = "batch-response"
	}
	return bundle.with("entry", entries)
}
