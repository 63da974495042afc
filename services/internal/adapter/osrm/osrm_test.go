package osrm

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/osrm/osrmtest"
)

func client(address string) *Client {
	root, _ := url.Parse(address)
	return New(Options{URL: root, Profile: "driving", TableSize: 100, Timeout: time.Minute})
}

// farPoints have the longest coordinates that there are.
func farPoints(n int) (points []Point) {
	for i := range int32(n) {
		points = append(points, Point{-170_000_001 - i*1010, -80_000_001 - i*37%83*1010})
	}
	return points
}

// whole fetches an area, and fails if a pair comes twice.
func whole(t *testing.T, c *Client, area Area) (seconds map[[2]Point]float64, snaps map[Point]float64, err error) {
	seconds = map[[2]Point]float64{}
	snaps = map[Point]float64{}
	err = c.Table(t.Context(), []Area{area}, func(page Page) {
		for i, from := range page.From {
			for j, to := range page.To {
				if _, twice := seconds[[2]Point{from, to}]; twice {
					t.Errorf("%v to %v came twice", from, to)
				}
				seconds[[2]Point{from, to}] = page.Seconds[i][j]
			}
		}
		for p, metres := range page.Snaps {
			snaps[p] = metres
		}
	})
	return seconds, snaps, err
}

func wantGrid(t *testing.T, c *Client, area Area, cutOff ...Point) map[Point]float64 {
	t.Helper()
	seconds, snaps, err := whole(t, c, area)
	if err != nil || len(seconds) != len(area.From)*len(area.To) {
		t.Fatalf("%d pairs, %v", len(seconds), err)
	}
	for pair, got := range seconds {
		want := osrmtest.Seconds(pair[0].Degrees(), pair[1].Degrees())
		if slices.Contains(cutOff, pair[0]) || slices.Contains(cutOff, pair[1]) {
			want = math.Inf(1)
		}
		if got != want && pair[0] != pair[1] {
			t.Fatalf("%v takes %g s, want %g", pair, got, want)
		}
	}
	return snaps
}

func TestPagesStayWithinTheLimits(t *testing.T) {
	server := osrmtest.Start(t)
	points := farPoints(700)
	// A URL holds 294 of these points, so a thin area takes ⌈700/293⌉ calls.
	for _, c := range []struct{ rows, columns, calls int }{
		{1, 1, 1}, {100, 100, 1}, {201, 201, 9}, {1, 700, 3}, {700, 1, 3},
	} {
		wantGrid(t, client(server.URL), Area{points[:c.rows], points[:c.columns]})
		if u := server.Usage(); u.Refused > 0 || u.Cells != c.rows*c.columns || u.Calls != c.calls {
			t.Errorf("%+v: %+v", c, u)
		}
	}
}

func TestTighterLimitsAreFoundAndRemembered(t *testing.T) {
	for name, tighten := range map[string]func(*osrmtest.State){
		"table": func(s *osrmtest.State) { s.TableSize = 7 },
		"URL":   func(s *osrmtest.State) { s.MaxURL = 600 },
	} {
		server := osrmtest.Start(t)
		area := Area{farPoints(32), farPoints(32)}
		server.Set(tighten)
		c := client(server.URL)
		wantGrid(t, c, area)
		first := server.Usage()
		wantGrid(t, c, area)
		if second := server.Usage(); first.Refused == 0 || second.Refused > 0 {
			t.Errorf("%s: %+v, then %+v", name, first, second)
		}
	}
}

func TestBadPointsFailNoOthers(t *testing.T) {
	server := osrmtest.Start(t)
	p := farPoints(120)
	server.Set(func(s *osrmtest.State) {
		s.Islands = []osrmtest.Point{p[3].Degrees()}
		s.Snaps = map[osrmtest.Point]float64{
			p[0].Degrees():   math.Inf(1),
			p[110].Degrees(): math.Inf(1),
			p[5].Degrees():   900,
		}
	})
	snaps := wantGrid(t, client(server.URL), Area{p, p}, p[0], p[3], p[110])
	if !math.IsInf(snaps[p[0]], 1) || !math.IsInf(snaps[p[110]], 1) || snaps[p[5]] != 900 || snaps[p[3]] != 0 {
		t.Errorf("got %v", snaps)
	}
	if snaps := wantGrid(t, client(server.URL), Area{p[1:3], p[:1]}, p[0]); math.IsInf(snaps[p[1]], 1) {
		t.Errorf("a good point was blamed: %v", snaps)
	}
}

func TestOnlyPassingFailuresAreTriedAgain(t *testing.T) {
	for _, c := range []struct {
		failures []int
		calls    int
		says     string
	}{{[]int{503, 429}, 3, "<nil>"}, {[]int{500, 500, 502, 500}, 3, "HTTP 502"}, {[]int{401}, 1, "HTTP 401"}} {
		t.Run(fmt.Sprint(c.failures), func(t *testing.T) {
			t.Parallel()
			server := osrmtest.Start(t)
			server.Set(func(s *osrmtest.State) { s.Failures = c.failures })
			_, _, err := whole(t, client(server.URL), Area{farPoints(2), farPoints(2)})
			if calls := server.Usage().Calls; calls != c.calls || !strings.Contains(fmt.Sprint(err), c.says) {
				t.Errorf("%d calls, %v", calls, err)
			}
		})
	}
}

