package ingest

import (
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// pastDays is how many days before today are searched for a Task's id, counting
// only those that have a log. It keeps a new id from folding all of history.
const pastDays = 14

// storedRequest is a request as one day holds it.
type storedRequest struct {
	date                 string
	request              day.Request
	cancelled, collected bool
	// cancelledAt is zero unless it is cancelled.
	cancelledAt time.Time
}

// lookUpRequests returns the requests that one day has with these ids, cancelled ones included.
func (s *Service) lookUpRequests(ctx context.Context, key ledger.Key, ids []string) (map[string]storedRequest, error) {
	held := map[string]storedRequest{}
	err := s.lookup.ReadDay(ctx, key, func(log *ledger.Day, network *ledger.Network) error {
		clock := network.Clock(key.Date)
		for _, id := range ids {
			custody, known := log.Custody(network.Day, clock, id)
			if !known {
				continue
			}
			stored := storedRequest{date: key.Date, request: custody.Request}
			switch custody.Status {
			case ledger.StatusPickedUp, ledger.StatusStranded, ledger.StatusDelivered:
				stored.collected = true
			}
			_, stored.cancelled = log.Lookup(id)
			for _, step := range custody.Trail {
				if stored.cancelled && step.Step == string(ledger.StatusCancelled) {
					stored.cancelledAt = step.At
				}
			}
			held[id] = stored
		}
		return nil
	})
	return held, err
}

// searchDays finds ids on the recent and coming days. Each id's requests are in the order in which
// a read prefers them: the active ones, from today onwards and then backwards; then the cancelled
// ones, the last cancelled first.
func (s *Service) searchDays(
	ctx context.Context,
	id string,
	network *ledger.Network,
	ids []string,
) (map[string][]storedRequest, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	dates, err := s.days.Dates(ctx, id)
	if err != nil {
		return nil, err
	}
	today, _ := slices.BinarySearch(dates, calendar.Today(network.Day, s.now()))
	past := dates[max(0, today-pastDays):today]
	slices.Reverse(past)
	found := map[string][]storedRequest{}
	for _, date := range slices.Concat(dates[today:], past) {
		held, err := s.lookUpRequests(ctx, ledger.Key{Network: id, Date: date}, ids)
		if err != nil {
			return nil, err
		}
		for request, stored := range held {
			found[request] = append(found[request], stored)
		}
	}
	for _, list := range found {
		slices.SortStableFunc(list, func(a, b storedRequest) int {
			if a.cancelled && b.cancelled {
				return b.cancelledAt.Compare(a.cancelledAt)
			}
			return a.cancelledAt.Compare(b.cancelledAt) // an active one has the zero time, and so comes first
		})
	}
	return found, nil
}
