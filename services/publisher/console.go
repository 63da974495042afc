package publisher

import (
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// consoleRoutes are those that the dispatcher's console needs beyond the rest.
func (s *Service) consoleRoutes() []api.Route {
	return []api.Route{
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/stream",
			Name:     "stream-day",
			Summary:  "Hear when anything about a day changes",
			Stream:   true,
			Response: dayNotice{},
			Handle:   s.streamDay,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/history",
			Name:     "get-history",
			Summary:  "Read what each of a day's plans changed",
			Response: planHistory{},
			Handle:   s.getHistory,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/breakdowns",
			Name:     "list-breakdowns",
			Summary:  "List the drivers whose vehicles have broken down",
			Response: breakdownList{},
			Handle:   s.getBreakdowns,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/breaks",
			Name:     "list-breaks",
			Summary:  "List the breaks that drivers have begun",
			Response: breakList{},
			Handle:   s.getBreaks,
		},
		{
			Method:   http.MethodGet,
			Path:     api.NetworkPath + "/newest",
			Name:     "get-network-revision",
			Summary:  "Read a network with its revision, to edit it",
			Response: revisedNetwork{},
			Handle:   s.getRevisedNetwork,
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

func (s *Service) getHistory(c *api.Call) (any, error) {
	var history planHistory
	err := api.ReadDay(c.Context(), s.store, c.Key, func(d *ledger.Day, _ *store.Network) error {
		history.Versions = d.History()
		return nil
	})
	return history, err
}

type breakdownList struct {
	Drivers []string `json:"drivers"`
}

func (s *Service) getBreakdowns(c *api.Call) (any, error) {
	var list breakdownList
	err := api.ReadDay(c.Context(), s.store, c.Key, func(d *ledger.Day, _ *store.Network) error {
		list.Drivers = d.BrokenDown()
		return nil
	})
	return list, err
}

type breakList struct {
	Breaks []ledger.BegunBreak `json:"breaks"`
}

func (s *Service) getBreaks(c *api.Call) (any, error) {
	var list breakList
	err := api.ReadDay(c.Context(), s.store, c.Key, func(d *ledger.Day, _ *store.Network) error {
		list.Breaks = d.Breaks()
		return nil
	})
	return list, err
}

type revisedNetwork struct {
	Revision uint64   `json:"revision" doc:"Send it as if_revision when storing the network again."`
	Network  *day.Day `json:"network"`
}

func (s *Service) getRevisedNetwork(c *api.Call) (any, error) {
	network, err := api.FindNetwork(c.Context(), s.store, c.Key.Network)
	if err != nil {
		return nil, err
	}
	return revisedNetwork{Revision: network.Revision, Network: network.Given}, nil
}
