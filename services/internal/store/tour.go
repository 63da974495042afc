package store

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// digestHeader holds a hash of a tour's trips and details. A stored tour may lack it.
const digestHeader = "Labroute-Digest"

// Tour is a driver's published tour. Trips is empty, never null, when the
// driver has nothing to do.
type Tour struct {
	Format   int    `json:"format"`
	Network  string `json:"network"`
	Date     string `json:"date"`
	Timezone string `json:"timezone,omitempty"`
	// Version counts this driver's tours of the day from 1.
	Version uint64 `json:"version" doc:"Rises when this driver's trips or their details change, and only then."`
	// PlanVersion is the plan that last changed the tour.
	PlanVersion uint64 `json:"plan_version" doc:"The version of the plan that last changed the tour."`
	day.Tour
	Changes []TourChange `json:"changes,omitempty" doc:"How it differs from the version before."`
	NowAt   time.Time    `json:"now_at,omitzero" doc:"That plan's clock, on a day under way."`
	Details *TourDetails `json:"details,omitempty" doc:"Absent from a tour that was stored without them."`
}

// Drives reports whether the tour holds exactly these trips.
func (t *Tour) Drives(trips []day.Trip) bool {
	if len(t.Trips) == 0 || len(trips) == 0 {
		return len(t.Trips) == len(trips)
	}
	return sameJSON(t.Trips, trips)
}

// sameJSON takes equal instants for equal, though their *time.Location differs.
func sameJSON(x, y any) bool {
	a, errA := json.Marshal(x)
	b, errB := json.Marshal(y)
	return errA == nil && errB == nil && bytes.Equal(a, b)
}

func tourSubject(prefix string, key Key, driver string) string {
	return key.subject(prefix) + "." + Encode(driver)
}

// Tour returns a driver's newest tour, or [ErrNotFound].
func (s *Store) Tour(ctx context.Context, key Key, driver string) (*Tour, error) {
	tour := &Tour{}
	msg, err := s.newest(ctx, toursStream, tourSubject(storedToursPrefix, key, driver), tour)
	if err != nil {
		return nil, err
	}
	if msg == nil {
		return nil, ErrNotFound
	}
	return tour, nil
}

// TourJSON is [Store.Tour] for a caller who only passes the tour on.
func (s *Store) TourJSON(
	ctx context.Context,
	key Key,
	driver string,
) (tour json.RawMessage, version uint64, err error) {
	msg, err := s.newest(ctx, toursStream, tourSubject(storedToursPrefix, key, driver), &tour)
	if msg == nil {
		return nil, 0, cmp.Or(err, ErrNotFound)
	}
	var head struct{ Version uint64 }
	if err := json.Unmarshal(tour, &head); err != nil {
		return nil, 0, fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return tour, head.Version, nil
}

// DriversWithTours lists the drivers who were ever sent a tour on a day.
func (s *Store) DriversWithTours(ctx context.Context, key Key) ([]string, error) {
	return s.children(ctx, toursStream, key.subject(storedToursPrefix))
}

// PutDetailedTour publishes the trips that plan gives to a driver, and reports
// whether it did. It does not if the driver has the same trips and details
// already, or a tour from a newer plan.
func (s *Store) PutDetailedTour(
	ctx context.Context,
	plan *Plan,
	driver string,
	trips []day.Trip,
	details *TourDetails,
) (published bool, err error) {
	subject := tourSubject(storedToursPrefix, plan.Key(), driver)
	content, err := json.Marshal([]any{trips, details})
	if err != nil {
		return false, err
	}
	digest := objectName(content)
	err = retry(ctx, func() error {
		// Most plans leave most tours alone.
		if old, err := s.last(
			ctx,
			toursStream,
			subject,
		); err != nil ||
			old != nil && old.Header.Get(digestHeader) == digest {
			return err
		}
		var stored Tour
		old, err := s.newest(ctx, toursStream, subject, &stored)
		if err != nil ||
			old != nil &&
				(stored.PlanVersion >= plan.Version || stored.Drives(trips) && sameJSON(stored.Details, details)) {
			return err
		}
		msg, err := s.encode(ctx, subject, Tour{
			Format: format, Network: plan.Network, Date: plan.Date, Timezone: plan.Timezone,
			Version: stored.Version + 1, PlanVersion: plan.Version,
			Tour:    day.Tour{Driver: driver, Trips: append([]day.Trip{}, trips...)},
			Changes: stored.ChangesTo(trips, details), NowAt: plan.NowAt, Details: details,
		})
		if err != nil {
			return err
		}
		msg.Header.Set(digestHeader, digest)
		err = s.replace(ctx, old, msg)
		published = err == nil
		return err
	})
	return published, err
}
