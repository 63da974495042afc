// Package fhir translates between FHIR R4 JSON and labroute's requests and
// sites. It does no I/O.
//
// Patient data goes no further than this package. The reader copies out the few
// elements that it knows, and nothing else of a body outlives it. A fault names
// its place by a FHIRPath expression, and never quotes a value or a key.
package fhir

import (
	"fmt"
	"net/http"

	"github.com/labroute/labroute/pkg/day"
)

// Media is FHIR's media type for JSON.
const Media = "application/fhir+json"

// The resource types that are read.
const (
	TypeTask     = "Task"
	TypeLocation = "Location"
	TypeBundle   = "Bundle"
)

const maxFaults = 50

// Resource stands for any resource in the OpenAPI description.
type Resource struct {
	ResourceType string `json:"resourceType" doc:"The other elements are those of FHIR R4."`
}

// Message is what is kept of one body.
type Message struct {
	// Bundle is the Bundle's type, or empty for a resource on its own.
	Bundle string
	// Entries are in the body's order.
	Entries []*Entry
}

// Entry is one resource of a body.
type Entry struct {
	// Place is the resource's FHIRPath.
	Place string
	// Task and Site are both nil for a resource that was dropped. Beside a
	// Task, Site is its contained Location.
	Task *Task
	Site *Site
	// Create is set for a POST. IfAbsent leaves alone what is stored already.
	Create, IfAbsent bool

	// Created says that the resource is new to the store.
	Created bool
	// Warning says why nothing was done for an entry that is not refused.
	Warning string
	// Faults refuse the entry, with the HTTP status of the first.
	Faults day.Faults
	Status int

	// sitePlace is the FHIRPath of the Location behind Site.
	sitePlace string
}

// Refuse adds a fault at a path below the entry's resource.
func (e *Entry) Refuse(status int, path, format string, args ...any) {
	e.refuseAt(status, e.Place+path, fmt.Sprintf(format, args...))
}

func (e *Entry) refuseAt(status int, place, message string) {
	if e.Faults == nil {
		e.Status = status
	}
	// A value of the wrong type is not reported again as missing.
	if n := len(e.Faults); n < maxFaults && (n == 0 || e.Faults[n-1].Place != place) {
		e.Faults = append(e.Faults, day.Fault{Place: place, Message: message})
	}
}

// Refusal returns the faults that refuse the whole body, if any do, and their
// HTTP status. The entries of a batch are refused one by one instead.
func (m *Message) Refusal() (status int, faults day.Faults) {
	if m.Bundle == "batch" {
		return http.StatusOK, nil
	}
	status = http.StatusOK
	for _, e := range m.Entries {
		if faults == nil && e.Faults != nil {
			status = e.Status
		}
		faults = append(faults, e.Faults[:min(len(e.Faults), maxFaults-len(faults))]...)
	}
	return status, faults
}

// Tasks returns the entries that hold a Task and are not refused.
func (m *Message) Tasks() (entries []*Entry) {
	for _, e := range m.Entries {
		if e.Task != nil && e.Faults == nil {
			entries = append(entries, e)
		}
	}
	return entries
}
