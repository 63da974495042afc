package publisher

import (
	"errors"
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// splitPatience is how long a read of a tour waits for it to catch up with the plan.
const splitPatience = 2 * time.Second

// getTour waits a moment for a plan that is still being split, so that a caller
// who has read a plan does not then read an older tour.
func (s *Service) getTour(c *api.Call) (any, error) {
	ctx := c.Context()
	if err := s.lookup.FindDriver(ctx, c.Key, c.ID); err != nil {
		return nil, err
	}
	changed, stop, err := s.tours.WatchTour(c.Key, c.ID)
	if err != nil {
		return nil, err
	}
	defer stop()
	giveUp := time.After(splitPatience)
	lastTry := false
	for {
		plan, err := s.lookup.FindPlan(ctx, c.Key)
		if err != nil {
			return nil, err
		}
		tour, err := s.tours.Tour(ctx, c.Key, c.ID)
		switch {
		case errors.Is(err, broker.ErrNotFound):
			if lastTry {
				return nil, api.Refuse(http.StatusNotFound,
					"driver %q has not been sent a tour for %s yet", c.ID, c.Key.Date)
			}
		case err != nil:
			return nil, err
		case lastTry || tour.PlanVersion >= plan.Version || tour.Drives(tripsOf(plan, c.ID)):
			return tour, nil
		}
		select {
		case <-changed:
		case <-giveUp:
			lastTry = true
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func tripsOf(plan *published.Plan, driver string) []day.Trip {
	for _, tour := range plan.Tours {
		if tour.Driver == driver {
			return tour.Trips
		}
	}
	return nil
}
