// Package api is the HTTP plumbing that the services share: routing, bearer
// tokens, body limits, problem documents, health, metrics and the OpenAPI
// description. The services supply the routes.
package api

import (
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// The paths that routes build on.
const (
	NetworkPath = "/v1/networks/{network}"
	DayPath     = NetworkPath + "/days/{date}"
)

// Route is one operation. The server and its OpenAPI description are both made
// from it, so they cannot drift apart.
type Route struct {
	Method, Path string
	// Name is the OpenAPI operation id.
	Name    string
	Summary string
	// A route admits the admin and, unless it is AdminOnly, the dispatchers of
	// {network}. ForSubmitter also admits that network's lab systems, and
	// ForDriver the driver whom {id} names.
	AdminOnly, ForSubmitter, ForDriver bool
	// ForAnyone admits every token, to a route outside any network. Without it
	// such a route is the admin's.
	ForAnyone bool
	// Query describes the query parameters by name.
	Query map[string]string
	// Request and Response are values of the bodies' types. Request is nil for
	// a route that takes no body.
	Request, Response any
	// Accepts lists the media types, beside JSON, that the body may have.
	Accepts []string
	// Produces is the media type of a handler that returns a [File]. Response
	// is then nil, or the type that the file's JSON has.
	Produces string
	// Refusal, if set, restates a problem in the route's own terms.
	Refusal func(*Problem) File
	// Status is that of success. 0 means 200.
	Status int
	// Stream marks a route whose handler calls [Call.Stream]. It has no time
	// limit, and Response is the type of each event.
	Stream bool
	// Handle returns the response, or an error as [ProblemFor] reads it.
	Handle func(*Call) (any, error)
}

// Reads reports whether the route changes nothing.
func (r Route) Reads() bool { return r.Method == http.MethodGet }

// File is a response that is sent as it is.
type File struct {
	ContentType string
	// Name, if set, is the name under which a browser saves it.
	Name string
	Data []byte
}

// Receipt answers a write that is now stored.
type Receipt struct {
	Revision uint64 `json:"revision" doc:"The revision of the day, or of the network, that holds the change."`
}

// RequestsReceipt answers a batch of requests that is now stored.
type RequestsReceipt struct {
	Receipt
	Added     int `json:"added"`
	Amended   int `json:"amended"`
	Unchanged int `json:"unchanged"`
}

// Batch is the body that submits requests.
type Batch struct {
	Requests []day.Request `json:"requests"`
}

// Statuses is where each of a day's requests stands.
type Statuses struct {
	Requests    []ledger.Custody `json:"requests"`
	Revision    uint64           `json:"revision"`
	PlanVersion uint64           `json:"plan_version"`
}

// Page is one page of a day's requests.
type Page struct {
	Requests []day.Request `json:"requests"`
	Revision uint64        `json:"revision" doc:"The day's revision when this page was read."`
	Next     string        `json:"next,omitempty" doc:"The path and query of the next page, where there is one."`
}
