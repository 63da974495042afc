package store_test

import (
	"errors"
	"fmt"
	"math"
	"net/url"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
	"pgregory.net/rapid"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

var monday = store.Key{Network: "n", Date: "2026-12-21"}

func allow() error { return nil }

func openJetStream(t *testing.T, server *rig.NATS) jetstream.JetStream {
	t.Helper()
	js, err := jetstream.New(server.Conn())
	rig.Must(t, err)
	return js
}

func add(t *testing.T, s *store.Store, requests ...day.Request) uint64 {
	t.Helper()
	revision, err := s.UpdateDay(t.Context(), monday, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindRequests, Requests: requests}, nil
	})
	rig.Must(t, err)
	return revision
}

func read(t *testing.T, s *store.Store) (requests []day.Request, err error) {
	err = s.ReadDay(t.Context(), monday, func(d *ledger.Day) error {
		requests = d.Requests()
		return nil
	})
	return requests, err
}

func countObjects(t *testing.T, server *rig.NATS) int {
	t.Helper()
	bucket, err := openJetStream(t, server).ObjectStore(t.Context(), "LABROUTE_OBJECTS")
	rig.Must(t, err)
	objects, err := bucket.List(t.Context())
	if !errors.Is(err, jetstream.ErrNoObjectsFound) {
		rig.Must(t, err)
	}
	return len(objects)
}

func TestEncodeIsSafeAndReversible(t *testing.T) {
	safe := regexp.MustCompile(`^[A-Za-z0-9_%-]*$`)
	rapid.Check(t, func(t *rapid.T) {
		id := rapid.String().Draw(t, "id")
		token := store.Encode(id)
		if back, err := url.PathUnescape(token); !safe.MatchString(token) || back != id || err != nil {
			t.Fatalf("%q became %q, then %q, %v", id, token, back, err)
		}
	})
}

// Each writer names its request after the day's length. A write from a stale
// view would reuse a name.
func TestWritersInSeveralProcessesNeverActOnAStaleDay(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	var group errgroup.Group
	for range 4 {
		s := server.Store()
		for range 15 {
			group.Go(func() error {
				_, err := s.UpdateDay(t.Context(), monday, func(d *ledger.Day) (*ledger.Entry, error) {
					return &ledger.Entry{
						Kind:     ledger.KindRequests,
						Requests: []day.Request{{ID: fmt.Sprint(d.Len())}},
					}, nil
				})
				return err
			})
		}
	}
	rig.Must(t, group.Wait())
	if requests, err := read(t, server.Store()); len(requests) != 60 {
		t.Errorf("%d requests, %v; want 60", len(requests), err)
	}
}

func TestAHoleInTheLogIsAnErrorAndAPurgeIsAnEmptyDay(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	first := add(t, s, day.Request{ID: "a"})
	add(t, s, day.Request{ID: "b"})
	log, err := openJetStream(t, server).Stream(t.Context(), "LABROUTE_LOG")
	rig.Must(t, err)

	rig.Must(t, log.DeleteMsg(t.Context(), first))
	if requests, err := read(t, server.Store()); !errors.Is(err, store.ErrUnreadable) {
		t.Errorf("read %v, %v from a log with a hole", requests, err)
	}
	rig.Must(t, log.Purge(t.Context()))
	add(t, server.Store(), day.Request{ID: "c"})
	if requests, err := read(t, s); len(requests) != 1 || requests[0].ID != "c" {
		t.Errorf("after a purge the old reader sees %v, %v", requests, err)
	}
}

