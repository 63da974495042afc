package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// errRaced means that a network was stored again while a write was prepared.
var errRaced = errors.New("edited meanwhile")

// networkReceipt answers a network that is now stored.
type networkReceipt struct {
	api.Receipt
	Travel   *travelState `json:"travel,omitempty" doc:"Present where OSRM is configured."`
	Warnings []day.Fault  `json:"warnings,omitempty" doc:"What was stored, but has no effect."`
}

func (s *Service) getNetwork(c *api.Call) (any, error) {
	network, err := api.FindNetwork(c.Context(), s.store, c.Key.Network)
	if err != nil {
		return nil, err
	}
	return network.Given, nil
}

func (s *Service) putNetwork(c *api.Call) (any, error) {
	network, err := day.ParseNetwork(c.Body)
	if err != nil {
		return nil, err
	}
	revision, err := s.editNetwork(
		c.Context(),
		c.Key.Network,
		false,
		func(*day.Day) (*day.Day, error) { return network, s.refuseStale(c) },
	)
	if err != nil {
		return nil, err
	}
	receipt := networkReceipt{Receipt: api.Receipt{Revision: revision}, Warnings: network.Warnings()}
	if s.roads.atlas != nil {
		stored, err := s.store.NetworkAt(c.Context(), c.Key.Network, revision)
		if err != nil {
			return nil, err
		}
		receipt.Travel = s.travelOf(c.Key.Network, stored)
	}
	return receipt, nil
}

// refuseStale holds a call to its if_revision, where 0 stands for no network.
// Within an edit that is enough: a later write makes the edit run again.
func (s *Service) refuseStale(c *api.Call) error {
	if !c.Query().Has("if_revision") {
		return nil
	}
	text := c.Query().Get("if_revision")
	wanted, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return day.Faults{{Place: "if_revision", Message: fmt.Sprintf("%.60q is not a revision", text)}}
	}
	newest, err := s.store.Network(c.Context(), c.Key.Network)
	if errors.Is(err, store.ErrNotFound) {
		newest, err = &store.Network{}, nil
	}
	if err == nil && newest.Revision != wanted {
		return api.Refuse(http.StatusPreconditionFailed, "network %q is at revision %d, not %d; read it again",
			c.Key.Network, newest.Revision, wanted)
	}
	return err
}

// editNetwork stores the network that edit makes of the newest, which is nil if
// there is none and must not be changed. Edit may be asked more than once. A dry
// run stores nothing, and is refused as a real one would be.
//
// Edit sees no road times. They are fetched for what it returns.
func (s *Service) editNetwork(
	ctx context.Context,
	id string,
	dryRun bool,
	edit func(old *day.Day) (*day.Day, error),
) (uint64, error) {
	errDryRun := errors.New("dry run")
	began := time.Now()
	newest := func() (*store.Network, error) {
		network, err := s.store.Network(ctx, id)
		if errors.Is(err, store.ErrNotFound) {
			return &store.Network{}, nil
		}
		return network, err
	}
	for {
		old, err := newest()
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
		var times *store.Roads
		if !dryRun {
			times = s.roads.forEdit(ctx, id, old, network, began)
		}
		revision, err := s.store.PutNetworkWithRoads(ctx, id, network, times, func() error {
			if now, err := newest(); err != nil || now.Revision != old.Revision {
				return cmp.Or(err, errRaced)
			}
			if err := s.refuseStranding(ctx, id, &store.Network{Day: network, Given: network}); err != nil || !dryRun {
				return err
			}
			return errDryRun
		})
		switch {
		case errors.Is(err, errDryRun):
			return old.Revision, nil
		case !errors.Is(err, errRaced):
			if times == nil || times.Missing > 0 {
				s.roads.nudge()
			}
			return revision, err
		}
	}
}
