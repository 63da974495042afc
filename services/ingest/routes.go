package ingest

import (
	"net/http"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/http/api"
)

// Routes returns the routes by which input comes in. They work whether or not this copy is running.
func (s *Service) Routes() []api.Route {
	return slices.Concat(s.networkRoutes(), s.tableRoutes(), s.requestRoutes(), s.dayRoutes(), s.fhirRoutes())
}

func (s *Service) networkRoutes() []api.Route {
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
			Method:   http.MethodGet,
			Path:     api.NetworkPath + "/travel",
			Name:     "get-travel",
			Summary:  "See where a network's travel times come from",
			Response: travelState{},
			Handle:   s.getTravel,
		},
	}
}

func (s *Service) requestRoutes() []api.Route {
	return []api.Route{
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
			Method:       http.MethodDelete,
			Path:         api.DayPath + "/requests/{id}",
			Name:         "cancel-request",
			Summary:      "Cancel a request",
			ForSubmitter: true,
			Response:     api.Receipt{},
			Handle:       s.cancelRequest,
		},
		{
			Method:   http.MethodPut,
			Path:     api.DayPath + "/requests/{id}/pin",
			Name:     "pin-request",
			Summary:  "Pin a request to a driver",
			Request:  pinBody{},
			Response: api.Receipt{},
			Handle:   s.putPin,
		},
		{
			Method:   http.MethodDelete,
			Path:     api.DayPath + "/requests/{id}/pin",
			Name:     "unpin-request",
			Summary:  "Let any driver collect a request",
			Response: api.Receipt{},
			Handle:   s.deletePin,
		},
	}
}

func (s *Service) dayRoutes() []api.Route {
	return []api.Route{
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
			Method:   http.MethodPut,
			Path:     api.DayPath + "/drivers/{id}",
			Name:     "put-duty",
			Summary:  "Take a driver off, add one or change their hours, for one day",
			Request:  dutyBody{},
			Response: api.Receipt{},
			Handle:   s.putDuty,
		},
		{
			Method:   http.MethodDelete,
			Path:     api.DayPath + "/drivers/{id}",
			Name:     "delete-duty",
			Summary:  "Put a driver back to their usual work",
			Response: api.Receipt{},
			Handle:   s.deleteDuty,
		},
		{
			Method:    http.MethodPost,
			Path:      api.DayPath + "/drivers/{id}/events",
			Name:      "record-event",
			Summary:   "Record what a driver did",
			ForDriver: true,
			Request:   report{},
			Response:  eventReceipt{},
			Handle:    s.postEvent,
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
	}
}
