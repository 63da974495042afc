package ingest

import (
	"net/http"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/api"
)

// Routes returns the service's HTTP routes. They work whether or not this copy
// is running.
func (s *Service) Routes() []api.Route {
	return slices.Concat(
		s.dayRoutes(), s.liveRoutes(), s.tableRoutes(), s.roadRoutes(), s.fhirRoutes(), s.seenRoutes(),
		s.parkedRoutes(), s.tokenRoutes(),
	)
}

func (s *Service) liveRoutes() []api.Route {
	const pin, duty = api.DayPath + "/requests/{id}/pin", api.DayPath + "/drivers/{id}"
	return []api.Route{
		{
			Method:   http.MethodGet,
			Path:     api.DayPath,
			Name:     "get-day",
			Summary:  "Read a day as it stands, as a day file",
			Response: api.DayFile{},
			Handle:   s.getDay,
		},
		{
			Method:       http.MethodGet,
			Path:         api.DayPath + "/requests/{id}",
			Name:         "get-request",
			Summary:      "Read a request's status and custody trail",
			ForSubmitter: true,
			Response:     ledger.Custody{},
			Handle:       s.getCustody,
		},
		{
			Method:       http.MethodGet,
			Path:         api.DayPath + "/status",
			Name:         "list-statuses",
			Summary:      "Read every request's status",
			ForSubmitter: true,
			Response:     api.Statuses{},
			Handle:       s.getStatuses,
		},
		{
			Method: http.MethodPut, Path: pin, Name: "pin-request", Summary: "Pin a request to a driver",
			Request: pinBody{}, Response: api.Receipt{}, Handle: s.putPin,
		},
		{
			Method: http.MethodDelete, Path: pin, Name: "unpin-request", Summary: "Let any driver collect a request",
			Response: api.Receipt{}, Handle: s.deletePin,
		},
		{
			Method:   http.MethodPost,
			Path:     api.DayPath + "/what-if",
			Name:     "what-if",
			Summary:  "See what requests would do to the plan, and store nothing",
			Request:  api.Batch{},
			Response: replan.Outlook{},
			Handle:   s.askWhatIf,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/drivers",
			Name:     "list-duties",
			Summary:  "List who works on a day",
			Response: staffList{},
			Handle:   s.getStaff,
		},
		{
			Method:   http.MethodPut,
			Path:     duty,
			Name:     "put-duty",
			Summary:  "Take a driver off, add one or change their hours, for one day",
			Request:  dutyBody{},
			Response: api.Receipt{},
			Handle:   s.putDuty,
		},
		{
			Method:   http.MethodDelete,
			Path:     duty,
			Name:     "delete-duty",
			Summary:  "Put a driver back to their usual work",
			Response: api.Receipt{},
			Handle:   s.deleteDuty,
		},
		{
			Method:    http.MethodPost,
			Path:      api.DayPath + "/clock",
			Name:      "set-clock",
			Summary:   "Move a simulated or replayed day's clock on",
			AdminOnly: true,
			Request:   clockBody{},
			Response:  api.Receipt{},
			Handle:    s.postClock,
		},
		{
			Method: http.MethodGet, Path: api.DayPath + "/alerts", Name: "list-alerts", Summary: "List a day's alerts",
			Response: alertList{}, Handle: s.getAlerts,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/report",
			Name:     "get-report",
			Summary:  "Read a day's planned and actual turnaround",
			Response: turnaround.DayReport{},
			Handle:   s.getReport,
		},
	}
}

func (s *Service) dayRoutes() []api.Route {
	const events = api.DayPath + "/drivers/{id}/events"
	return []api.Route{
		{
			Method:  http.MethodPut,
			Path:    api.NetworkPath,
			Name:    "put-network",
			Summary: "Store or replace a network",
			Query: map[string]string{
				"if_revision": "Store it only if this is the newest revision, or 0 for none; otherwise 412.",
			},
			Request:  day.Day{},
			Response: networkReceipt{},
			Handle:   s.putNetwork,
		},
		{
			Method: http.MethodGet, Path: api.NetworkPath, Name: "get-network", Summary: "Read a network",
			Response: day.Day{}, Handle: s.getNetwork,
		},
		{
			Method:       http.MethodPost,
			Path:         api.DayPath + "/requests",
			Name:         "submit-requests",
			Summary:      "Add or amend requests",
			Accepts:      append([]string{fhir.Media}, tableMedia...),
			Query:        requestTableQuery,
			ForSubmitter: true,
			Request:      api.Batch{},
			Response:     api.RequestsReceipt{},
			Handle:       s.postRequests,
		},
		{
			Method:  http.MethodGet,
			Path:    api.DayPath + "/requests",
			Name:    "list-requests",
			Summary: "List a day's requests",
			Query: map[string]string{
				"limit":  "From 1 to 10000; 1000 by default.",
				"cursor": "As given in next.",
			},
			ForSubmitter: true,
			Response:     api.Page{},
			Handle:       s.getRequests,
		},
		{
			Method:       http.MethodDelete,
			Path:         api.DayPath + "/requests/{id}",
			Name:         "cancel-request",
			Summary:      "Cancel a request",
			ForSubmitter: true,
			Response:     api.Receipt{},
			Handle:       s.cancelRequest,
		},
		{
			Method:   http.MethodPost,
			Path:     api.DayPath + "/plan",
			Name:     "plan-day",
			Summary:  "Plan a day, now and after every change",
			Status:   http.StatusAccepted,
			Response: api.Receipt{},
			Handle:   s.askForPlan,
		},
		{
			Method: http.MethodPost, Path: events, Name: "record-event", Summary: "Record what a driver did",
			ForDriver: true, Request: report{}, Response: eventReceipt{}, Handle: s.postOwnEvent,
		},
		{
			Method: http.MethodGet, Path: events, Name: "list-events", Summary: "List a driver's events",
			ForDriver: true, Response: eventList{}, Handle: s.getEvents,
		},
	}
}
