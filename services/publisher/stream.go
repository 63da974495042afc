package publisher

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// streamTour sends the stored tour whenever it is newer than the last one sent.
// It queues nothing, so a slow reader skips versions and costs no memory.
func (s *Service) streamTour(c *api.Call) (any, error) {
	ctx := c.Context()
	if err := s.lookup.FindDriver(ctx, c.Key, c.ID); err != nil {
		return nil, err
	}
	// The watch begins before the first read, or a tour published between the two would be missed.
	changed, stop, err := s.tours.WatchTour(c.Key, c.ID)
	if err != nil {
		return nil, err
	}
	defer stop()
	gaps, err := s.tourGaps(ctx)
	if err != nil {
		return nil, err
	}
	stream, err := c.Stream()
	if err != nil {
		return nil, err
	}
	feed := tourFeed{service: s, key: c.Key, driver: c.ID, stream: stream, gaps: gaps}
	return nil, feed.run(ctx, changed)
}

// tourGaps returns a value that changes whenever this process may have missed the news of a tour.
func (s *Service) tourGaps(ctx context.Context) (uint64, error) {
	return s.tours.TourGaps(ctx, s.heartbeat/10)
}

// tourFeed is one open stream of a driver's tours.
type tourFeed struct {
	service *Service
	key     ledger.Key
	driver  string
	stream  *api.Stream

	sentVersion uint64
	// gaps is what [Service.tourGaps] last returned.
	gaps uint64
}

// run also returns if the store fails, so that a stream never looks fresh when it is not.
func (f *tourFeed) run(ctx context.Context, changed <-chan struct{}) error {
	heartbeat := time.NewTicker(f.service.heartbeat)
	defer heartbeat.Stop()
	err := f.sendIfNewer(ctx)
	for err == nil {
		select {
		case <-changed:
			err = f.sendIfNewer(ctx)
		case <-heartbeat.C:
			err = f.sendHeartbeat(ctx)
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return err
}

func (f *tourFeed) sendIfNewer(ctx context.Context) error {
	tour, version, err := f.service.tours.TourJSON(ctx, f.key, f.driver)
	if errors.Is(err, broker.ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	if version <= f.sentVersion {
		return nil
	}
	f.sentVersion = version
	return f.stream.Send(version, tour)
}

// sendHeartbeat first reads the tour again if the news of it may have been missed.
func (f *tourFeed) sendHeartbeat(ctx context.Context) error {
	gaps, err := f.service.tourGaps(ctx)
	if err != nil {
		return err
	}
	if gaps != f.gaps {
		f.gaps = gaps
		if err := f.sendIfNewer(ctx); err != nil {
			return err
		}
	}
	return f.stream.Heartbeat()
}
