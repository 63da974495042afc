package publisher

import (
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// toursAtOnce is how many tours are stored at a time, so that their round trips overlap.
const toursAtOnce = 16

// split brings every tour of a day into line with its newest plan.
//
// It repeats until no newer plan has come meanwhile, because another worker with a newer plan
// may have found a tour unchanged just before this one overwrote it.
func (s *Service) split(ctx context.Context, key ledger.Key) error {
	for {
		plan, err := s.plans.Plan(ctx, key)
		if errors.Is(err, broker.ErrNotFound) {
			return nil // an operator purged it
		}
		if err != nil {
			return err
		}
		if err := s.publishTours(ctx, plan); err != nil {
			return err
		}
		if newest, err := s.plans.PlanVersion(ctx, key); err != nil || newest == plan.Version {
			return err
		}
	}
}

// publishTours gives a tour, empty if need be, to each driver of the plan's
// network and each who had one before.
func (s *Service) publishTours(ctx context.Context, plan *published.Plan) error {
	network, err := s.lookup.Networks.NetworkAt(ctx, plan.Network, plan.NetworkRevision)
	if err != nil {
		return err
	}
	earlier, err := s.tours.DriversWithTours(ctx, plan.Key())
	if err != nil {
		return err
	}
	tripsOf := map[string][]day.Trip{}
	for _, driver := range earlier {
		tripsOf[driver] = nil
	}
	for _, driver := range network.Day.Drivers {
		tripsOf[driver.ID] = nil
	}
	for _, tour := range plan.Tours {
		tripsOf[tour.Driver] = tour.Trips
	}
	var details map[string]*published.TourDetails
	err = s.lookup.Days.ReadDay(ctx, plan.Key(), func(d *ledger.Day) error {
		// A driver whose events have overtaken the plan keeps their tour: a plan that knows of those
		// events is on its way.
		for driver, overtaken := range d.Overtaken(plan.Revision, plan.Tours) {
			if overtaken && d.Revision > plan.Revision {
				delete(tripsOf, driver)
			}
		}
		details = detailsOf(tripsOf, d, network, plan.Date)
		return nil
	})
	if err != nil {
		return err
	}
	var group errgroup.Group // one tour that fails must not stop the rest
	group.SetLimit(toursAtOnce)
	for driver, trips := range tripsOf {
		group.Go(func() error {
			sent, err := s.tours.PutTour(ctx, plan, driver, trips, details[driver])
			if sent {
				s.toursPublished.Inc()
			}
			return err
		})
	}
	return group.Wait()
}
