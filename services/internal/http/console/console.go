// Package console serves the routes that only the dispatcher's console needs: a stream of a day's changes,
// the history of its plans, breaks and breakdowns, and QR codes. Package web serves the page itself.
package console

import (
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/daywatch"
)

type handlers struct {
	lookup    *api.Lookup
	watcher   *daywatch.Watcher
	heartbeat time.Duration
}

// Routes returns the routes. An open stream is written to, and checked against the store, at every heartbeat.
func Routes(lookup *api.Lookup, watcher *daywatch.Watcher, heartbeat time.Duration) []api.Route {
	h := &handlers{lookup: lookup, watcher: watcher, heartbeat: heartbeat}
	return []api.Route{
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/stream",
			Name:     "stream-day",
			Summary:  "Hear when anything about a day changes",
			Stream:   true,
			Response: dayNotice{},
			Handle:   h.streamDay,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/history",
			Name:     "get-history",
			Summary:  "Read what each of a day's plans changed",
			Response: planHistory{},
			Handle:   h.getHistory,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/breakdowns",
			Name:     "list-breakdowns",
			Summary:  "List the drivers whose vehicles have broken down",
			Response: breakdownList{},
			Handle:   h.getBreakdowns,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/breaks",
			Name:     "list-breaks",
			Summary:  "List the breaks that drivers have begun",
			Response: breakList{},
			Handle:   h.getBreaks,
		},
		{
			Method:   http.MethodGet,
			Path:     api.NetworkPath + "/newest",
			Name:     "get-network-revision",
			Summary:  "Read a network with its revision, to edit it",
			Response: revisedNetwork{},
			Handle:   h.getRevisedNetwork,
		},
		{
			Method:   http.MethodPost,
			Path:     api.NetworkPath + "/qr",
			Name:     "draw-qr-code",
			Summary:  "Draw a link as a QR code, and store nothing",
			Request:  qrText{},
			Response: qrCode{},
			Handle:   drawQR,
		},
	}
}

type planHistory struct {
	Versions []ledger.PlanVersion `json:"versions" doc:"The newest first. Plans that changed nothing are left out."`
}

func (h *handlers) getHistory(c *api.Call) (any, error) {
	var history planHistory
	err := h.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, _ *ledger.Network) error {
		history.Versions = log.History()
		return nil
	})
	return history, err
}

type breakdownList struct {
	Drivers []string `json:"drivers"`
}

func (h *handlers) getBreakdowns(c *api.Call) (any, error) {
	var list breakdownList
	err := h.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, _ *ledger.Network) error {
		list.Drivers = log.BrokenDown()
		return nil
	})
	return list, err
}

type breakList struct {
	Breaks []ledger.BegunBreak `json:"breaks"`
}

func (h *handlers) getBreaks(c *api.Call) (any, error) {
	var list breakList
	err := h.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, _ *ledger.Network) error {
		list.Breaks = log.Breaks()
		return nil
	})
	return list, err
}

type revisedNetwork struct {
	Revision uint64   `json:"revision" doc:"Send it as if_revision when storing the network again."`
	Network  *day.Day `json:"network"`
}

func (h *handlers) getRevisedNetwork(c *api.Call) (any, error) {
	network, err := h.lookup.FindNetwork(c.Context(), c.Key.Network)
	if err != nil {
		return nil, err
	}
	return revisedNetwork{Revision: network.Revision, Network: network.Given}, nil
}
