package simulate

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/score"
	"github.com/labroute/labroute/services/internal/rig"
)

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
		if tired := score.MissedBreaks(plan); len(plan.Unassigned) > 0 || tired != nil {
			t.Errorf("%s leaves %v unassigned, and %v with no break", name, plan.Unassigned, tired)
		}
	}
}

func TestATroubledTownEndsWithEveryRequestAccountedFor(t *testing.T) {
	t.Parallel()
	troubles := Troubles{Late: 0.25, NotReady: 0.05, Delay: 0.3, Upsets: true}
	r := play(t, NewScenario(Town(date, 56, 3, 0), troubles, 0))
	if len(r.Faults) > 0 || r.Delivered+r.Cancelled+r.Unassigned != 56 || r.Delivered < 40 {
		t.Errorf("%+v\n%s", r.Outcome, strings.Join(r.Faults, "\n"))
	}
}
