// Package whatif shows what some requests would do to a day's plan. Nothing of the question may reach
// the day's log, so the engines run in this process and not in a solver.
package whatif

import (
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// plannedAtOnce is how many questions a process works on at a time. The rest wait.
const plannedAtOnce = 2

type handlers struct {
	store *store.Store
	now   func() time.Time
	// slots holds a value for each question that is being planned.
	slots chan struct{}
}

// Routes returns the one route.
func Routes(s *store.Store, now func() time.Time) []api.Route {
	h := &handlers{store: s, now: now, slots: make(chan struct{}, plannedAtOnce)}
	return []api.Route{
		{
			Method:   http.MethodPost,
			Path:     api.DayPath + "/what-if",
			Name:     "what-if",
			Summary:  "See what requests would do to the plan, and store nothing",
			Request:  api.Batch{},
			Response: replan.Outlook{},
			Handle:   h.postWhatIf,
		},
	}
}

func (h *handlers) postWhatIf(c *api.Call) (any, error) {
	ctx := c.Context()
	batch, err := day.ParseRequests(c.Body)
	if err != nil {
		return nil, err
	}
	newest, err := api.FindNetwork(ctx, h.store, c.Key.Network)
	if err != nil {
		return nil, err
	}
	var snapshot *store.Snapshot
	err = h.store.ReadDay(ctx, c.Key, func(log *ledger.Day) error {
		now := h.now()
		network, err := api.NetworkForChange(ctx, h.store, c.Key, log, newest, now)
		if err != nil {
			return err
		}
		if _, err := intake.Admit(log, network.Day, c.Key.Date, batch); err != nil {
			return err
		}
		moment := calendar.Moment{Log: log, Network: network.Day, Date: c.Key.Date, Now: now}
		snapshot = store.SnapshotOn(network, c.Key, log, moment.WallClock())
		return nil
	})
	if err != nil {
		return nil, err
	}
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	return replan.WhatIf(ctx, snapshot, batch)
}
