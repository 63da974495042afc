package ingest

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
)

// decision returns the entry to append to a day, or nil for none. It may be
// asked more than once.
type decision func(d *ledger.Day, network *store.Network) (*ledger.Entry, error)

// change is the one way that ingest edits a day, and returns its revision. An
// entry moves the day to the newest network if the day's requests fit that, so
// a day is always valid under the network that it names.
func (s *Service) change(ctx context.Context, key store.Key, decide decision) (uint64, error) {
	newest, err := api.FindNetwork(ctx, s.store, key.Network)
	if err != nil {
		return 0, err
	}
	return s.store.UpdateDay(ctx, key, func(d *ledger.Day) (*ledger.Entry, error) {
		network, err := s.networkFor(ctx, d, key, newest)
		if err != nil {
			return nil, err
		}
		entry, err := decide(d, network)
		if entry == nil || err != nil {
			return nil, err
		}
		now := s.now()
		entry.At, entry.NetworkRevision, entry.Live = now.UTC(), network.Revision, !s.wallClock(d, network, key, now).
			IsZero()
		if entry.By == "" {
			entry.By = token.HolderOf(ctx).String()
		}
		// Standing orders enter a day with its first plan, and follow edits until it begins.
		if first := entry.Kind == ledger.KindPlan &&
			!d.Planned; first ||
			d.Planned && s.ahead(d, key, network) && network.Revision != d.NetworkRevision {
			entry.Standing = d.Standing(network.Day, key.Date)
		}
		return entry, nil
	})
}

// ahead reports whether a day is still to come.
func (s *Service) ahead(d *ledger.Day, key store.Key, network *store.Network) bool {
	return key.Date > s.today(network) && d.LastEvent == 0
}

// wallClock returns now if that falls within the day, and else the zero time.
func (s *Service) wallClock(d *ledger.Day, network *store.Network, key store.Key, now time.Time) time.Time {
	if !d.Holds(network.Day, network.Clock(key.Date), key.Date, now) {
		return time.Time{}
	}
	return now
}

// networkFor returns the network that a day's next entry stands under. The
// day's own may be newer than the one that was read before its turn came.
func (s *Service) networkFor(
	ctx context.Context,
	d *ledger.Day,
	key store.Key,
	newest *store.Network,
) (*store.Network, error) {
	if d.NetworkRevision == newest.Revision || d.NetworkRevision < newest.Revision && s.misfit(d, key, newest) == nil {
		return newest, nil
	}
	return s.store.NetworkAt(ctx, key.Network, d.NetworkRevision)
}

// misfit returns the faults that a day's binding requests would have under network.
func (s *Service) misfit(d *ledger.Day, key store.Key, network *store.Network) error {
	if d.Len() == 0 {
		return nil
	}
	return network.On(key.Date, d.Binding(s.ahead(d, key, network))).Validate()
}

func (s *Service) askForPlan(c *api.Call) (any, error) {
	s.store.PaceAsking(c.Context())
	revision, err := s.change(c.Context(), c.Key, func(*ledger.Day, *store.Network) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindPlan}, nil
	})
	return api.Receipt{Revision: revision}, err
}

// read calls view with a day and the network that it stands under.
func (s *Service) read(ctx context.Context, key store.Key, view func(*ledger.Day, *store.Network) error) error {
	return api.ReadDay(ctx, s.store, key, view)
}
