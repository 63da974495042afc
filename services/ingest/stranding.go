package ingest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// refuseStranding returns a 409 if a request of today or a later day would not
// fit the edited network, and a fault if one of those days would use too many sites.
func (s *Service) refuseStranding(ctx context.Context, id string, edited *store.Network) error {
	if err := checkSitesInUse(edited.Day, &ledger.Day{}, nil); err != nil {
		return err
	}
	dates, err := s.store.Dates(ctx, id)
	if err != nil {
		return err
	}
	today := s.today(edited)
	for _, date := range dates {
		if date < today {
			continue
		}
		key := store.Key{Network: id, Date: date}
		err := s.store.ReadDay(ctx, key, func(d *ledger.Day) error {
			if faults, ok := errors.AsType[day.Faults](s.misfit(d, key, edited)); ok {
				return stranded(date, d.Binding(s.ahead(d, key, edited)), faults)
			}
			return checkSitesInUse(edited.Day, d, nil)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// stranded names each request by its id, as its index means nothing to the caller.
func stranded(date string, requests []day.Request, faults day.Faults) *api.Problem {
	for i, fault := range faults {
		var index int
		var field string
		if _, err := fmt.Sscanf(fault.Place, "requests[%d]%s", &index, &field); err == nil && index < len(requests) {
			faults[i].Place = fmt.Sprintf("days[%s].requests[%q]%s", date, requests[index].ID, field)
		}
	}
	problem := api.Refuse(http.StatusConflict,
		"stored requests of %s do not fit this network; cancel or amend them first: %s", date, faults[:1].Error())
	problem.Errors = faults
	return problem
}

// today is the date in a network's zone.
func (s *Service) today(network *store.Network) string {
	zone, err := time.LoadLocation(network.Day.Timezone)
	if err != nil { // it was valid when it was stored
		zone = time.UTC
	}
	return s.now().In(zone).Format(time.DateOnly)
}
