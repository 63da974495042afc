package api

import (
	"cmp"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/published"
)

var pathParameters = []*huma.Param{
	{Name: "network", Description: "The network's id.", Schema: &huma.Schema{Type: huma.TypeString}},
	{
		Name:        "date",
		Description: "The day, in the network's time zone.",
		Schema:      &huma.Schema{Type: huma.TypeString, Format: "date"},
	},
	{Name: "id", Description: "The id of the driver, request or token.", Schema: &huma.Schema{Type: huma.TypeString}},
}

// describe builds the OpenAPI description. Huma derives the schemas from the
// types that the handlers really send. It does not run the handlers: bodies
// are read by package day, so that a file and a call are refused in the same words.
func describe(version string, routes []Route) *huma.OpenAPI {
	schemas := newSchemas()
	content := func(media string, value any) map[string]*huma.MediaType {
		if value == nil {
			return map[string]*huma.MediaType{media: {}}
		}
		return map[string]*huma.MediaType{media: {Schema: schemas.Schema(reflect.TypeOf(value), true, "")}}
	}
	responses := func(status int, media string, value any) map[string]*huma.Response {
		return map[string]*huma.Response{
			strconv.Itoa(status): {Description: http.StatusText(status), Content: content(media, value)},
			"default":            {Description: "A problem", Content: content(problemType, Problem{})},
		}
	}
	doc := &huma.OpenAPI{
		OpenAPI: "3.1.0",
		Info: &huma.Info{
			Title:       "labroute",
			Version:     version,
			Description: "Plans the couriers who collect specimens from clinics.",
		},
		Components: &huma.Components{
			Schemas:         schemas,
			SecuritySchemes: map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}},
		},
	}
	for _, route := range routes {
		op := &huma.Operation{
			Method:      route.Method,
			Path:        route.Path,
			OperationID: route.Name,
			Summary:     route.Summary,
			Description: "Takes the token of " + route.audience() + ".",
			Parameters:  parameters(route),
			Security:    []map[string][]string{{"token": {}}},
		}
		if route.Request != nil {
			op.RequestBody = &huma.RequestBody{Required: true, Content: content("application/json", route.Request)}
			for _, media := range route.Accepts {
				op.RequestBody.Content[media] = &huma.MediaType{}
			}
		}
		media := cmp.Or(route.Produces, "application/json")
		if route.Stream {
			media = "text/event-stream"
			op.Description += " The schema is that of each event's data."
		}
		op.Responses = responses(cmp.Or(route.Status, http.StatusOK), media, route.Response)
		doc.AddOperation(op)
	}
	for _, open := range []struct {
		path, name, summary, media string
		response                   any
	}{
		{"/healthz", "get-health", "See that the process is alive", "application/json", health{}},
		{"/readyz", "get-readiness", "See that the process can do its work", "application/json", health{}},
		{"/metrics", "get-metrics", "Read the Prometheus metrics", "text/plain", ""},
	} {
		doc.AddOperation(&huma.Operation{
			Method:      http.MethodGet,
			Path:        open.path,
			OperationID: open.name,
			Summary:     open.summary,
			Responses:   responses(http.StatusOK, open.media, open.response),
		})
	}
	adjustSchemas(schemas)
	return doc
}

// newSchemas returns a registry that knows how package day's own types are written in JSON.
func newSchemas() huma.Registry {
	schemas := huma.NewMapRegistry("#/components/schemas/", schemaName)
	schemas.RegisterTypeAlias(reflect.TypeFor[day.Time](), reflect.TypeFor[timeSchema]())
	schemas.RegisterTypeAlias(reflect.TypeFor[day.Matrix](), reflect.TypeFor[[][]*float64]())
	schemas.RegisterTypeAlias(reflect.TypeFor[day.Priority](), reflect.TypeFor[prioritySchema]())
	schemas.RegisterTypeAlias(reflect.TypeFor[day.List[string]](), reflect.TypeFor[[]string]())
	schemas.RegisterTypeAlias(reflect.TypeFor[day.List[[2]day.Time]](), reflect.TypeFor[[][2]day.Time]())
	return schemas
}

// adjustSchemas corrects what the Go types alone get wrong.
func adjustSchemas(schemas huma.Registry) {
	// A network and a day file are both a day.Day in Go, but a network has no date, requests or progress.
	if network := schemas.Map()["Network"]; network != nil {
		whole := *network
		whole.Properties = maps.Clone(network.Properties)
		schemas.Map()["DayFile"] = &whole
		delete(network.Properties, "date")
		delete(network.Properties, "requests")
		delete(network.Properties, "progress")
		network.Required = []string{"sites", "labs"}
	}
	// Later releases add fields, so a client must not refuse those it does not know.
	for _, schema := range schemas.Map() {
		schema.AdditionalProperties = nil
		for _, property := range schema.Properties {
			property.Nullable = property.Nullable && property.Type != huma.TypeArray // no list is sent as null
		}
	}
}

// DayFile is the type of a response that is a whole day file.
type DayFile struct{}

func schemaName(t reflect.Type, hint string) string {
	switch t {
	case reflect.TypeFor[day.Day]():
		return "Network"
	case reflect.TypeFor[day.Duty]():
		return "RosterLine"
	case reflect.TypeFor[published.Plan]():
		return "PublishedPlan"
	case reflect.TypeFor[published.Tour]():
		return "PublishedTour"
	}
	return huma.DefaultSchemaNamer(t, hint)
}

func parameters(route Route) (list []*huma.Param) {
	for _, p := range pathParameters {
		if strings.Contains(route.Path, "{"+p.Name+"}") {
			list = append(list, &huma.Param{
				Name:        p.Name,
				In:          "path",
				Required:    true,
				Description: p.Description,
				Schema:      p.Schema,
			})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(route.Query)) {
		schema := &huma.Schema{Type: huma.TypeString}
		if name == "limit" || name == "cursor" {
			schema.Type = huma.TypeInteger
		}
		list = append(list, &huma.Param{Name: name, In: "query", Description: route.Query[name], Schema: schema})
	}
	return list
}

type timeSchema struct{}

// Schema implements [huma.SchemaProvider].
func (timeSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{
		Description: "A wall-clock time in the network's zone, an RFC 3339 instant, " +
			"or minutes since the day's midnight.",
		OneOf:    []*huma.Schema{{Type: huma.TypeString, Nullable: true}, {Type: huma.TypeNumber}},
		Examples: []any{"09:30"},
	}
}

type prioritySchema struct{}

// Schema implements [huma.SchemaProvider].
func (prioritySchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Enum: []any{string(day.Routine), string(day.Urgent), string(day.Stat)}}
}
