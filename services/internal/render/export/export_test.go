package export

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sample is under way at 23:35. Asha has made one trip and is late on a second,
// Ben has a trip to come, d3 has none, and r4 is unassigned.
func sample(t testing.TB) (*day.Day, *day.Plan) {
	t.Helper()
	d, err := day.Parse([]byte(`{
		"date": "2026-07-06", "timezone": "Asia/Tokyo",
		"sites": [
			{"id": "L", "name": "Lab", "lat": 35.6, "lon": -139.7},
			{"id": "A", "name": "中央病院", "lat": 35.7, "lon": -139.8, "address": "1 Canal St, Ota",
				"notes": "Side bell.\nAsk for Mo."},
			{"id": "B", "lat": 35.5, "lon": -139.6}
		],
		"labs": [{"id": "main", "site": "L"}],
		"drivers": [{"id": "d1", "name": "Asha"}, {"id": "d2", "name": "Ben"}, {"id": "d3"}],
		"specimen_types": [{"id": "gas", "stability_minutes": 30}],
		"requests": [
			{"id": "r1", "site": "A", "ready": "09:00", "deliver_by": "12:00", "priority": "stat", "specimen": "gas"},
			{"id": "r2", "site": "A", "ready": "08:00"},
			{"id": "r3", "site": "B", "ready": "23:00", "due": "23:38"},
			{"id": "r4", "site": "B", "ready": "10:00", "priority": "urgent"},
			{"id": "r5", "site": "B", "ready": "23:55"}
		]
	}`), time.Time{})
	must(t, err)
	p, err := day.ParsePlan([]byte(`{
		"date": "2026-07-06", "timezone": "Asia/Tokyo", "status": "feasible", "objective": 260, "bound": 247,
			"gap": 0.05, "now_min": 1415,
		"tours": [{"driver": "d1", "trips": [
			{"depart_min": 530, "arrive_min": 550, "state": "done",
			 "stops": [{"site": "A", "arrive_min": 540, "leave_min": 541.5, "requests": ["r2", "r1"],
			   "state": "done"}]},
			{"depart_min": 1410, "arrive_min": 1450, "state": "under_way",
				"late": [{"limit": "closes", "late_minutes": 10}],
			 "stops": [{"site": "B", "arrive_min": 1430, "leave_min": 1430, "requests": ["r3"], "state": "under_way",
			            "late": [{"request": "r3", "limit": "due", "late_minutes": 12}]}]}
		]}, {"driver": "d2", "trips": [
			{"depart_min": 1415, "arrive_min": 1455,
				"stops": [{"site": "B", "arrive_min": 1435, "leave_min": 1435, "requests": ["r5"]}]}
		]}],
		"unassigned": [{"request": "r4", "reason": "no_room", "detail": "No driver had room."}]
	}`))
	must(t, err)
	return d, p
}

// hostile puts text in every place that a user can fill.
func hostile(t testing.TB, text string) (*day.Day, *day.Plan) {
	t.Helper()
	d, p := sample(t)
	for i := range d.Sites {
		d.Sites[i].Name = text
		d.Sites[i].Address = text
		d.Sites[i].Notes = text
	}
	d.Drivers[0] = day.Driver{ID: text, Name: text}
	d.Drivers[2].Name = text
	d.Requests[0].Specimen = text
	d.Requests[2].ID = text
	d.Requests[0].Needs = day.ListOf(text)
	p.Tours[0].Driver = text
	trip := &p.Tours[0].Trips[1]
	trip.Stops[0].Site = text
	trip.Stops[0].Requests[0] = text
	trip.Stops[0].State = day.State(text)
	trip.State = day.State(text)
	trip.Stops[0].Late[0].Request = text
	trip.Late[0].Limit = text
	trip.From, trip.Lab = text, text
	trip.Break = &day.Rest{Site: text, StartMin: 1380, EndMin: 1410}
	trip.Then = &day.Leg{Site: text, DepartMin: 1450, ArriveMin: 1460}
	p.Unassigned[0].Reason = day.Reason(text)
	p.Unassigned[0].Detail = text
	return d, p
}

func render(t testing.TB, name string, d *day.Day, p *day.Plan, o Options) string {
	t.Helper()
	format, _ := Find(name)
	data, err := format.Render(t.Context(), d, p, o)
	must(t, err)
	return string(data)
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%.6000s", part, text)
		}
	}
}

// features returns each feature as JSON with sorted keys.
func features(t *testing.T, text string) (all []string) {
	t.Helper()
	var collection struct {
		Type     string
		Features []map[string]any
	}
	must(t, json.Unmarshal([]byte(text), &collection))
	if collection.Type != "FeatureCollection" {
		t.Fatalf("the type is %q", collection.Type)
	}
	for _, f := range collection.Features {
		data, err := json.Marshal(f)
		must(t, err)
		all = append(all, string(data))
	}
	return all
}

func TestGeoJSON(t *testing.T) {
	d, p := sample(t)
	text := render(t, "geojson", d, p, Options{})
	wantParts(t, text, `"bound":247`, `"now_at":"2026-07-06T23:35:00+09:00"`, `"now_min":1415`)
	all := features(t, text)
	if len(all) != 10 { // 3 sites, 3 trips, 3 stops and r4
		t.Errorf("%d features", len(all))
	}
	wantParts(
		t, strings.Join(all, "\n"),
		`{"geometry":{"coordinates":[-139.7,35.6],"type":"Point"},"properties":{"kind":"lab","labs":["main"],`+
			`"name":"Lab","site":"L"},"type":"Feature"}`,
		`[[-139.7,35.6],[-139.6,35.5],[-139.7,35.6]],"type":"LineString"},`+
			`"properties":{"arrive_at":"2026-07-07T00:10:00+09:00"`,
		`"kind":"trip","lab":"main","late":[{"late_minutes":10,"limit":"closes"}],`+
			`"late_minutes":10,"on_roads":false,"requests":["r3"],"sites":["B"],"state":"under_way"`,
		`"kind":"stop","late":[{"late_minutes":12,"limit":"due","request":"r3"}]`,
		`"detail":"No driver had room.","kind":"unassigned"`)

	for i := range d.Sites {
		d.Sites[i].Lat = nil
		d.Sites[i].Lon = nil
	}
	if text := render(t, "geojson", d, p, Options{}); strings.Count(text, `"geometry":null`) != 10 {
		t.Errorf("without coordinates: %s", text)
	}
}

