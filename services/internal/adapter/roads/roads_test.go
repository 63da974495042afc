package roads

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/osrm/osrmtest"
	"github.com/labroute/labroute/services/internal/rig"
)

type fixture struct {
	*Atlas
	*osrmtest.Server
	now time.Time
}

func newFixture(t testing.TB) *fixture {
	server := osrmtest.Start(t)
	f := &fixture{Server: server, now: time.Date(2026, 12, 21, 0, 0, 0, 0, time.UTC)}
	f.Atlas = New(Options{
		OSRM: config.OSRM{
			URL: server.URL, Profile: "driving", TableSize: 100, SnapMetres: 500, TrafficFactor: 1,
			Timeout: time.Minute, MaxAge: time.Hour, Wait: time.Minute, RetryEvery: time.Second,
		},
		Cache: Folder(t.TempDir()), Logger: rig.Logger(t), Now: func() time.Time { return f.now },
	})
	return f
}

// refuse fails the next calls with a status that is not tried again.
func (f *fixture) refuse(calls int) {
	f.Set(func(s *osrmtest.State) { s.Failures = slices.Repeat([]int{403}, calls) })
}

func point(s day.Site) osrmtest.Point {
	return osrmtest.Point{math.Round(*s.Lon*1e6) / 1e6, math.Round(*s.Lat*1e6) / 1e6}
}

// wantTimes requires the stand-in's times, and the estimate for the given sites.
func (f *fixture) wantTimes(t *testing.T, d *day.Day, got Times, estimated ...int) {
	t.Helper()
	estimate, _ := d.TravelMinutes()
	for i, from := range d.Sites {
		for j, to := range d.Sites {
			want := osrmtest.Seconds(point(from), point(to)) / 60 * f.TrafficFactor
			if slices.Contains(estimated, i) || slices.Contains(estimated, j) {
				want = estimate[i][j]
			}
			if math.Abs(got.Minutes[i][j]-want) > 1e-6 {
				t.Fatalf("%s to %s takes %g, want %g", from.ID, to.ID, got.Minutes[i][j], want)
			}
		}
	}
	want := day.TravelOSRM
	if estimated != nil {
		want = day.TravelMixed
	}
	if got.Source != want {
		t.Fatalf("the source is %s, want %s", got.Source, want)
	}
}

func TestANewSiteCostsARowAndAColumn(t *testing.T) {
	f := newFixture(t)
	f.Times(t.Context(), rig.Network(120, 1))
	f.Usage()
	d := rig.Network(121, 1)
	slices.Reverse(d.Sites)
	f.TrafficFactor = 1.5
	f.wantTimes(t, d, f.Times(t.Context(), d))
	if u := f.Usage(); u.Cells != 122+121 || u.Calls != 2 {
		t.Errorf("got %+v", u)
	}
}

func TestNoPairIsFetchedTwice(t *testing.T) {
	f := newFixture(t)
	rng := rand.New(rand.NewPCG(1, 2))
	var pool []day.Site
	for i := range 30 { // across several tiles
		pool = append(pool, day.Site{ID: fmt.Sprint(i), Lon: new(rng.Float64()*3 - 1.5), Lat: new(rng.Float64()*2 - 1)})
	}
	pairs := map[[2]osrmtest.Point]bool{}
	for range 15 {
		d := &day.Day{}
		for range 1 + rng.IntN(15) { // some on one spot
			d.Sites = append(d.Sites, pool[rng.IntN(len(pool))])
		}
		before := len(pairs)
		for _, from := range d.Sites {
			for _, to := range d.Sites {
				pairs[[2]osrmtest.Point{point(from), point(to)}] = true
			}
		}
		f.wantTimes(t, d, f.Times(t.Context(), d))
		if u := f.Usage(); u.Cells != len(pairs)-before || u.Refused > 0 {
			t.Fatalf("%d new pairs cost %+v", len(pairs)-before, u)
		}
	}
}

func TestInAnOutageTheCacheServesAndTheEstimateFills(t *testing.T) {
	f, d := newFixture(t), rig.Network(4, 1)
	f.refuse(1)
	got := f.Times(t.Context(), d)
	if got.Source != day.TravelEstimate || got.Minutes != nil || got.Missing != 20 || got.Err == nil {
		t.Errorf("with nothing cached: %+v", got)
	}
	f.Times(t.Context(), rig.Network(3, 1))
	f.now = f.now.Add(2 * time.Hour)
	f.refuse(1)
	got = f.Times(t.Context(), d)
	f.wantTimes(t, d, got, 4)
	if got.Missing != 8 || got.Err == nil {
		t.Errorf("with old times cached: %+v", got)
	}
	f.Usage()
	f.wantTimes(t, d, f.Times(t.Context(), d))
	if f.Usage().Cells != 25 {
		t.Error("the old times were not fetched again")
	}
}

func TestAFetchThatBreaksOffKeepsItsPages(t *testing.T) {
	f := newFixture(t)
	d := rig.Network(15, 1)
	f.Set(func(s *osrmtest.State) { s.TableSize, s.DownAfter = 8, 3 }) // two refusals, then a quarter
	if got := f.Times(t.Context(), d); got.Source != day.TravelMixed || got.Missing != 240-56 {
		t.Errorf("got %s with %d missing", got.Source, got.Missing)
	}
	f.Set(func(s *osrmtest.State) { s.Down = false })
	f.wantTimes(t, d, f.Times(t.Context(), d))
	if f.Usage().Cells != 256 {
		t.Error("pairs were fetched twice")
	}
}

