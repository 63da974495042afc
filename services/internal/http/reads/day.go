package reads

import (
	"net/http"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/api"
)

func (h *handlers) dayRoutes() []api.Route {
	return []api.Route{
		{
			Method:   http.MethodGet,
			Path:     api.DayPath,
			Name:     "get-day",
			Summary:  "Read a day as it stands, as a day file",
			Response: api.DayFile{},
			Handle:   h.getDay,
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
			Handle:       h.getRequests,
		},
		{
			Method:       http.MethodGet,
			Path:         api.DayPath + "/requests/{id}",
			Name:         "get-request",
			Summary:      "Read a request's status and custody trail",
			ForSubmitter: true,
			Response:     ledger.Custody{},
			Handle:       h.getCustody,
		},
		{
			Method:       http.MethodGet,
			Path:         api.DayPath + "/status",
			Name:         "list-statuses",
			Summary:      "Read every request's status",
			ForSubmitter: true,
			Response:     api.Statuses{},
			Handle:       h.getStatuses,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/drivers",
			Name:     "list-duties",
			Summary:  "List who works on a day",
			Response: staffList{},
			Handle:   h.getStaff,
		},
		{
			Method:    http.MethodGet,
			Path:      api.DayPath + "/drivers/{id}/events",
			Name:      "list-events",
			Summary:   "List a driver's events",
			ForDriver: true,
			Response:  eventList{},
			Handle:    h.getEvents,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/alerts",
			Name:     "list-alerts",
			Summary:  "List a day's alerts",
			Response: alertList{},
			Handle:   h.getAlerts,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/report",
			Name:     "get-report",
			Summary:  "Read a day's planned and actual turnaround",
			Response: turnaround.DayReport{},
			Handle:   h.getReport,
		},
	}
}

func (h *handlers) getDay(c *api.Call) (any, error) {
	d, _, err := h.lookup.FindDay(c.Context(), c.Key)
	return d, err
}

type staffList struct {
	Drivers []ledger.Duty `json:"drivers"`
}

func (h *handlers) getStaff(c *api.Call) (any, error) {
	var list staffList
	err := h.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, network *ledger.Network) error {
		list.Drivers = log.Staff(network.Day, c.Key.Date)
		return nil
	})
	return list, err
}

type eventList struct {
	Events []ledger.Event `json:"events"`
}

func (h *handlers) getEvents(c *api.Call) (any, error) {
	var list eventList
	err := h.lookup.Days.ReadDay(c.Context(), c.Key, func(log *ledger.Day) error {
		list.Events = log.Events(c.ID)
		return nil
	})
	if err == nil && len(list.Events) == 0 {
		err = h.lookup.FindDriver(c.Context(), c.Key, c.ID)
	}
	return list, err
}

type alertList struct {
	Alerts []ledger.Alert `json:"alerts"`
}

func (h *handlers) getAlerts(c *api.Call) (any, error) {
	var list alertList
	err := h.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, _ *ledger.Network) error {
		list.Alerts = log.AllAlerts()
		return nil
	})
	return list, err
}