// These bytes are what the first release stored. Every later one must read them.
func TestFormatOneIsReadAndANewerOneRefused(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	js := openJetStream(t, server)
	put := func(subject, format, body string) {
		_, err := js.PublishMsg(
			t.Context(),
			&nats.Msg{Subject: subject, Header: nats.Header{"Labroute-Format": {format}}, Data: []byte(body)},
		)
		rig.Must(t, err)
	}
	put(
		"labroute.log.n.network",
		"1",
		`{"format":1,"network":{"sites":[{"id":"L","lat":1,"lon":2}],"labs":[{"id":"l","site":"L"}],"drivers":[{"id":"d"}]}}`,
	)
	for i, entry := range []string{
		`"kind":"requests","previous":0,"requests":[{"id":"a","site":"L","ready":"09:00"},{"id":"b","site":"L","ready":5}],"origin":"o"`,
		`"kind":"cancel","previous":2,"cancel":"a"`,
		`"kind":"plan","previous":3`,
		`"kind":"network","previous":4`,
		`"kind":"event","previous":5,"event":{"id":"e","driver":"d","type":"picked_up","requests":["b"],"at":"2026-12-21T09:00:00Z"}`,
	} {
		put(
			"labroute.log.n.2026-12-21",
			"1",
			fmt.Sprintf(`{"format":1,"at":"2026-12-20T10:00:0%dZ","network_revision":1,%s}`, i, entry),
		)
	}
	put(
		"labroute.plans.n.2026-12-21",
		"1",
		`{"format":1,"network":"n","version":3,"revision":5,"network_revision":1,"final":true,"date":"2026-12-21","tours":[]}`,
	)
	put(
		"labroute.stored.tours.n.2026-12-21.d",
		"1",
		`{"format":1,"network":"n","date":"2026-12-21","version":2,"plan_version":3,"driver":"d","trips":[]}`,
	)
	put("labroute.tokens.ab", "1", `{"format":1,"sha256":"ab","role":"driver","network":"n","driver":"d"}`)

	if network, err := s.Network(t.Context(), "n"); err != nil || !network.HasDriver("d") {
		t.Errorf("network %+v, %v", network, err)
	}
	rig.Must(t, s.ReadDay(t.Context(), monday, func(d *ledger.Day) error {
		event, _ := d.Event("d", "e")
		if d.Len() != 1 || !d.Planned || d.Revision != 5 || d.NetworkRevision != 1 || d.Origin != "o" ||
			event.Type != ledger.PickedUp ||
			event.At.Hour() != 9 {
			t.Errorf("day %+v", d)
		}
		return nil
	}))
	if plan, err := s.Plan(
		t.Context(),
		monday,
	); err != nil || plan.Version != 3 || plan.NetworkRevision != 1 ||
		!plan.Settles(5) {
		t.Errorf("plan %+v, %v", plan, err)
	}
	if tour, err := s.Tour(t.Context(), monday, "d"); err != nil || tour.Version != 2 || tour.PlanVersion != 3 {
		t.Errorf("tour %+v, %v", tour, err)
	}
	if grant, err := s.Grant(
		t.Context(),
		"ab",
	); grant != (store.Grant{Format: 1, Hash: "ab", Role: "driver", Network: "n", Driver: "d"}) {
		t.Errorf("grant %+v, %v", grant, err)
	}

	put("labroute.log.n.2026-12-21", "2", `{"format":2,"kind":"plan","previous":6}`)
	if _, err := read(t, s); !errors.Is(err, store.ErrUnreadable) {
		t.Errorf("format 2: %v", err)
	}
}

func TestABigMatrixIsStoredOnceAcrossEdits(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	network := rig.Network(399, 1)
	matrix, _ := network.TravelMinutes() // 160,000 cells of some 17 bytes
	matrix[3][7] = math.Inf(1)
	network.Travel = &day.Travel{Minutes: matrix}
	first, err := s.PutNetwork(t.Context(), "n", network, allow)
	rig.Must(t, err)
	if again, err := server.Store().PutNetwork(t.Context(), "n", network, allow); again != first {
		t.Errorf("the same network got revision %d, %v; want %d", again, err, first)
	}
	network.Drivers[0].Name = "Van"
	second, err := s.PutNetwork(t.Context(), "n", network, allow)
	rig.Must(t, err)

	got, err := server.Store().Network(t.Context(), "n")
	rig.Must(t, err)
	if second <= first || got.Revision != second || !reflect.DeepEqual(got.Day, network) {
		t.Errorf("revisions %d, %d; read %d, or not what was stored", first, second, got.Revision)
	}
	if n := countObjects(t, server); n != 1 {
		t.Errorf("%d objects, want 1", n)
	}
}