func TestAHungServerIsLeftAndItsSecretsAreKept(t *testing.T) {
	server := osrmtest.Start(t)
	server.Set(func(s *osrmtest.State) { s.Hung = true })
	c := client(strings.Replace(server.URL, "//", "//me:hunter2@", 1) + "?key=hunter2")
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := c.Route(ctx, Point{}, Point{1, 1}); fmt.Sprint(err) != "OSRM did not answer in time" {
		t.Errorf("got %v", err)
	}
	server.Set(func(s *osrmtest.State) { s.Hung, s.Down = false, true })
	_, err := c.Route(t.Context(), Point{}, Point{1, 1})
	if err == nil || strings.Contains(err.Error()+c.Map(), "hunter2") {
		t.Errorf("got %v from %s", err, c.Map())
	}
}

func answering(t *testing.T, handle http.HandlerFunc) string {
	web := httptest.NewServer(handle)
	t.Cleanup(web.Close)
	return web.URL
}

func replying(t *testing.T, status int, body string) *Client {
	return client(answering(t, func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}))
}

func TestThePathCredentialsAndQueryGoWithACallAndARedirectDoesNot(t *testing.T) {
	calls := make(chan string, 10)
	address := answering(t, func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		calls <- password + " " + r.RequestURI
		http.Redirect(w, r, "/elsewhere", http.StatusFound)
	})
	_, _, err := whole(t,
		client(strings.Replace(address, "//", "//me:pw@", 1)+"/osrm/?key=k"),
		Area{[]Point{At(-2.5, 53)}, []Point{{1, 2}, {3, 4}}},
	)
	const want = "pw /osrm/table/v1/driving/-2.5,53;0.000001,0.000002;0.000003,0.000004" +
		"?sources=0&destinations=1;2&key=k"
	if got := <-calls; got != want || len(calls) > 0 || !strings.Contains(fmt.Sprint(err), "302") {
		t.Errorf("called %s, and %d more: %v", got, len(calls), err)
	}
}

func TestMalformedAnswersAreErrors(t *testing.T) {
	const ends = `"code":"Ok","sources":[{},{}],"destinations":[{},{}]`
	for body, says := range map[string]string{
		`<html>`:                                     "not OSRM's",
		`{"code":"Ok"}`:                              "size",
		`{"code":"NoTable"}`:                         "NoTable",
		`{"durations":[[0,1],[1]],` + ends + `}`:     "size",
		`{"durations":[[0,-1],[1,0]],` + ends + `}`:  "negative",
		`{"durations":[[0,"1"],[1,0]],` + ends + `}`: "cannot be read",
	} {
		got, _, err := whole(t, replying(t, 200, body), Area{farPoints(2), farPoints(2)})
		if len(got) > 0 || !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("%s: %v, %v", body, got, err)
		}
	}
}

func TestRecordedReplies(t *testing.T) {
	folder := os.Getenv("LABROUTE_BENCH_DATA")
	if folder == "" {
		t.Skip("LABROUTE_BENCH_DATA is not set, so there are no recorded replies")
	}
	recorded := func(status int, name string) *Client {
		body, err := os.ReadFile(filepath.Join(folder, "osrm", name))
		if err != nil {
			t.Fatal(err)
		}
		return replying(t, status, string(body))
	}
	// The reply states no distances. The last point is 0.01° south of its road: 1,113 m.
	p := []Point{At(-73.990195, 40.714703), At(-73.991817, 40.717536), At(-73.985746, 40.705655)}
	seconds, snaps, err := whole(t, recorded(200, "table_response_full.json"), Area{p, p})
	if err != nil || seconds[[2]Point{p[0], p[1]}] != 39 || seconds[[2]Point{p[1], p[0]}] != 39.5 ||
		snaps[p[0]] > 0.01 ||
		math.Abs(snaps[p[2]]-1113) > 2 {
		t.Errorf("got %v, %v, %v", seconds, snaps, err)
	}
	_, _, err = whole(t, recorded(400, "invalid_query_response.json"), Area{p, p})
	if codeOf(err) != "InvalidQuery" || !strings.Contains(err.Error(), "position 28") {
		t.Errorf("got %v", err)
	}
	// It has steps and no overview, which must not pass for "no road".
	_, err = recorded(200, "route_response_full.json").Route(t.Context(), p[0], p[1])
	if !strings.Contains(fmt.Sprint(err), "no line") {
		t.Errorf("got %v", err)
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add(
		`{"code":"Ok","durations":[[0,null],[1,0]],"sources":[{"distance":1},{"location":[1,2]}],` +
			`"destinations":[{},{}]}`,
	)
	f.Add(`{"code":"Ok","routes":[{"geometry":{"coordinates":[[1,2],[3,4]]}}],"waypoints":[{},{}]}`)
	f.Add(`{"code":"NoSegment"}`)
	f.Add(`{"code":"TooBig"}`)
	var body atomic.Value
	web := httptest.NewServer(
		http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, body.Load()) }),
	)
	f.Cleanup(web.Close)
	f.Fuzz(func(t *testing.T, text string) {
		body.Store(text)
		c, p := client(web.URL), farPoints(2)
		if seconds, _, err := whole(t, c, Area{p, p}); err == nil && len(seconds) != 4 {
			t.Errorf("got %v", seconds)
		}
		if leg, err := c.Route(t.Context(), p[0], p[1]); err != nil && leg.Line != nil {
			t.Errorf("got %v with %v", leg, err)
		}
	})
}
