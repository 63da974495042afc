package ingest

import (
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// askWhatIf plans in this process, since nothing of it may reach the log.
func (s *Service) askWhatIf(c *api.Call) (any, error) {
	ctx := c.Context()
	batch, err := day.ParseRequests(c.Body)
	if err != nil {
		return nil, err
	}
	newest, err := api.FindNetwork(ctx, s.store, c.Key.Network)
	if err != nil {
		return nil, err
	}
	var shot *store.Snapshot
	err = s.store.ReadDay(ctx, c.Key, func(d *ledger.Day) error {
		network, err := s.networkFor(ctx, d, c.Key, newest)
		if err != nil {
			return err
		}
		if _, _, err := admit(d, network, c.Key, batch); err != nil {
			return err
		}
		shot = store.SnapshotOn(network, c.Key, d, s.wallClock(d, network, c.Key, s.now()))
		return nil
	})
	if err != nil {
		return nil, err
	}
	select {
	case s.whatIfs <- struct{}{}:
		defer func() { <-s.whatIfs }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	return replan.WhatIf(ctx, shot, batch)
}