func TestBigBatchesPlansAndToursPassTheMessageLimit(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	s.FreeObjectsAtOnce()
	requests := rig.Requests(strings.Repeat("x", 150), 8000, 5) // 1.2 MB in ids alone
	add(t, s, requests...)
	if got, err := read(t, server.Store()); !reflect.DeepEqual(got, requests) {
		t.Errorf("read back %d requests, %v", len(got), err)
	}

	var stop day.Stop
	for _, q := range requests {
		stop.Requests = append(stop.Requests, q.ID)
	}
	trips := []day.Trip{{Stops: []day.Stop{stop}}}
	plan := &store.Plan{Network: "n", Plan: day.Plan{Date: monday.Date, Tours: []day.Tour{{Driver: "d", Trips: trips}}}}
	for range 3 {
		plan.Version++
		rig.Must(t, s.PutPlan(t.Context(), plan))
	}
	_, err := s.PutDetailedTour(t.Context(), plan, "d", trips, nil)
	rig.Must(t, err)
	rig.Eventually(t, "replaced plans to be freed", func() bool { return countObjects(t, server) == 3 })
	if got, err := s.Plan(
		t.Context(),
		monday,
	); err != nil || got.Version != 3 ||
		len(rig.Served(got.Tours...)) != 8000 {
		t.Errorf("plan not read back: %v", err)
	}
	if got, err := s.Tour(t.Context(), monday, "d"); err != nil || !got.Drives(trips) {
		t.Errorf("tour not read back: %v", err)
	}
}

func TestAnOldPlanNeverReplacesANewer(t *testing.T) {
	t.Parallel()
	s := rig.StartNATS(t).Store()
	for _, step := range []struct {
		revision uint64
		final    bool
		version  uint64 // 0 if it must be refused
	}{{5, false, 1}, {5, false, 2}, {4, true, 0}, {5, true, 3}, {5, false, 0}, {5, true, 0}, {6, false, 4}} {
		plan := &store.Plan{Network: "n", Revision: step.revision, Final: step.final, Plan: day.Plan{Date: monday.Date}}
		err := s.PutPlan(t.Context(), plan)
		if plan.Version != step.version || errors.Is(err, store.ErrOutdated) != (step.version == 0) {
			t.Errorf("%+v: version %d, %v", step, plan.Version, err)
		}
	}
}

func TestATourIsSentOnlyWhenItChangesAndNeverGoesBack(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s, conn := server.Store(), server.Conn()
	heard, err := conn.SubscribeSync("labroute.tours.n.2026-12-21.van%201%2E%2A")
	rig.Must(t, err)
	rig.Must(t, conn.Flush())
	a := []day.Trip{{DepartMin: 1}}
	b := []day.Trip{{DepartMin: 2}}
	for _, step := range []struct {
		plan  uint64
		trips []day.Trip
		sent  string
	}{
		{2, a, `"version":1,"plan_version":2`}, {3, a, ""}, {1, b, ""}, {4, b, `"version":2,"plan_version":4`},
		{5, nil, `"version":3,"plan_version":5,"driver":"van 1.*","trips":[]`}, {6, []day.Trip{}, ""},
	} {
		plan := &store.Plan{Network: "n", Version: step.plan, Plan: day.Plan{Date: monday.Date}}
		published, err := s.PutDetailedTour(t.Context(), plan, "van 1.*", step.trips, nil)
		if err != nil || published != (step.sent != "") {
			t.Fatalf("%+v: published %v, %v", step, published, err)
		}
		if published {
			msg, err := heard.NextMsg(rig.Patience)
			rig.Must(t, err)
			if !strings.Contains(string(msg.Data), step.sent) {
				t.Errorf("heard %s, want %s", msg.Data, step.sent)
			}
		}
	}
}
