package ingest

import (
	"net/http"
	"slices"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

type pinBody struct {
	Driver string `json:"driver"`
}

func (s *Service) putPin(c *api.Call) (any, error) {
	var body pinBody
	list := readObject(c.Body, `{"driver": "d1"}`, key{"driver", &body.Driver, "a driver's id"})
	if body.Driver == "" && list.faults == nil {
		list.add("driver", "is required")
	}
	if err := list.err(); err != nil {
		return nil, err
	}
	return s.pin(c, body.Driver)
}

func (s *Service) deletePin(c *api.Call) (any, error) { return s.pin(c, "") }

func (s *Service) pin(c *api.Call, driver string) (any, error) {
	revision, err := s.change(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
		if known, cancelled := d.Lookup(c.ID); !known || cancelled {
			return nil, noRequest(c)
		}
		if d.Pinned(c.ID) == driver {
			return nil, nil
		}
		entry := &ledger.Entry{Kind: ledger.KindPin, Pin: &ledger.Pin{Request: c.ID, Driver: driver}}
		if driver == "" {
			return entry, nil
		}
		if !slices.ContainsFunc(
			d.Staff(network.Day, c.Key.Date),
			func(duty ledger.Duty) bool { return duty.ID == driver && !duty.Off },
		) {
			return nil, api.Refuse(http.StatusConflict, "no driver %.60q is on duty on %s", driver, c.Key.Date)
		}
		switch holder, collected := d.Holder(c.ID); {
		case holder == "" || holder == driver:
			return entry, nil
		case collected:
			return nil, api.Refuse(http.StatusConflict, "driver %q has collected request %q", holder, c.ID)
		default:
			return nil, api.Refuse(http.StatusConflict, "driver %q is already heading for request %q", holder, c.ID)
		}
	})
	return api.Receipt{Revision: revision}, err
}
