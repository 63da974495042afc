package ingest

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

func (s *Service) fhirRoutes() []api.Route {
	const base = api.NetworkPath + "/fhir"
	write := func(resourceType string) api.Handler {
		return func(c *api.Call) (any, error) { return s.writeFHIR(c, resourceType) }
	}
	routes := []api.Route{
		{
			Method:  http.MethodGet,
			Path:    base + "/metadata",
			Name:    "read-fhir-metadata",
			Summary: "Read the FHIR CapabilityStatement",
			Handle:  s.getCapabilities,
		},
		{
			Method:  http.MethodPost,
			Path:    base,
			Name:    "post-fhir-bundle",
			Summary: "Store a FHIR Bundle of Tasks and Locations",
			Handle:  write(fhir.TypeBundle),
		},
		{
			Method:  http.MethodPost,
			Path:    base + "/Task",
			Name:    "create-fhir-task",
			Summary: "Add a request from a FHIR Task",
			Handle:  write(fhir.TypeTask),
		},
		{
			Method:  http.MethodPut,
			Path:    base + "/Task/{id}",
			Name:    "update-fhir-task",
			Summary: "Add, amend, move or cancel a request from a FHIR Task",
			Handle:  write(fhir.TypeTask),
		},
		{
			Method:  http.MethodGet,
			Path:    base + "/Task/{id}",
			Name:    "read-fhir-task",
			Summary: "Read a request's status as a FHIR Task",
			Query: map[string]string{
				"date": "The request's day, if it is long past or its id is used on several days.",
			},
			Handle: s.getTask,
		},
		{
			Method:  http.MethodPost,
			Path:    base + "/Location",
			Name:    "create-fhir-location",
			Summary: "Add a site from a FHIR Location",
			Handle:  write(fhir.TypeLocation),
		},
		{
			Method:  http.MethodPut,
			Path:    base + "/Location/{id}",
			Name:    "update-fhir-location",
			Summary: "Add or amend a site from a FHIR Location",
			Handle:  write(fhir.TypeLocation),
		},
		{
			Method:  http.MethodGet,
			Path:    base + "/Location/{id}",
			Name:    "read-fhir-location",
			Summary: "Read a site as a FHIR Location",
			Handle:  s.getLocation,
		},
	}
	for i := range routes {
		speakFHIR(&routes[i])
	}
	return routes
}

// speakFHIR sets the fields that all FHIR routes share.
func speakFHIR(route *api.Route) {
	route.ForSubmitter = true
	route.Produces = fhir.Media
	route.Response = fhir.Resource{}
	route.Refusal = fhirRefusal
	if !route.Reads() {
		route.Request = fhir.Resource{}
		route.Accepts = []string{fhir.Media, "application/json+fhir"}
		route.Query = map[string]string{"dry_run": "true checks the body, and stores nothing."}
	}
}

func fhirFile(resource fhir.Object) api.File {
	data, _ := json.Marshal(resource) // it holds text, finite numbers and times of valid days
	return api.File{ContentType: fhir.Media, Data: append(data, '\n')}
}

// fhirRefusal restates a problem as an OperationOutcome. The refusal of a token stays as it is on
// every other route.
func fhirRefusal(p *api.Problem) api.File {
	if p.Status == http.StatusUnauthorized || p.Status == http.StatusForbidden {
		data, _ := json.Marshal(p) // it holds text and a number
		return api.File{ContentType: "application/problem+json", Data: append(data, '\n')}
	}
	faults := p.Errors
	if len(faults) == 0 {
		faults = day.Faults{{Message: p.Detail}}
	}
	return fhirFile(fhir.Outcome(p.Status, faults))
}

// postRequestsFHIR serves a FHIR body sent to POST DAY/requests. That route's refusals are problem
// documents, so this sends FHIR's own.
func (s *Service) postRequestsFHIR(c *api.Call) (any, error) {
	answer, err := s.writeFHIR(c, fhir.TypeTask, fhir.TypeBundle)
	if err != nil {
		if problem := api.ProblemFor(err); problem.Status < http.StatusInternalServerError {
			c.Send(problem.Status, "", fhirRefusal(problem))
		}
	}
	return answer, err
}

func (s *Service) writeFHIR(c *api.Call, types ...string) (any, error) {
	ctx := c.Context()
	if len(c.Body) > fhir.MaxBody {
		return nil, api.Refuse(http.StatusRequestEntityTooLarge, "a FHIR body may have %d bytes; split the Bundle",
			fhir.MaxBody)
	}
	dryRun, err := fhirDryRun(c)
	if err != nil {
		return nil, err
	}
	network, err := s.lookup.FindNetwork(ctx, c.Key.Network)
	if err != nil {
		return nil, err
	}
	target := fhir.Target{
		Types:    types,
		ID:       c.ID,
		Date:     c.Key.Date,
		IfAbsent: c.ID == "" && c.HasHeader("If-None-Exist"),
	}
	message, err := fhir.Read(c.Body, network.Given, target)
	if err != nil {
		return nil, err
	}
	writes, err := s.prepareFHIR(ctx, c.Key, network, message)
	if err != nil {
		return nil, err
	}
	if dryRun {
		if message.Bundle == "batch" {
			return fhirFile(message.Response()), nil
		}
		return fhirFile(fhir.Note("the body would be accepted; nothing was stored")), nil
	}
	if err := s.commitFHIR(ctx, c.Key.Network, message, writes); err != nil {
		return nil, err
	}
	if message.Bundle != "" {
		return fhirFile(message.Response()), nil
	}
	return s.answerResource(c, message.Entries[0])
}

// fhirDryRun reads a write's query strictly, so that a misspelt dry run stores nothing.
func fhirDryRun(c *api.Call) (bool, error) {
	query, err := c.StrictQuery()
	if err != nil {
		return false, err
	}
	refusal := api.Refuse(http.StatusBadRequest,
		"the query may only have dry_run=true, dry_run=false, _format and _pretty")
	dryRun := false
	for name := range query {
		switch name {
		case "_format", "_pretty":
		case "dry_run":
			dryRun, err = strconv.ParseBool(cmp.Or(query.Get(name), "true"))
			if err != nil {
				return false, refusal
			}
		default:
			return false, refusal
		}
	}
	return dryRun, nil
}

// answerResource answers a lone resource with what is now stored.
func (s *Service) answerResource(c *api.Call, entry *fhir.Entry) (file api.File, err error) {
	var path string
	if entry.Task != nil {
		path = fhir.Path(fhir.TypeTask, entry.Task.Request.ID)
		file, err = s.taskFile(c, entry.Task.Date, entry.Task.Request.ID)
	} else {
		path = fhir.Path(fhir.TypeLocation, entry.Site.ID)
		file, err = s.locationFile(c, entry.Site.ID)
	}
	if err != nil || c.Key.Date != "" {
		return file, err
	}
	status := http.StatusOK
	if entry.Created {
		status = http.StatusCreated
	}
	c.Send(status, "/v1/networks/"+broker.Escape(c.Key.Network)+"/fhir/"+path, file)
	return file, nil
}
