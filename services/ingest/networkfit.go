package ingest

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

// checkDaysFit returns a 409 if a request of today or a later day would not fit the edited network, and
// a fault if one of those days would use too many sites.
func (s *Service) checkDaysFit(ctx context.Context, id string, edited *day.Day) error {
	// The standing orders alone may be too many.
	if err := intake.CheckSitesInUse(&ledger.Day{}, edited, nil); err != nil {
		return err
	}
	dates, err := s.days.Dates(ctx, id)
	if err != nil {
		return err
	}
	now := s.now()
	today := calendar.Today(edited, now)
	for _, date := range dates {
		if date < today {
			continue
		}
		err := s.days.ReadDay(ctx, ledger.Key{Network: id, Date: date}, func(log *ledger.Day) error {
			moment := calendar.Moment{Log: log, Network: edited, Date: date, Now: now}
			if faults, ok := errors.AsType[day.Faults](intake.CheckFit(moment)); ok {
				return refuseMisfits(date, intake.RequestsToFit(moment), faults)
			}
			return intake.CheckSitesInUse(log, edited, nil)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// refuseMisfits names each request that does not fit by its id, as its index means nothing to the caller.
func refuseMisfits(date string, requests []day.Request, faults day.Faults) *api.Problem {
	for i, fault := range faults {
		index, field, ok := fault.Path().Item("requests")
		if ok && field.Field() != "" && index < len(requests) {
			faults[i].Place = fmt.Sprintf("days[%s].requests[%q].%s", date, requests[index].ID, field)
		}
	}
	problem := api.Refuse(http.StatusConflict,
		"stored requests of %s do not fit this network; cancel or amend them first: %s", date, faults[:1].Error())
	problem.Errors = faults
	return problem
}
