package ingest

import (
	"net/http"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

func noRequest(c *api.Call) error {
	return api.Refuse(http.StatusNotFound, "%s has no request %q", c.Key.Date, c.ID)
}

func (s *Service) getCustody(c *api.Call) (any, error) {
	var custody ledger.Custody
	err := s.read(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) error {
		var known bool
		if custody, known = d.Custody(network.Day, network.Clock(c.Key.Date), c.ID); !known {
			return noRequest(c)
		}
		return nil
	})
	return custody, err
}

func (s *Service) statuses(c *api.Call) (list api.Statuses, err error) {
	err = s.read(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) error {
		list = api.Statuses{
			Revision:    d.Revision,
			PlanVersion: d.Plan.Version,
			Requests:    d.Custodies(network.Day, network.Clock(c.Key.Date)),
		}
		return nil
	})
	return list, err
}

func (s *Service) getStatuses(c *api.Call) (any, error) { return s.statuses(c) }

func (s *Service) getReport(c *api.Call) (any, error) {
	list, err := s.statuses(c)
	return turnaround.Of(c.Key.Network, c.Key.Date, list.Requests), err
}

func (s *Service) getDay(c *api.Call) (any, error) {
	d, _, err := api.FindDay(c.Context(), s.store, c.Key)
	return d, err
}
