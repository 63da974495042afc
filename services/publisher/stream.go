package publisher

import (
	"errors"
	"time"

	"github.com/labroute/labroute/services/internal/api"
	"github.com/labroute/labroute/services/internal/store"
)

// streamTour sends the stored tour whenever it is newer than the last one sent.
// It queues nothing, so a slow reader skips versions and costs no memory.
func (s *Service) streamTour(c *api.Call) (any, error) {
	ctx := c.Context()
	if err := api.FindDriver(ctx, s.store, c.Key, c.ID); err != nil {
		return nil, err
	}
	// Before the first read, or a tour published between the two would be missed.
	changed, stop, err := s.store.WatchTour(c.Key, c.ID)
	if err != nil {
		return nil, err
	}
	defer stop()
	stream, err := c.Stream()
	if err != nil {
		return nil, err
	}
	s.streams.Inc()
	defer s.streams.Dec()

	heartbeat := time.NewTicker(s.heartbeat)
	defer heartbeat.Stop()
	for sent := uint64(0); ; {
		// If the store fails the stream ends, so that it never looks fresh when it is not.
		tour, err := s.store.Tour(ctx, c.Key, c.ID)
		if err == nil && tour.Version > sent {
			sent, err = tour.Version, stream.Send(tour.Version, tour)
		}
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return nil, err
		}
		select {
		case <-changed:
		case <-heartbeat.C:
			if err := stream.Heartbeat(); err != nil {
				return nil, err
			}
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
