package reads

import (
	"fmt"
	"math"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// The usual and the largest number of requests on a page.
const (
	defaultPage = 1000
	largestPage = 10_000
)

func (h *handlers) getRequests(c *api.Call) (any, error) {
	limit, err := c.Number("limit", defaultPage, 1, largestPage)
	if err != nil {
		return nil, err
	}
	cursor, err := c.Number("cursor", 0, 0, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	if _, err := h.lookup.FindNetwork(c.Context(), c.Key.Network); err != nil {
		return nil, err
	}
	var page api.Page
	err = h.lookup.Days.ReadDay(c.Context(), c.Key, func(log *ledger.Day) error {
		page.Revision = log.Revision
		var next int
		page.Requests, next = log.Page(cursor, limit)
		if next > 0 {
			path := "/v1/networks/" + broker.Escape(c.Key.Network) + "/days/" + c.Key.Date + "/requests"
			page.Next = fmt.Sprintf("%s?cursor=%d&limit=%d", path, next, limit)
		}
		return nil
	})
	return page, err
}

func (h *handlers) getCustody(c *api.Call) (any, error) {
	var custody ledger.Custody
	err := h.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, network *ledger.Network) error {
		var known bool
		custody, known = log.Custody(network.Day, network.Clock(c.Key.Date), c.ID)
		if !known {
			return api.NoRequest(c.Key.Date, c.ID)
		}
		return nil
	})
	return custody, err
}

func (h *handlers) statuses(c *api.Call) (list api.Statuses, err error) {
	err = h.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, network *ledger.Network) error {
		list = api.Statuses{
			Revision:    log.Revision,
			PlanVersion: log.Plan.Version,
			Requests:    log.Custodies(network.Day, network.Clock(c.Key.Date)),
		}
		return nil
	})
	return list, err
}

func (h *handlers) getStatuses(c *api.Call) (any, error) { return h.statuses(c) }

func (h *handlers) getReport(c *api.Call) (any, error) {
	list, err := h.statuses(c)
	return turnaround.Of(c.Key.Network, c.Key.Date, list.Requests), err
}
