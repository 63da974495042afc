package ingest

import (
	"net/http"
	"reflect"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// dutyBody changes a driver's work for one day.
type dutyBody struct {
	Off             bool       `json:"off,omitempty" doc:"They take no more work, and bring in what is aboard."`
	Name            string     `json:"name,omitempty"`
	Available       []day.Time `json:"available,omitempty"`
	MaxShiftMinutes *float64   `json:"max_shift_minutes,omitempty"`
}

type staffList struct {
	Drivers []ledger.Duty `json:"drivers"`
}

func (s *Service) getStaff(c *api.Call) (any, error) {
	var list staffList
	err := s.read(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) error {
		list.Drivers = d.Staff(network.Day, c.Key.Date)
		return nil
	})
	return list, err
}

func (s *Service) putDuty(c *api.Call) (any, error) {
	const hours = `a start and an end, such as ["07:00", "19:00"]`
	var body dutyBody
	list := readObject(c.Body, `{"off": true}`,
		key{"off", &body.Off, "true or false"}, key{"name", &body.Name, "a string"},
		key{"available", &body.Available, hours}, key{"max_shift_minutes", &body.MaxShiftMinutes, "a number"})
	duty := ledger.Duty{
		Off:    body.Off,
		Driver: day.Driver{ID: c.ID, Name: body.Name, MaxShiftMinutes: body.MaxShiftMinutes},
	}
	if len(body.Available) == 2 {
		duty.Available = day.Hours(body.Available[0], body.Available[1])
	} else if body.Available != nil && list.faults == nil {
		list.add("available", "expected %s", hours)
	}
	if err := list.err(); err != nil {
		return nil, err
	}
	revision, err := s.change(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
		old, changed := d.Duty(c.ID)
		if duty.Off && !changed && !network.HasDriver(c.ID) {
			return nil, api.Refuse(http.StatusNotFound, "network %q has no driver %q", c.Key.Network, c.ID)
		}
		if changed && reflect.DeepEqual(old, duty) {
			return nil, nil
		}
		alone := day.Day{Date: c.Key.Date, Timezone: network.Day.Timezone, Drivers: []day.Driver{duty.Driver}}
		return &ledger.Entry{Kind: ledger.KindDuty, Duty: &duty}, faultsWithin(alone.Validate(), "drivers[0].")
	})
	return api.Receipt{Revision: revision}, err
}

func (s *Service) deleteDuty(c *api.Call) (any, error) {
	revision, err := s.change(c.Context(), c.Key, func(d *ledger.Day, _ *store.Network) (*ledger.Entry, error) {
		if _, changed := d.Duty(c.ID); !changed {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindDuty, Duty: &ledger.Duty{Driver: day.Driver{ID: c.ID}, Usual: true}}, nil
	})
	return api.Receipt{Revision: revision}, err
}