func TestSitesOffTheRoadAreReportedAndEstimated(t *testing.T) {
	f, d := newFixture(t), rig.Network(5, 1)
	f.Set(func(s *osrmtest.State) {
		s.Snaps = map[osrmtest.Point]float64{
			point(d.Sites[1]): 500,
			point(d.Sites[2]): 2000,
			point(d.Sites[3]): math.Inf(1),
		}
	})
	got := f.Times(t.Context(), d)
	f.wantTimes(t, d, got, 2, 3)
	if want := []OffRoad{
		offRoad("s1", 2000),
		offRoad("s2", math.Inf(1)),
	}; !slices.Equal(got.OffRoad, want) || got.Missing > 0 ||
		got.Err != nil {
		t.Errorf("got %+v", got)
	}
	f.Usage()
	if again := f.Times(t.Context(), d); !reflect.DeepEqual(again, got) || f.Usage().Calls > 0 {
		t.Errorf("from the cache: %+v", again)
	}
}

func TestADamagedOrUnwritableCacheCostsOnlyAFetch(t *testing.T) {
	f, d := newFixture(t), rig.Network(3, 1)
	f.Times(t.Context(), d)
	files, _ := filepath.Glob(fmt.Sprint(f.Cache, "/*"))
	for _, name := range files {
		data, _ := os.ReadFile(name)
		data[len(data)/2] ^= 1
		rig.Must(t, os.WriteFile(name, data, 0o600))
	}
	for _, f.Cache = range []Cache{f.Cache, Folder(files[0]), Folder("")} {
		f.Usage()
		f.wantTimes(t, d, f.Times(t.Context(), d))
		if f.Usage().Cells != 16 {
			t.Errorf("%v served pairs", f.Cache)
		}
	}
}

func TestADayOfManySitesFetchesThoseThatItVisits(t *testing.T) {
	f := newFixture(t)
	d := rig.Network(maxSites, 1)
	if got := f.Times(t.Context(), d); got.Source != day.TravelEstimate || got.Err == nil || f.Usage().Calls > 0 {
		t.Errorf("too many sites gave %s, %v", got.Source, got.Err)
	}
	d.Sites = d.Sites[:fewSites+1]
	d.Requests = []day.Request{{Site: "s200"}}
	got := f.ForSolve(t.Context(), d)
	want := osrmtest.Seconds(point(d.Sites[0]), point(d.Sites[201])) / 60
	if math.Abs(got.Minutes[0][201]-want) > 1e-6 || f.Usage().Cells != 4 {
		t.Errorf("got %g, want %g", got.Minutes[0][201], want)
	}
}

func TestADayOfManySitesFetchesWhereItsDriversStartAndEnd(t *testing.T) {
	f := newFixture(t)
	d := rig.Network(fewSites, 1)
	d.Drivers[0].Start = "s10"
	d.Drivers[0].End = "s20"
	got := f.ForSolve(t.Context(), d)
	want := osrmtest.Seconds(point(d.Sites[11]), point(d.Sites[21])) / 60
	if f.Usage().Cells != 9 || math.Abs(got.Minutes[11][21]-want) > 1e-6 {
		t.Errorf("the drive from start to end is not the road's %g minutes", want)
	}
}

func TestLines(t *testing.T) {
	f := newFixture(t)
	a := [2]float64{1, 1}
	b := [2]float64{2, 3}
	island := [2]float64{5, 5}
	field := [2]float64{7, 8}
	f.Set(func(s *osrmtest.State) {
		s.Islands = []osrmtest.Point{island}
		s.Snaps[field] = 600
	})
	way := [][2]float64{a, b, b, island, a, b, field}
	want := Line{Points: [][2]float64{a, {2, 1}, b, island, a, {2, 1}, b, field}, Roads: 2, Straight: 3}
	for _, calls := range []int{4, 0} {
		if got, u := f.Line(t.Context(), way), f.Usage(); !reflect.DeepEqual(got, want) || u.Calls != calls {
			t.Errorf("got %+v for %+v", got, u)
		}
	}

	f.now = f.now.Add(2 * time.Hour)
	f.refuse(1)
	if got, err := f.Shape(t.Context(), way[:2]); len(got) != 3 || err != nil {
		t.Errorf("an old line in an outage: %v, %v", got, err)
	}
	if _, err := f.Shape(t.Context(), [][2]float64{b, a}); err == nil || f.Usage().Calls != 1 {
		t.Errorf("OSRM was not left alone after a failure: %v", err)
	}
	f.now = f.now.Add(f.RetryEvery)
	if got, err := f.Shape(t.Context(), [][2]float64{b, a}); len(got) != 3 || err != nil {
		t.Errorf("after the outage: %v, %v", got, err)
	}
}

func BenchmarkTimes(b *testing.B) {
	d := rig.Network(999, 1)
	for _, name := range []string{"fetched", "cached"} {
		b.Run(name, func(b *testing.B) {
			f := newFixture(b)
			if name == "fetched" {
				f.Cache = Folder("")
			}
			f.Times(b.Context(), d)
			for b.Loop() {
				f.Times(b.Context(), d)
			}
		})
	}
}
