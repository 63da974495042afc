package ingest

import (
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

// pastDays is how many days before today are searched for a Task's id, counting
// only those that have a log. It keeps a new id from folding all of history.
const pastDays = 14

// holding is a request as one day holds it.
type holding struct {
	date                 string
	request              day.Request
	cancelled, collected bool
	// cancelledAt is zero unless it is cancelled.
	cancelledAt time.Time
}

// holdings returns what one day holds of these ids.
func (s *Service) holdings(ctx context.Context, key store.Key, ids []string) (map[string]holding, error) {
	held := map[string]holding{}
	return held, s.read(ctx, key, func(d *ledger.Day, network *store.Network) error {
		clock := network.Clock(key.Date)
		for _, id := range ids {
			custody, known := d.Custody(network.Day, clock, id)
			if !known {
				continue
			}
			h := holding{date: key.Date, request: custody.Request}
			h.collected = slices.Contains(
				[]ledger.Status{ledger.StatusPickedUp, ledger.StatusStranded, ledger.StatusDelivered},
				custody.Status,
			)
			_, h.cancelled = d.Lookup(id)
			for _, step := range custody.Trail {
				if h.cancelled && step.Step == string(ledger.StatusCancelled) {
					h.cancelledAt = step.At
				}
			}
			held[id] = h
		}
		return nil
	})
}

// searchDays finds ids on the recent and coming days. Each id's holdings are in
// the order in which a read prefers them: those that stand, from today onwards
// and then backwards; then the cancelled ones, the last cancelled first.
func (s *Service) searchDays(
	ctx context.Context,
	id string,
	network *store.Network,
	ids []string,
) (map[string][]holding, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	dates, err := s.store.Dates(ctx, id)
	if err != nil {
		return nil, err
	}
	today, _ := slices.BinarySearch(dates, s.today(network))
	past := dates[max(0, today-pastDays):today]
	slices.Reverse(past)
	found := map[string][]holding{}
	for _, date := range slices.Concat(dates[today:], past) {
		held, err := s.holdings(ctx, store.Key{Network: id, Date: date}, ids)
		if err != nil {
			return nil, err
		}
		for request, h := range held {
			found[request] = append(found[request], h)
		}
	}
	for _, list := range found {
		slices.SortStableFunc(list, func(a, b holding) int {
			if a.cancelled && b.cancelled {
				return b.cancelledAt.Compare(a.cancelledAt)
			}
			return a.cancelledAt.Compare(b.cancelledAt) // the zero time is the earliest
		})
	}
	return found, nil
}