func TestTripsFollowRoads(t *testing.T) {
	d, p := sample(t)
	var calls atomic.Int32
	var failure error
	o := Options{RoadFailed: func(err error) { failure = err }}
	o.Road = func(_ context.Context, points [][2]float64) ([][2]float64, error) {
		calls.Add(1)
		if !reflect.DeepEqual(points, [][2]float64{{-139.7, 35.6}, {-139.6, 35.5}, {-139.7, 35.6}}) {
			return nil, errors.New("no road to A")
		}
		return [][2]float64{points[0], {-139.61, 35.59}, points[1], points[2]}, nil
	}
	text := render(t, "geojson", d, p, o)
	wantParts(t, text, "[[-139.7,35.6],[-139.8,35.7],[-139.7,35.6]]")
	if strings.Count(text, "[-139.61,35.59]") != 2 || strings.Count(text, `"on_roads":true`) != 2 ||
		calls.Load() != 2 ||
		failure == nil {
		t.Errorf("after %d calls and the failure %v: %s", calls.Load(), failure, text)
	}
	render(t, "csv", d, p, o)
	if calls.Load() != 2 {
		t.Error("a table asked for roads")
	}
	wantParts(t, render(t, "svg", d, p, o), "Lines follow roads, but for 1 trip drawn straight.")

	for _, line := range [][][2]float64{nil, {{0, 0}, {math.NaN(), 0}}, {{0, 0}, {35, 139}}} {
		o.Road = func(context.Context, [][2]float64) ([][2]float64, error) { return line, nil }
		if render(t, "geojson", d, p, o) != render(t, "geojson", d, p, Options{}) {
			t.Errorf("%v was taken for a road", line)
		}
	}
}

// manyTrips returns a plan with a trip to a site of its own for each request.
func manyTrips(n int) (*day.Day, *day.Plan) {
	d := &day.Day{
		Date:  "2026-07-06",
		Sites: []day.Site{{ID: "L", Lat: new(53.5), Lon: new(-2.2)}},
		Labs:  []day.Lab{{Site: "L"}},
	}
	p := day.NewPlan(d)
	for i := range n {
		id := fmt.Sprint("n", i)
		at := float64(480 + i%20*30)
		if i%20 == 0 {
			d.Drivers = append(d.Drivers, day.Driver{ID: id})
			p.Tours = append(p.Tours, day.Tour{Driver: id})
		}
		d.Sites = append(
			d.Sites,
			day.Site{ID: id, Lat: new(53.4 + float64(i*37%199)/1000), Lon: new(-2.3 + float64(i*53%211)/1000)},
		)
		d.Requests = append(d.Requests, day.Request{ID: id, Site: id, Ready: day.Minutes(at)})
		tour := &p.Tours[i/20]
		tour.Trips = append(tour.Trips, day.Trip{
			DepartMin: at - 10,
			ArriveMin: at + 10,
			Stops:     []day.Stop{{Site: id, ArriveMin: at, LeaveMin: at, Requests: []string{id}}},
		})
	}
	return d, p
}

func TestADeadRoadServiceIsSoonLeftAlone(t *testing.T) {
	d, p := manyTrips(100)
	var calls atomic.Int32
	text := render(t, "geojson", d, p, Options{Road: func(context.Context, [][2]float64) ([][2]float64, error) {
		calls.Add(1)
		return nil, errors.New("down")
	}})
	if calls.Load() > 12 || strings.Count(text, "LineString") != 100 {
		t.Errorf("%d calls, and %d lines", calls.Load(), strings.Count(text, "LineString"))
	}
}

func TestEveryFormat(t *testing.T) {
	for _, format := range Formats {
		t.Run(format.Name, func(t *testing.T) {
			d, p := sample(t)
			if _, err := format.Render(t.Context(), d, p, Options{Driver: "d9"}); !errors.Is(err, ErrNoDriver) {
				t.Errorf("an unknown driver gave %v", err)
			}
			for _, text := range []string{
				render(t, format.Name, d, p, Options{Driver: "d3"}),
				render(t, format.Name, &day.Day{}, p, Options{}),
				render(t, format.Name, &day.Day{Date: d.Date, Sites: d.Sites, Labs: d.Labs}, day.NewPlan(d), Options{}),
			} {
				if text == "" ||
					!format.Binary &&
						(strings.Contains(text, "NaN") || strings.Contains(text, "Inf") ||
							strings.Contains(text, "ZgotmplZ")) {
					t.Errorf("got %s", text)
				}
			}
			p.Tours[0].Trips[0].DepartMin = -1e308
			if _, err := format.Render(t.Context(), d, p, Options{}); !errors.As(err, new(day.Faults)) {
				t.Errorf("a time beyond any calendar gave %v", err)
			}
		})
	}
}

func BenchmarkRender(b *testing.B) {
	for _, format := range Formats {
		for _, n := range []int{300, 3000} {
			d, p := manyTrips(n)
			b.Run(fmt.Sprint(format.Name, "/", n), func(b *testing.B) {
				for b.Loop() {
					render(b, format.Name, d, p, Options{})
				}
			})
		}
	}
}
