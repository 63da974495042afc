package publisher

import (
	"errors"
	"time"

	"github.com/labroute/labroute/services/internal/http/api"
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
	gaps, err := s.store.TourGaps(ctx, s.heartbeat/10)
	if err != nil {
		return nil, err
	}
	stream, err := c.Stream()
	if err != nil {
		return nil, err
	}
	s.streams.Inc()
	defer s.streams.Dec()

	heartbeat := time.NewTicker(s.heartbeat)
	defer heartbeat.Stop()
	var sent uint64
	sendNewer := func() error {
		tour, version, err := s.store.TourJSON(ctx, c.Key, c.ID)
		if errors.Is(err, store.ErrNotFound) || err == nil && version <= sent {
			return nil
		} else if err != nil {
			return err
		}
		sent = version
		return stream.Send(version, tour)
	}
	beat := func() error {
		before := gaps
		if gaps, err = s.store.TourGaps(ctx, s.heartbeat/10); err == nil && gaps != before {
			err = sendNewer()
		}
		if err != nil {
			return err
		}
		return stream.Heartbeat()
	}
	// If the store fails the stream ends, so that it never looks fresh when it is not.
	for err = sendNewer(); err == nil; {
		select {
		case <-changed:
			err = sendNewer()
		case <-heartbeat.C:
			err = beat()
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return nil, err
}
