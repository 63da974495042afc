package ingest

import (
	"cmp"
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/http/api"
)

// tableMedia lists the media types that a table may be sent as. The content, not the type, decides
// how it is read, since browsers on Windows call a CSV file application/vnd.ms-excel.
var tableMedia = []string{
	"text/csv", "text/tab-separated-values", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	"application/geo+json", "application/csv", "application/vnd.ms-excel", "application/octet-stream",
}

// tableReceipt answers a list that is now stored, or in a dry run would be.
type tableReceipt struct {
	api.Receipt
	DryRun  bool           `json:"dry_run,omitempty"`
	Created bool           `json:"created,omitempty" doc:"There was no such network before."`
	Table   *table.Reading `json:"table,omitempty" doc:"What was made of the file; absent for JSON."`
}

// requestTableReceipt answers a table of requests.
type requestTableReceipt struct {
	api.RequestsReceipt
	DryRun bool           `json:"dry_run,omitempty"`
	Table  *table.Reading `json:"table,omitempty" doc:"What was made of the file; absent for JSON."`
}

func (s *Service) tableRoutes() []api.Route {
	route := func(kind table.Kind, summary string, query map[string]string, body any) api.Route {
		return api.Route{
			Method:   http.MethodPut,
			Path:     api.NetworkPath + "/" + string(kind),
			Name:     "put-" + string(kind),
			Summary:  summary,
			Accepts:  tableMedia,
			Query:    query,
			Request:  body,
			Response: tableReceipt{},
			Handle:   func(c *api.Call) (any, error) { return s.putTable(c, kind, query) },
		}
	}
	return []api.Route{
		route(table.Sites, "Replace a network's sites, or create the network", siteTableQuery, siteList{}),
		route(table.Labs, "Replace a network's labs", tableQuery, labList{}),
		route(table.Drivers, "Replace a network's drivers", driverTableQuery, driverList{}),
		route(table.StandingOrders, "Replace a network's standing orders", tableQuery, orderList{}),
	}
}

func (s *Service) putTable(c *api.Call, kind table.Kind, known map[string]string) (any, error) {
	query, err := readTableQuery(c, kind, known)
	if err != nil {
		return nil, err
	}
	if kind != table.Sites {
		if _, err := s.lookup.FindNetwork(c.Context(), c.Key.Network); err != nil {
			return nil, err
		}
	}
	receipt := tableReceipt{DryRun: query.mode == checkOnly}
	query.Today = s.now().Format(time.DateOnly)
	edit := func(old *day.Day) (*day.Day, error) {
		receipt.Created = old == nil
		network := *cmp.Or(old, &day.Day{})
		network.Timezone = cmp.Or(query.timezone, network.Timezone)
		query.prices.Apply(&network)
		if isJSONList(c) {
			return replaceList(kind, c.Body, &network, query.Lab)
		}
		var edited *day.Day
		edited, receipt.Table = table.Read(kind, c.Body, &network, query.Options)
		if receipt.Table.Refused() {
			return nil, api.RefuseTable(receipt.Table)
		}
		if old == nil && query.timezone == "" {
			remark := table.Remark{Message: "no timezone was given, so the network's times are UTC", Option: "timezone"}
			receipt.Table.Warnings = append(receipt.Table.Warnings, remark)
		}
		return edited, nil
	}
	receipt.Revision, err = s.editNetwork(c.Context(), c.Key.Network, query.mode, edit)
	return receipt, withTable(err, receipt.Table)
}

// postRequestTable stores a table of requests. It also takes JSON, for the sake of a dry run.
func (s *Service) postRequestTable(c *api.Call) (any, error) {
	query, err := readTableQuery(c, table.Requests, requestTableQuery)
	if err != nil {
		return nil, err
	}
	receipt := requestTableReceipt{DryRun: query.mode == checkOnly}
	var batch []day.Request
	if isJSONList(c) {
		batch, err = day.ParseRequests(c.Body)
	} else {
		batch, receipt.Table, err = s.readRequestTable(c, query.Options)
	}
	if err != nil {
		return nil, err
	}
	receipt.RequestsReceipt, err = s.storeRequests(c.Context(), c.Key, batch, overHTTP, query.mode)
	return receipt, withTable(err, receipt.Table)
}

// readRequestTable returns the requests of a table. Each keeps what is stored for the fields that the
// table does not have.
func (s *Service) readRequestTable(c *api.Call, options table.Options) ([]day.Request, *table.Reading, error) {
	stored, network, err := s.lookup.FindDay(c.Context(), c.Key)
	if err != nil {
		return nil, nil, err
	}
	// Use the network that storeRequests will use: the newest, if the day fits it.
	newest, err := s.lookup.FindNetwork(c.Context(), c.Key.Network)
	if err != nil {
		return nil, nil, err
	}
	if newest.Revision != network.Revision && newest.On(c.Key.Date, stored.Requests).Validate() == nil {
		network = newest
	}
	sent, reading := table.Read(table.Requests, c.Body, network.On(c.Key.Date, nil), options)
	if reading.Refused() {
		return nil, nil, api.RefuseTable(reading)
	}
	reading.Keep(sent.Requests, stored.Requests)
	return sent.Requests, reading, nil
}

// withTable adds what was made of a table to a refusal that came after the table was read.
func withTable(err error, reading *table.Reading) error {
	if err == nil || reading == nil || api.ProblemFor(err).Status >= http.StatusInternalServerError {
		return err
	}
	problem := *api.ProblemFor(err)
	problem.Table = reading
	return &problem
}
