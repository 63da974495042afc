package ingest

import (
	"net/http"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

type pinBody struct {
	Driver string `json:"driver"`
}

// nobody is the driver of a request that is not pinned.
const nobody = ""

func (s *Service) putPin(c *api.Call) (any, error) {
	var body pinBody
	driver := api.Field{Name: "driver", Into: &body.Driver, Expected: "a driver's id"}
	if err := api.ReadObject(c.Body, `{"driver": "d1"}`, driver); err != nil {
		return nil, err
	}
	if body.Driver == nobody {
		return nil, api.Fault("driver", "is required")
	}
	return s.pin(c, body.Driver)
}

func (s *Service) deletePin(c *api.Call) (any, error) { return s.pin(c, nobody) }

func (s *Service) pin(c *api.Call, driver string) (any, error) {
	pin := ledger.Pin{Request: c.ID, Driver: driver}
	ctx := c.Context()
	revision, err := s.change(ctx, c.Key, func(log *ledger.Day, network *ledger.Network) (*ledger.Entry, error) {
		if known, cancelled := log.Lookup(pin.Request); !known || cancelled {
			return nil, api.NoRequest(c.Key.Date, pin.Request)
		}
		if log.Pinned(pin.Request) == driver {
			return nil, nil
		}
		if driver != nobody {
			if err := checkPin(log, network.Day, c.Key.Date, pin); err != nil {
				return nil, err
			}
		}
		return &ledger.Entry{Kind: ledger.KindPin, Pin: &pin}, nil
	})
	return api.Receipt{Revision: revision}, err
}

// checkPin refuses a driver who is not on duty, and a request that another driver has already taken on.
func checkPin(log *ledger.Day, network *day.Day, date string, pin ledger.Pin) error {
	onDuty := func(duty ledger.Duty) bool { return duty.ID == pin.Driver && !duty.Off }
	if !slices.ContainsFunc(log.Staff(network, date), onDuty) {
		return api.Refuse(http.StatusConflict, "no driver %.60q is on duty on %s", pin.Driver, date)
	}
	holder, collected := log.Holder(pin.Request)
	switch {
	case holder == nobody || holder == pin.Driver:
		return nil
	case collected:
		return api.Refuse(http.StatusConflict, "driver %q has collected request %q", holder, pin.Request)
	default:
		return api.Refuse(http.StatusConflict, "driver %q is already heading for request %q", holder, pin.Request)
	}
}
