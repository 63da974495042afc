// Package api is the HTTP plumbing that the services share: routing, bearer
// tokens, body limits, problem documents, health, metrics and the OpenAPI
// description. The services and the other packages under http supply the routes.
package api

import "net/http"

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
	AdminOnly    bool
	ForSubmitter bool
	ForDriver    bool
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
	Handle Handler
}

// Handler returns the response to a call, or an error as [ProblemFor] reads it.
type Handler func(*Call) (any, error)

// Reads reports whether the route changes nothing.
func (r Route) Reads() bool { return r.Method == http.MethodGet }

// File is a response that is sent as it is.
type File struct {
	ContentType string
	// Name, if set, is the name under which a browser saves it.
	Name string
	Data []byte
}

// pattern is what an [http.ServeMux] knows the route by.
func (r Route) pattern() string { return r.Method + " " + r.Path }
