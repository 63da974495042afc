package ingest

import (
	"errors"
	"net/http"
	"reflect"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

// dutyBody changes a driver's work for one day.
type dutyBody struct {
	Off             bool       `json:"off,omitempty" doc:"They take no more work, and bring in what is aboard."`
	Name            string     `json:"name,omitempty"`
	Available       []day.Time `json:"available,omitempty"`
	MaxShiftMinutes *float64   `json:"max_shift_minutes,omitempty"`
}

// parseDuty checks the form of a driver's duty. The error is a [day.Faults].
func parseDuty(driver string, data []byte) (ledger.Duty, error) {
	const hours = `a start and an end, such as ["07:00", "19:00"]`
	var body dutyBody
	err := api.ReadObject(data, `{"off": true}`,
		api.Field{Name: "off", Into: &body.Off, Expected: "true or false"},
		api.Field{Name: "name", Into: &body.Name, Expected: "a string"},
		api.Field{Name: "available", Into: &body.Available, Expected: hours},
		api.Field{Name: "max_shift_minutes", Into: &body.MaxShiftMinutes, Expected: "a number"},
	)
	if err != nil {
		return ledger.Duty{}, err
	}
	duty := ledger.Duty{
		Off:    body.Off,
		Driver: day.Driver{ID: driver, Name: body.Name, MaxShiftMinutes: body.MaxShiftMinutes},
	}
	if body.Available != nil {
		if len(body.Available) != 2 {
			return ledger.Duty{}, api.Fault("available", "expected %s", hours)
		}
		duty.Available = day.Hours(body.Available[0], body.Available[1])
	}
	return duty, nil
}

// validateDriver checks a driver as a day file's would be checked. It puts a day around them, and so
// keeps only the faults of the driver's own fields, placed as they are in the body.
func validateDriver(driver day.Driver, date, timezone string) error {
	alone := day.Day{Date: date, Timezone: timezone, Drivers: []day.Driver{driver}}
	all, _ := errors.AsType[day.Faults](alone.Validate())
	var own api.FaultList
	for _, fault := range all {
		if _, field, ok := fault.Path().Item("drivers"); ok && field.Field() != "" {
			own.Add(field.String(), "%s", fault.Message)
		}
	}
	return own.Err()
}

func (s *Service) putDuty(c *api.Call) (any, error) {
	duty, err := parseDuty(c.ID, c.Body)
	if err != nil {
		return nil, err
	}
	ctx := c.Context()
	revision, err := s.change(ctx, c.Key, func(log *ledger.Day, network *ledger.Network) (*ledger.Entry, error) {
		old, changed := log.Duty(c.ID)
		if duty.Off && !changed && !network.HasDriver(c.ID) {
			return nil, api.Refuse(http.StatusNotFound, "network %q has no driver %q", c.Key.Network, c.ID)
		}
		if changed && reflect.DeepEqual(old, duty) {
			return nil, nil
		}
		if err := validateDriver(duty.Driver, c.Key.Date, network.Day.Timezone); err != nil {
			return nil, err
		}
		return &ledger.Entry{Kind: ledger.KindDuty, Duty: &duty}, nil
	})
	return api.Receipt{Revision: revision}, err
}

func (s *Service) deleteDuty(c *api.Call) (any, error) {
	revision, err := s.change(c.Context(), c.Key, func(log *ledger.Day, _ *ledger.Network) (*ledger.Entry, error) {
		if _, changed := log.Duty(c.ID); !changed {
			return nil, nil
		}
		usual := ledger.Duty{Driver: day.Driver{ID: c.ID}, Usual: true}
		return &ledger.Entry{Kind: ledger.KindDuty, Duty: &usual}, nil
	})
	return api.Receipt{Revision: revision}, err
}
