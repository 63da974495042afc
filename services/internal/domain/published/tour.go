package published

import (
	"bytes"
	"encoding/json"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// Tour is a [day.Tour] as it is sent to its driver. A driver cannot read the plan or the
// network, so it has a version of its own, says what has changed, and explains its ids.
// Trips is empty, never null, when the driver has nothing to do.
type Tour struct {
	Format   int    `json:"format"`
	Network  string `json:"network"`
	Date     string `json:"date"`
	Timezone string `json:"timezone,omitempty"`
	// Version counts this driver's tours of the day from 1.
	Version     uint64 `json:"version" doc:"Rises when this driver's trips or their details change, and only then."`
	PlanVersion uint64 `json:"plan_version" doc:"The version of the plan that last changed the tour."`
	day.Tour
	Changes []TourChange `json:"changes,omitempty" doc:"How it differs from the version before."`
	NowAt   time.Time    `json:"now_at,omitzero" doc:"That plan's clock, on a day under way."`
	Details *TourDetails `json:"details,omitempty" doc:"Absent from a tour that was stored without them."`
}

// NextTour returns the version of a driver's tour that follows current, which is nil if
// they have none yet. It reports false if no new version is needed, because they have
// these trips and details already, or a tour from a plan that is as new.
func NextTour(current *Tour, plan *Plan, driver string, trips []day.Trip, details *TourDetails) (*Tour, bool) {
	if current == nil {
		current = &Tour{}
	} else if current.PlanVersion >= plan.Version || current.isSameAs(trips, details) {
		return nil, false
	}
	return &Tour{
		Network:     plan.Network,
		Date:        plan.Date,
		Timezone:    plan.Timezone,
		Version:     current.Version + 1,
		PlanVersion: plan.Version,
		Tour:        day.Tour{Driver: driver, Trips: append([]day.Trip{}, trips...)},
		Changes:     current.ChangesTo(trips, details),
		NowAt:       plan.NowAt,
		Details:     details,
	}, true
}

// Drives reports whether the tour holds exactly these trips.
func (t *Tour) Drives(trips []day.Trip) bool {
	if len(t.Trips) == 0 || len(trips) == 0 {
		return len(t.Trips) == len(trips)
	}
	return sameJSON(t.Trips, trips)
}

func (t *Tour) isSameAs(trips []day.Trip, details *TourDetails) bool {
	return t.Drives(trips) && sameJSON(t.Details, details)
}

// sameJSON compares by JSON, so that two times are equal even if their *time.Location
// pointers differ.
func sameJSON(x, y any) bool {
	a, errA := json.Marshal(x)
	b, errB := json.Marshal(y)
	return errA == nil && errB == nil && bytes.Equal(a, b)
}
