package ingest

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// errRaced means that a network was stored again while a write was prepared.
var errRaced = errors.New("edited meanwhile")

// errDryRun stops the write of a dry run that has passed every check.
var errDryRun = errors.New("dry run")

// networkReceipt answers a network that is now stored.
type networkReceipt struct {
	api.Receipt
	Travel   *travelState `json:"travel,omitempty" doc:"Present where OSRM is configured."`
	Warnings []day.Fault  `json:"warnings,omitempty" doc:"What was stored, but has no effect."`
}

func (s *Service) putNetwork(c *api.Call) (any, error) {
	network, err := day.ParseNetwork(c.Body)
	if err != nil {
		return nil, err
	}
	revision, err := s.editNetwork(c.Context(), c.Key.Network, checkAndStore, func(*day.Day) (*day.Day, error) {
		return network, s.checkIfRevision(c)
	})
	if err != nil {
		return nil, err
	}
	receipt := networkReceipt{Receipt: api.Receipt{Revision: revision}, Warnings: network.Warnings()}
	if s.roads.atlas != nil {
		stored, err := s.networks.NetworkAt(c.Context(), c.Key.Network, revision)
		if err != nil {
			return nil, err
		}
		receipt.Travel = s.travelOf(c.Key.Network, stored)
	}
	return receipt, nil
}

// checkIfRevision refuses a call whose if_revision is not the newest, where 0 stands for no network.
// Checking within an edit is enough, since a later write makes the edit run again.
func (s *Service) checkIfRevision(c *api.Call) error {
	if !c.Query().Has("if_revision") {
		return nil
	}
	text := c.Query().Get("if_revision")
	wanted, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return api.Fault("if_revision", "%.60q is not a revision", text)
	}
	newest, err := s.newestOrEmpty(c.Context(), c.Key.Network)
	if err != nil {
		return err
	}
	if newest.Revision != wanted {
		return api.Refuse(http.StatusPreconditionFailed, "network %q is at revision %d, not %d; read it again",
			c.Key.Network, newest.Revision, wanted)
	}
	return nil
}

// newestOrEmpty returns a network's newest revision, or an empty one at revision 0 if there is none.
func (s *Service) newestOrEmpty(ctx context.Context, id string) (*ledger.Network, error) {
	network, err := s.networks.Network(ctx, id)
	if errors.Is(err, broker.ErrNotFound) {
		return &ledger.Network{}, nil
	}
	return network, err
}

// networkEdit returns the network to store in place of old, which it must not change. Old is nil for a
// new network, and never has road times: those are fetched for the result.
type networkEdit func(old *day.Day) (*day.Day, error)

// editNetwork stores what edit makes of the newest network, and returns the revision. If another write
// comes between, edit is called again.
func (s *Service) editNetwork(ctx context.Context, id string, mode writeMode, edit networkEdit) (uint64, error) {
	began := time.Now()
	for {
		old, err := s.newestOrEmpty(ctx, id)
		if err != nil {
			return 0, err
		}
		network, err := edit(old.Given)
		if err != nil {
			return 0, err
		}
		if err := network.ValidateNetwork(); err != nil {
			return 0, err
		}
		if network.Drivers == nil {
			network.Drivers = []day.Driver{}
		}
		var times *ledger.Roads
		if mode == checkAndStore {
			times = s.roads.forEdit(ctx, id, old, network, began)
		}
		allow := func() error { return s.allowEdit(ctx, id, old.Revision, network, mode) }
		revision, err := s.networks.PutNetworkWithRoads(ctx, id, network, times, allow)
		if errors.Is(err, errRaced) {
			continue
		}
		if errors.Is(err, errDryRun) {
			return old.Revision, nil
		}
		if times == nil || times.Missing > 0 {
			s.roads.wakeUp()
		}
		return revision, err
	}
}

// allowEdit is the last check before an edit of the given revision is stored.
func (s *Service) allowEdit(ctx context.Context, id string, revision uint64, edited *day.Day, mode writeMode) error {
	newest, err := s.newestOrEmpty(ctx, id)
	if err != nil {
		return err
	}
	if newest.Revision != revision {
		return errRaced
	}
	if err := s.checkDaysFit(ctx, id, edited); err != nil {
		return err
	}
	if mode == checkOnly {
		return errDryRun
	}
	return nil
}
