package simulate

import (
	"os"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/score"
	"github.com/labroute/labroute/services/internal/rig"
)

// The tests that play a day need the services, and so are in package cli.

const date = "2999-03-01"

func TestATownHasAsManyRequestsAsAreAskedFor(t *testing.T) {
	for requests := range 40 {
		d := Town(date, requests, 2, uint64(requests))
		if err := d.Validate(); err != nil || len(d.Requests) != requests {
			t.Errorf("%d requests for %d: %v", len(d.Requests), requests, err)
		}
	}
}

func TestTheTownAndTheSampleDayHaveLongTrips(t *testing.T) {
	data, err := os.ReadFile("../../../../configs/sample-day.json")
	rig.Must(t, err)
	sample, err := day.Parse(data, time.Now())
	rig.Must(t, err)
	for name, d := range map[string]*day.Day{"the town": Town(date, 120, 4, 0), "the sample day": sample} {
		plan, err := solve.Day(t.Context(), d, solve.Options{Engine: solve.Search, Iterations: 5000, Threads: 1})
		rig.Must(t, err)
		trips := 0
		stops := 0
		for _, tour := range plan.Tours {
			for _, trip := range tour.Trips {
				trips++
				stops += len(trip.Stops)
			}
		}
		t.Logf("%s: %d stops in %d trips", name, stops, trips)
		if stops < 3*trips || stops > 8*trips {
			t.Errorf("%s has %d stops in %d trips, want three to eight a trip", name, stops, trips)
		}
		if withoutBreak := score.MissedBreaks(plan); len(plan.Unassigned) > 0 || withoutBreak != nil {
			t.Errorf("%s leaves %v unassigned, and %v with no break", name, plan.Unassigned, withoutBreak)
		}
	}
}
