package ingest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/http/api"
)

// The JSON bodies that replace one list of a network.
type (
	siteList struct {
		Sites []day.Site `json:"sites"`
	}
	labList struct {
		Labs []day.Lab `json:"labs"`
	}
	driverList struct {
		Drivers []day.Driver `json:"drivers"`
	}
	orderList struct {
		StandingOrders []day.StandingOrder `json:"standing_orders"`
	}
)

func withoutMark(body []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
}

// isList reports whether the body is meant as one of those, and not as a table
// or GeoJSON, which may also come with no type or as application/json.
func isList(c *api.Call) bool {
	body := withoutMark(c.Body)
	if c.Media != "" || len(body) == 0 || body[0] != '{' && body[0] != '[' {
		return false
	}
	var geo struct{ Type string }
	return json.Unmarshal(body, &geo) != nil || geo.Type == ""
}

// replaceList returns the network with the body's list in it. The list is read
// as part of a whole network, so that it is refused in the day file's words.
func replaceList(kind table.Kind, body []byte, network *day.Day, lab string) (*day.Day, error) {
	key := strings.ReplaceAll(string(kind), "-", "_")
	var lists map[string]json.RawMessage
	if err := json.Unmarshal(
		withoutMark(body),
		&lists,
	); err != nil || len(lists) != 1 ||
		!bytes.HasPrefix(lists[key], []byte("[")) {
		return nil, day.Faults{
			{Message: fmt.Sprintf(`the body is neither a table nor valid JSON of the form {%q: [...]}`, key)},
		}
	}
	var items []struct{ ID, Name string }
	_ = json.Unmarshal(lists[key], &items) // the whole is read strictly below

	type scheduleWith struct {
		*day.Schedule
		Orders any `json:"standing_orders,omitempty"`
	}
	whole := struct {
		*day.Day
		Sites    any `json:"sites"`
		Labs     any `json:"labs"`
		Drivers  any `json:"drivers"`
		Schedule any `json:"schedule,omitempty"`
	}{Day: network, Sites: network.Sites, Drivers: network.Drivers}
	switch kind {
	case table.Sites:
		sites := make([]day.Site, len(items))
		for i, item := range items {
			sites[i] = day.Site{ID: item.ID, Name: item.Name}
		}
		if err := placeSites(network, sites, lab); err != nil {
			return nil, err
		}
		whole.Sites = lists[key]
	case table.Drivers:
		drivers := make([]day.Driver, len(items))
		for i, item := range items {
			drivers[i].ID = item.ID
		}
		table.ReplaceDrivers(network, drivers)
		whole.Drivers = lists[key]
	}
	whole.Labs = network.Labs
	if kind == table.Labs {
		whole.Labs = lists[key]
	}
	whole.Schedule = network.Schedule
	if kind == table.StandingOrders && (len(items) > 0 || network.Schedule != nil) {
		whole.Schedule = scheduleWith{network.Schedule, lists[key]}
	}
	data, err := json.Marshal(whole)
	if err != nil {
		return nil, err
	}
	return day.ParseNetwork(data)
}

func placeSites(network *day.Day, sites []day.Site, lab string) (err error) {
	const most = 10_000 // package day's limit, and here that of the matrix to be made
	if len(sites) > most {
		return day.Faults{{Place: "sites", Message: fmt.Sprintf("there are %d; the limit is %d", len(sites), most)}}
	}
	if err := table.ReplaceSites(network, sites); err != nil {
		return day.Faults{{Place: "sites", Message: err.Error()}}
	}
	if lab != "" {
		if network.Labs, err = table.Relocate(network, lab); err != nil {
			return day.Faults{{Place: "lab", Message: err.Error()}}
		}
	}
	if network.Labs == nil {
		return day.Faults{{Place: "lab", Message: "is required for a new network: add ?lab=SITE_ID"}}
	}
	return nil
}
