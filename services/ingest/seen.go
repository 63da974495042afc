package ingest

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

type seenBody struct {
	Version uint64 `json:"version" doc:"The version of the tour that the driver has seen."`
}

type seenEntry struct {
	Driver      string     `json:"driver"`
	Version     uint64     `json:"version" doc:"That of the driver's newest tour."`
	SeenVersion uint64     `json:"seen_version" doc:"The newest that they have seen, or 0."`
	SeenAt      *time.Time `json:"seen_at" doc:"When the server heard of that, or null."`
}

type seenList struct {
	Drivers []seenEntry `json:"drivers"`
}

func (s *Service) seenRoutes() []api.Route {
	return []api.Route{
		{
			Method:    http.MethodPost,
			Path:      api.DayPath + "/drivers/{id}/seen",
			Name:      "mark-seen",
			Summary:   "Record that a driver has seen a tour",
			ForDriver: true,
			Request:   seenBody{},
			Response:  seenEntry{},
			Handle:    s.postSeen,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/seen",
			Name:     "list-seen",
			Summary:  "List which tours the drivers have seen",
			Response: seenList{},
			Handle:   s.getSeen,
		},
	}
}

func newSeenEntry(tour *store.Tour, seen store.Seen) seenEntry {
	entry := seenEntry{Driver: tour.Driver, Version: tour.Version, SeenVersion: seen.Version}
	if seen.Version > 0 {
		entry.SeenAt = &seen.At
	}
	return entry
}

func (s *Service) postSeen(c *api.Call) (any, error) {
	var body seenBody
	if list := readObject(
		c.Body,
		`{"version": 3}`,
		key{"version", &body.Version, "a whole number"},
	); list.faults != nil {
		return nil, list.faults
	}
	tour, err := s.store.Tour(c.Context(), c.Key, c.ID)
	if errors.Is(err, store.ErrNotFound) {
		return nil, api.Refuse(http.StatusNotFound, "driver %q has not been sent a tour for %s", c.ID, c.Key.Date)
	}
	if err != nil {
		return nil, err
	}
	if body.Version < 1 || body.Version > tour.Version {
		return nil, day.Faults{
			{Place: "version", Message: fmt.Sprintf("is required, from 1 to the tour's version, %d", tour.Version)},
		}
	}
	seen, err := s.store.PutSeen(c.Context(), c.Key, c.ID, body.Version, s.now())
	return newSeenEntry(tour, seen), err
}

func (s *Service) getSeen(c *api.Call) (any, error) {
	const readsAtOnce = 16
	if _, err := api.FindNetwork(c.Context(), s.store, c.Key.Network); err != nil {
		return nil, err
	}
	drivers, err := s.store.DriversWithTours(c.Context(), c.Key)
	if err != nil {
		return nil, err
	}
	list := seenList{Drivers: make([]seenEntry, len(drivers))}
	group, ctx := errgroup.WithContext(c.Context())
	group.SetLimit(readsAtOnce)
	for i, driver := range drivers {
		group.Go(func() error {
			seen, err := s.store.Seen(ctx, c.Key, driver) // first, so that it is never ahead of the tour
			if err != nil {
				return err
			}
			tour, err := s.store.Tour(ctx, c.Key, driver)
			if err == nil {
				list.Drivers[i] = newSeenEntry(tour, seen)
			}
			return err
		})
	}
	return list, group.Wait()
}
