package ingest

import (
	"context"

	"github.com/labroute/labroute/services/internal/api"
	"github.com/labroute/labroute/services/internal/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

// decision returns the entry to append to a day, or nil for none. It may be
// asked more than once.
type decision func(d *ledger.Day, network *store.Network) (*ledger.Entry, error)

// change is the one way that a day is written, and returns its revision. An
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
		if entry != nil {
			entry.At, entry.NetworkRevision = s.now().UTC(), network.Revision
		}
		return entry, err
	})
}

// networkFor returns the network that a day's next entry stands under. The
// day's own may be newer than the one that was read before its turn came.
func (s *Service) networkFor(ctx context.Context, d *ledger.Day, key store.Key, newest *store.Network) (*store.Network, error) {
	if d.NetworkRevision == newest.Revision || d.NetworkRevision < newest.Revision && misfit(d, key, newest) == nil {
		return newest, nil
	}
	return s.store.NetworkAt(ctx, key.Network, d.NetworkRevision)
}

// misfit returns the faults that a day's requests would have under network.
func misfit(d *ledger.Day, key store.Key, network *store.Network) error {
	if d.Len() == 0 {
		return nil
	}
	return network.On(key.Date, d.Requests()).Validate()
}

func (s *Service) askForPlan(c *api.Call) (any, error) {
	revision, err := s.change(c.Context(), c.Key, func(*ledger.Day, *store.Network) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindPlan}, nil
	})
	return api.Receipt{Revision: revision}, err
}
