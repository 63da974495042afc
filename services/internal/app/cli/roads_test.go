package cli

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/osrm/osrmtest"
)

const roadDay = `{"date": "2026-12-21", "labs": [{"id": "main", "site": "L"}], "drivers": [{"id": "d1"}, {"id": "d2"}],
 "sites": [{"id": "L", "lat": 53, "lon": -2}, {"id": "A", "lat": 53.06, "lon": -2},
  {"id": "B", "lat": 53, "lon": -2.12}],
 "requests": [{"id": "a", "site": "A", "ready": "09:00"}, {"id": "b", "site": "B", "ready": "13:00"}]}`

var roadSiteB = osrmtest.Point{-2.12, 53}

func useOSRM(t *testing.T) *osrmtest.Server {
	server := osrmtest.Start(t)
	t.Setenv("LABROUTE_OSRM_URL", server.URL)
	t.Setenv("LABROUTE_OSRM_CACHE", t.TempDir())
	return server
}

func TestSolveAndCheckShareRoadTimes(t *testing.T) {
	server := useOSRM(t)
	solved := searchLine(t, roadDay, "--output=json", "--osrm-traffic-factor=1.5")
	// The drives back take 600 s and 1,200 s: 30 minutes, and 45 in traffic.
	if p := solved.plan(t); p.TravelSource != day.TravelOSRM || math.Abs(p.Objective-45) > 1e-4 || solved.stderr != "" {
		t.Errorf("got %+v\n%s", p, solved.stderr)
	}
	server.Usage()
	file := tempFile(t, roadDay)
	runLine(t, solved.stdout, "check", file, "-", "--osrm-traffic-factor=1.5").want(t, 0)
	runLine(t, solved.stdout, "check", file, "-", "--osrm-traffic-factor=2").want(t, 1)
	searchLine(t, roadDay).want(t, 0, "road times from OSRM")
	searchLine(t, twoTripDay).want(t, 0, "Objective: 100.0")
	if u := server.Usage(); u.Calls > 0 {
		t.Errorf("cached times and a day's own matrix cost %+v", u)
	}
	runLine(t, solved.stdout, "check", file, "-", "--osrm-traffic-factor=1.5", "--osrm-cache=none").want(t, 0)
}

func TestSolveReportsSitesThatRoadsDoNotReach(t *testing.T) {
	server := useOSRM(t)
	server.Set(func(s *osrmtest.State) { s.Snaps[roadSiteB] = 800 })
	searchLine(t, roadDay).
		want(t, 0, `site "B" is 800 m from the nearest road`, "Served 2 of 2", "Some travel times are estimates")
	server.Set(func(s *osrmtest.State) {
		s.Snaps = nil
		s.Islands = []osrmtest.Point{roadSiteB}
	})
	p := searchLine(t, roadDay, "--osrm-cache=none", "--output=json").plan(t)
	if len(p.Unassigned) != 1 || p.Unassigned[0].Reason != day.NoRoad {
		t.Errorf("got %+v", p)
	}
}

func TestCheckPassesAPlanMadeInAnOutage(t *testing.T) {
	server := useOSRM(t)
	file := tempFile(t, roadDay)
	var plans []*day.Plan
	for _, source := range []day.TravelSource{day.TravelEstimate, day.TravelMixed, day.TravelOSRM} {
		server.Set(func(s *osrmtest.State) {
			s.Slowdown = 3600
			s.Hung = source != day.TravelOSRM
		})
		// A hung server would outlast the test if the limit did not hold.
		solved := searchLine(t, roadDay, "--output=json",
			"--time-limit="+map[bool]string{true: "1m", false: "600ms"}[source == day.TravelOSRM])
		plans = append(plans, solved.plan(t))
		if plans[len(plans)-1].TravelSource != source {
			t.Fatalf("want %s, got %s", source, solved.stdout)
		}
		if warned := strings.Contains(solved.stderr, "did not answer in time"); warned != (source != day.TravelOSRM) {
			t.Errorf("%s: %q", source, solved.stderr)
		}
		server.Set(func(s *osrmtest.State) { s.Hung = false })
		runLine(t, solved.stdout, "check", file, "-").want(t, 0)
		searchLine(t, strings.Replace(roadDay, "-2.12", "-2.13", 1)).want(t, 0) // caches L and A
	}
	for _, plan := range plans {
		f := &roadFlags{}
		cmd := &cobra.Command{}
		f.addTo(cmd)
		cmd.SetContext(t.Context())
		d, _ := day.Parse([]byte(roadDay), time.Time{})
		if err := f.resolveForCheck(cmd, d, plan, func(string) {}); err != nil || len(check.Plan(d, plan)) > 0 {
			t.Errorf("the earlier %s plan: %v, %v", plan.TravelSource, err, check.Plan(d, plan))
		}
		written, _ := json.Marshal(d)
		again := searchLine(t, string(written), "--output=json", "--osrm-url=").plan(t)
		if again.TravelSource != plan.TravelSource {
			t.Errorf("the day file of the %s plan gives %s", plan.TravelSource, again.TravelSource)
		}
	}
}

func TestBadRoadSettingsAreRefused(t *testing.T) {
	searchLine(t, roadDay, "--osrm-url=ftp://x").want(t, 2, "--osrm-url: is not a URL")
	searchLine(t, roadDay, "--osrm-traffic-factor=NaN").want(t, 2, "from 0.1 to 10")
	searchLine(t, roadDay, "--osrm-profile=a/b").want(t, 2, "such as driving")
	searchLine(t, roadDay, "--osrm-traffic-factor=2").want(t, 0, "does nothing without --osrm-url")
}

func TestShapesFollowTheSettings(t *testing.T) {
	f := &roadFlags{}
	f.addTo(&cobra.Command{})
	if f.shapes() != nil {
		t.Error("there are shapes with no OSRM")
	}
	useOSRM(t)
	got, err := f.shapes()(t.Context(), [][2]float64{{1, 2}, {3, 4}})
	if err != nil || !slices.Equal(got, [][2]float64{{1, 2}, {3, 2}, {3, 4}}) {
		t.Errorf("got %v, %v", got, err)
	}
}
