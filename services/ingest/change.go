package ingest

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
)

// decision returns the entry to append to a day, or nil for none. It is called again if another
// write gets to the log first.
type decision func(log *ledger.Day, network *ledger.Network) (*ledger.Entry, error)

// change is the one way that ingest edits a day, and returns its revision. An
// entry moves the day to the newest network if the day's requests fit that, so
// a day is always valid under the network that it names.
func (s *Service) change(ctx context.Context, key ledger.Key, decide decision) (uint64, error) {
	newest, err := s.lookup.FindNetwork(ctx, key.Network)
	if err != nil {
		return 0, err
	}
	return s.days.UpdateDay(ctx, key, func(log *ledger.Day) (*ledger.Entry, error) {
		network, err := s.lookup.NetworkForChange(ctx, key, log, newest, s.now())
		if err != nil {
			return nil, err
		}
		entry, err := decide(log, network)
		if entry == nil || err != nil {
			return nil, err
		}
		moment := momentOf(log, network, key, s.now())
		entry.At = moment.Now.UTC()
		entry.NetworkRevision = network.Revision
		entry.Live = moment.IsLive()
		if entry.By == "" {
			entry.By = token.HolderOf(ctx).String()
		}
		if moment.TakesStandingOrders(entry) {
			entry.Standing = log.StandingChange(network.Day, key.Date)
		}
		return entry, nil
	})
}

func (s *Service) askForPlan(c *api.Call) (any, error) {
	s.queue.WaitForSolvers(c.Context())
	revision, err := s.change(c.Context(), c.Key, func(*ledger.Day, *ledger.Network) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindPlan}, nil
	})
	return api.Receipt{Revision: revision}, err
}

func momentOf(log *ledger.Day, network *ledger.Network, key ledger.Key, now time.Time) calendar.Moment {
	return calendar.Moment{Log: log, Network: network.Day, Date: key.Date, Now: now}
}

// writeMode says whether a write is made, or is a dry run.
type writeMode int

const (
	checkAndStore writeMode = iota
	// checkOnly stores nothing, and answers or refuses as the real write would.
	checkOnly
)
