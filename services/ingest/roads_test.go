package ingest

import (
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/osrm/osrmtest"
	"github.com/labroute/labroute/services/internal/adapter/roads"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
)

// withOSRM gives a fixture that is not running a road service.
func (f *fixture) withOSRM(server *osrmtest.Server) *fixture {
	f.roads.atlas = roads.New(roads.Options{
		OSRM: config.OSRM{
			URL:           server.URL,
			Profile:       "driving",
			TableSize:     100,
			SnapMetres:    500,
			TrafficFactor: 1,
			Timeout:       time.Hour,
			MaxAge:        time.Hour,
			Wait:          rig.Patience,
			RetryEvery:    10 * time.Millisecond,
		},
		Cache:  f.store.RoadCache,
		Logger: f.logger,
		Now:    f.now,
	})
	return f
}

func (f *fixture) newestNetwork() *ledger.Network {
	f.T.Helper()
	network, err := f.store.Networks.Network(f.T.Context(), "n")
	rig.Must(f.T, err)
	return network
}

// improves reports whether one look by the background loop stores a revision.
func (f *fixture) improves() bool {
	f.T.Helper()
	before := f.newestNetwork().Revision
	_, err := f.roads.improve(f.T.Context(), "n")
	rig.Must(f.T, err)
	return f.newestNetwork().Revision != before
}

func TestRoadTimesAreKeptWithTheRevisionAndOutOfSight(t *testing.T) {
	nats := rig.StartNATS(t)
	server := osrmtest.Start(t)
	f := newFixture(t, nats).withOSRM(server)
	other := newFixture(t, nats).withOSRM(server)
	network := rig.Network(5, 2)
	network.Sites[2].Lon = new(-2.3)
	network.Sites[2].Lat = new(53.5)
	network.Travel = &day.Travel{SpeedKMH: 20}
	server.Set(func(s *osrmtest.State) { s.Snaps[osrmtest.Point{-2.3, 53.5}] = 900 })
	revision := f.Call("PUT", networkPath, network).
		Is(http.StatusOK, `"osrm+estimate"`, `{"site":"s1","metres":900`).
		Revision()
	other.Call("GET", networkPath+"/travel", nil).Is(http.StatusOK, `"pending_pairs":0`, `"site":"s1"`)

	// From the lab to s0 is 0.06° west and 0.04° south: 1,000 s.
	m, source := other.newestNetwork().On(monday.Date, nil).TravelMinutes()
	if source != day.TravelMixed || math.Abs(m[0][1]-1000.0/60) > 1e-5 {
		t.Errorf("got %g from %s", m[0][1], source)
	}
	server.Usage()
	given := other.Call("GET", networkPath, nil).Is(http.StatusOK, `"travel":{"speed_kmh":20}`).Body
	if other.Call("PUT", networkPath, given).Revision() != revision || other.improves() {
		t.Error("the same network was stored again")
	}
	_, err := other.editNetwork(t.Context(), "n", checkAndStore, func(old *day.Day) (*day.Day, error) {
		edited := *old
		edited.Sites = append(slices.Clone(old.Sites), day.Site{ID: "new", Lat: new(53.4), Lon: new(-2.2)})
		return &edited, nil
	})
	if u := server.Usage(); err != nil || u.Cells != 7+6 {
		t.Errorf("a new site cost %+v, %v", u, err)
	}

	network.Sites = network.Sites[:1]
	network.Travel = &day.Travel{Minutes: day.Matrix{{0}}}
	f.Call("PUT", networkPath, network).Is(http.StatusOK, `"travel_source":"matrix"`)
	if f.improves() || server.Usage().Calls > 0 {
		t.Error("a network's own matrix was not left alone")
	}
}

func TestAnOutageDelaysRoadTimesAndNothingElse(t *testing.T) {
	nats := rig.StartNATS(t)
	server := osrmtest.Start(t)
	f := newFixture(t, nats).withOSRM(server)
	other := newFixture(t, nats).withOSRM(server)
	server.Set(func(s *osrmtest.State) { s.Failures = []int{403} })
	if f.improves() || !f.improves() || f.newestNetwork().Roads.Source != day.TravelOSRM {
		t.Fatal("a network from before OSRM was not stored again exactly when OSRM answered")
	}

	server.Set(func(s *osrmtest.State) { s.Hung = true })
	f.roads.atlas.Wait = 50 * time.Millisecond
	f.Call("PUT", networkPath, rig.Network(6, 2)).
		Is(http.StatusOK, `"osrm+estimate"`, `"pending_pairs":12`, "did not answer in time")
	f.post(dayPath, rig.Requests("r", 3, 3)...).Is(http.StatusOK)
	before, err := f.store.Networks.ListNetworks(t.Context())
	rig.Must(t, err)

	server.Set(func(s *osrmtest.State) { s.Hung = false })
	stops := []func(){rig.Run(t, f.Run), rig.Run(t, other.Run)}
	rig.Eventually(t, "the day to have road times", func() bool {
		d, _, err := f.lookup.FindDay(t.Context(), monday)
		return err == nil && d.Travel.Source == day.TravelOSRM
	})
	for _, stop := range stops {
		stop()
	}
	after, _ := f.store.Networks.ListNetworks(t.Context())
	if after["n"] != before["n"]+1 || f.improves() || other.improves() {
		t.Errorf("revisions went from %v to %v", before, after)
	}
	body := f.Call("GET", networkPath+"/travel", nil).Is(http.StatusOK, `"osrm"`).Body
	if strings.Contains(body, "error") {
		t.Errorf("got %s", body)
	}
}

func TestRoadTimesAreStoredAgainOnlyWhenTheyChange(t *testing.T) {
	nats := rig.StartNATS(t)
	server := osrmtest.Start(t)
	f := newFixture(t, nats).withOSRM(server)
	later := newFixture(t, nats).withOSRM(server)
	f.improves()
	age := func() { f.clock.Store(new(f.now().Add(2 * time.Hour))) }
	server.Usage()
	age()
	if f.improves() || server.Usage().Cells != 36 {
		t.Error("old times were not fetched again, or were stored though the same")
	}
	server.Set(func(s *osrmtest.State) { s.Slowdown = 60 })
	age()
	if !f.improves() {
		t.Error("a new map was not stored")
	}

	later.roads.started = f.now()
	later.roads.atlas.TrafficFactor = 2
	if !later.improves() || f.improves() || later.improves() {
		t.Error("the copy that started last did not win, once")
	}
	later.roads.atlas.Cache = roads.Folder("")
	server.Set(func(s *osrmtest.State) { s.Failures = []int{403} })
	if later.improves() {
		t.Error("a lost cache and an outage replaced road times")
	}
}
