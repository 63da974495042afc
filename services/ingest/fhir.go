package ingest

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

func (s *Service) fhirRoutes() []api.Route {
	route := func(method, path, name, summary string, handle func(*api.Call) (any, error)) api.Route {
		r := api.Route{
			Method: method, Path: api.NetworkPath + "/fhir" + path, Name: name, Summary: summary, ForSubmitter: true,
			Produces: fhir.Media, Response: fhir.Resource{}, Refusal: fhirRefusal, Handle: handle,
		}
		if !r.Reads() {
			r.Request = fhir.Resource{}
			r.Accepts = []string{fhir.Media, "application/json+fhir"}
			r.Query = map[string]string{"dry_run": "true checks the body, and stores nothing."}
		}
		return r
	}
	write := func(kind string) func(*api.Call) (any, error) {
		return func(c *api.Call) (any, error) { return s.writeFHIR(c, kind) }
	}
	read := route(http.MethodGet, "/Task/{id}", "read-fhir-task", "Read a request's status as a FHIR Task", s.getTask)
	read.Query = map[string]string{"date": "The request's day, if it is long past or its id is used on several days."}
	return []api.Route{
		route(
			http.MethodGet,
			"/metadata",
			"read-fhir-metadata",
			"Read the FHIR CapabilityStatement",
			s.getCapabilities,
		),
		route(
			http.MethodPost,
			"",
			"post-fhir-bundle",
			"Store a FHIR Bundle of Tasks and Locations",
			write(fhir.TypeBundle),
		),
		route(http.MethodPost, "/Task", "create-fhir-task", "Add a request from a FHIR Task", write(fhir.TypeTask)),
		route(
			http.MethodPut,
			"/Task/{id}",
			"update-fhir-task",
			"Add, amend, move or cancel a request from a FHIR Task",
			write(fhir.TypeTask),
		),
		read,
		route(
			http.MethodPost,
			"/Location",
			"create-fhir-location",
			"Add a site from a FHIR Location",
			write(fhir.TypeLocation),
		),
		route(
			http.MethodPut,
			"/Location/{id}",
			"update-fhir-location",
			"Add or amend a site from a FHIR Location",
			write(fhir.TypeLocation),
		),
		route(http.MethodGet, "/Location/{id}", "read-fhir-location", "Read a site as a FHIR Location", s.getLocation),
	}
}

func fhirFile(resource fhir.Object) api.File {
	data, _ := json.Marshal(resource) // it holds text, finite numbers and times of valid days
	return api.File{ContentType: fhir.Media, Data: append(data, '\n')}
}

// fhirRefusal leaves the refusal of a token as it is on every other route.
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

// postRequestsFHIR serves POST DAY/requests, whose route knows nothing of FHIR's refusals.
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
	network, err := api.FindNetwork(ctx, s.store, c.Key.Network)
	if err != nil {
		return nil, err
	}
	message, err := fhir.Read(
		c.Body,
		network.Given,
		fhir.Target{Types: types, ID: c.ID, Date: c.Key.Date, IfAbsent: c.ID == "" && c.HasHeader("If-None-Exist")},
	)
	if err != nil {
		return nil, err
	}
	work, err := s.prepareFHIR(ctx, c.Key, network, message)
	if err != nil {
		return nil, err
	}
	if dryRun {
		if message.Bundle == "batch" {
			return fhirFile(message.Response()), nil
		}
		return fhirFile(fhir.Note("the body would be accepted; nothing was stored")), nil
	}
	if err := s.commitFHIR(ctx, c.Key.Network, message, work); err != nil {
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
	dryRun := false
	for name := range query {
		if name == "dry_run" {
			dryRun, err = strconv.ParseBool(cmp.Or(query.Get(name), "true"))
		}
		if err != nil || name != "dry_run" && name != "_format" && name != "_pretty" {
			return false, api.Refuse(http.StatusBadRequest,
				"the query may only have dry_run=true, dry_run=false, _format and _pretty")
		}
	}
	return dryRun, nil
}

// answerResource answers a lone resource with what is now stored.
func (s *Service) answerResource(c *api.Call, e *fhir.Entry) (file api.File, err error) {
	var path string
	if e.Task != nil {
		path = fhir.Path(fhir.TypeTask, e.Task.Request.ID)
		file, err = s.taskFile(c, e.Task.Date, e.Task.Request.ID)
	} else {
		path = fhir.Path(fhir.TypeLocation, e.Site.ID)
		file, err = s.locationFile(c, e.Site.ID)
	}
	if err != nil || c.Key.Date != "" {
		return file, err
	}
	status := http.StatusOK
	if e.Created {
		status = http.StatusCreated
	}
	c.Send(status, "/v1/networks/"+store.Encode(c.Key.Network)+"/fhir/"+path, file)
	return file, nil
}
