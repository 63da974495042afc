package ingest

import (
	"bytes"
	"encoding/json"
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

// trimBody takes off a byte order mark and surrounding space.
func trimBody(body []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
}

// isJSONList reports whether the body is meant as a list in JSON. A table or GeoJSON may also come with
// no media type or as application/json, so the content decides.
func isJSONList(c *api.Call) bool {
	body := trimBody(c.Body)
	looksLikeJSON := bytes.HasPrefix(body, []byte("{")) || bytes.HasPrefix(body, []byte("["))
	if c.Media != "" || !looksLikeJSON {
		return false
	}
	var geoJSON struct{ Type string }
	return json.Unmarshal(body, &geoJSON) != nil || geoJSON.Type == ""
}

// replaceList returns the network with the body's list in it. The list is read
// as part of a whole network, so that it is refused in the day file's words.
func replaceList(kind table.Kind, body []byte, network *day.Day, lab string) (*day.Day, error) {
	key := strings.ReplaceAll(string(kind), "-", "_")
	var lists map[string]json.RawMessage
	err := json.Unmarshal(trimBody(body), &lists)
	if err != nil || len(lists) != 1 || !bytes.HasPrefix(lists[key], []byte("[")) {
		return nil, api.Fault("", `the body is neither a table nor valid JSON of the form {%q: [...]}`, key)
	}
	var items []struct{ ID, Name string }
	_ = json.Unmarshal(lists[key], &items) // the whole is read strictly below

	type scheduleWith struct {
		*day.Schedule
		Orders any `json:"standing_orders,omitempty"`
	}
	// The outer fields hide those of the network, so each can hold either its list or the raw JSON.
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
		if err := replaceSites(network, sites, lab); err != nil {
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

func replaceSites(network *day.Day, sites []day.Site, lab string) (err error) {
	const maxSites = 10_000 // package day's limit, checked early because a matrix of this size is made next
	if len(sites) > maxSites {
		return api.Fault("sites", "there are %d; the limit is %d", len(sites), maxSites)
	}
	if err := table.ReplaceSites(network, sites); err != nil {
		return api.Fault("sites", "%v", err)
	}
	if lab != "" {
		if network.Labs, err = table.Relocate(network, lab); err != nil {
			return api.Fault("lab", "%v", err)
		}
	}
	if network.Labs == nil {
		return api.Fault("lab", "is required for a new network: add ?lab=SITE_ID")
	}
	return nil
}
