package publisher

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// splitPatience is how long a read of a tour waits for it to catch up with the plan.
const splitPatience = 2 * time.Second

func (s *Service) getPlan(c *api.Call) (any, error) { return s.plan(c.Context(), c.Key) }

func (s *Service) plan(ctx context.Context, key store.Key) (*store.Plan, error) {
	plan, err := s.store.Plan(ctx, key)
	if !errors.Is(err, store.ErrNotFound) {
		return plan, err
	}
	if _, err := api.FindNetwork(ctx, s.store, key.Network); err != nil {
		return nil, err
	}
	return nil, api.Refuse(http.StatusNotFound, "network %q has no plan for %s yet", key.Network, key.Date)
}

// getTour waits a moment for a plan that is still being split, so that a caller
// who has read a plan does not then read an older tour.
func (s *Service) getTour(c *api.Call) (any, error) {
	ctx := c.Context()
	if err := api.FindDriver(ctx, s.store, c.Key, c.ID); err != nil {
		return nil, err
	}
	changed, stop, err := s.store.WatchTour(c.Key, c.ID)
	if err != nil {
		return nil, err
	}
	defer stop()
	for giveUp, last := time.After(splitPatience), false; ; {
		plan, err := s.plan(ctx, c.Key)
		if err != nil {
			return nil, err
		}
		tour, err := s.store.Tour(ctx, c.Key, c.ID)
		switch {
		case err == nil && (last || tour.PlanVersion >= plan.Version || tour.Drives(tripsOf(plan, c.ID))):
			return tour, nil
		case err != nil && !errors.Is(err, store.ErrNotFound):
			return nil, err
		case last:
			return nil, api.Refuse(http.StatusNotFound, "driver %q has not been sent a tour for %s yet",
				c.ID, c.Key.Date)
		}
		select {
		case <-changed:
		case <-giveUp:
			last = true
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func tripsOf(plan *store.Plan, driver string) []day.Trip {
	for _, tour := range plan.Tours {
		if tour.Driver == driver {
			return tour.Trips
		}
	}
	return nil
}
