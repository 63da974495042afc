// Package seen records which version of their tour each driver has seen, and lists that for dispatchers.
// These marks are kept apart from the day's log, so they never cause a plan.
package seen

import (
	"context"
	"errors"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/seenmarks"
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

// Tours gives the tours that drivers have been sent.
type Tours interface {
	api.TourReader
	DriversWithTours(ctx context.Context, key ledger.Key) ([]string, error)
}

type handlers struct {
	lookup *api.Lookup
	tours  Tours
	marks  *seenmarks.Store
	now    func() time.Time
}

// Routes returns the routes.
func Routes(lookup *api.Lookup, tours Tours, marks *seenmarks.Store, now func() time.Time) []api.Route {
	h := &handlers{lookup: lookup, tours: tours, marks: marks, now: now}
	return []api.Route{
		{
			Method:    http.MethodPost,
			Path:      api.DayPath + "/drivers/{id}/seen",
			Name:      "mark-seen",
			Summary:   "Record that a driver has seen a tour",
			ForDriver: true,
			Request:   seenBody{},
			Response:  seenEntry{},
			Handle:    h.postSeen,
		},
		{
			Method:   http.MethodGet,
			Path:     api.DayPath + "/seen",
			Name:     "list-seen",
			Summary:  "List which tours the drivers have seen",
			Response: seenList{},
			Handle:   h.getSeen,
		},
	}
}

func newSeenEntry(tour *published.Tour, seen seenmarks.Mark) seenEntry {
	entry := seenEntry{Driver: tour.Driver, Version: tour.Version, SeenVersion: seen.Version}
	if seen.Version > 0 {
		entry.SeenAt = &seen.At
	}
	return entry
}

func (h *handlers) postSeen(c *api.Call) (any, error) {
	var body seenBody
	version := api.Field{Name: "version", Into: &body.Version, Expected: "a whole number"}
	if err := api.ReadObject(c.Body, `{"version": 3}`, version); err != nil {
		return nil, err
	}
	tour, err := h.tours.Tour(c.Context(), c.Key, c.ID)
	if errors.Is(err, broker.ErrNotFound) {
		return nil, api.Refuse(http.StatusNotFound, "driver %q has not been sent a tour for %s", c.ID, c.Key.Date)
	}
	if err != nil {
		return nil, err
	}
	if body.Version < 1 || body.Version > tour.Version {
		return nil, api.Fault("version", "is required, from 1 to the tour's version, %d", tour.Version)
	}
	seen, err := h.marks.PutSeen(c.Context(), c.Key, c.ID, body.Version, h.now())
	return newSeenEntry(tour, seen), err
}

func (h *handlers) getSeen(c *api.Call) (any, error) {
	const readsAtOnce = 16
	if _, err := h.lookup.FindNetwork(c.Context(), c.Key.Network); err != nil {
		return nil, err
	}
	drivers, err := h.tours.DriversWithTours(c.Context(), c.Key)
	if err != nil {
		return nil, err
	}
	list := seenList{Drivers: make([]seenEntry, len(drivers))}
	group, ctx := errgroup.WithContext(c.Context())
	group.SetLimit(readsAtOnce)
	for i, driver := range drivers {
		group.Go(func() error {
			// The mark is read first, so that it is never ahead of the tour.
			seen, err := h.marks.Seen(ctx, c.Key, driver)
			if err != nil {
				return err
			}
			tour, err := h.tours.Tour(ctx, c.Key, driver)
			if err == nil {
				list.Drivers[i] = newSeenEntry(tour, seen)
			}
			return err
		})
	}
	return list, group.Wait()
}
