package store_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/tokens"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

func add(t *testing.T, s *store.Store, requests ...day.Request) uint64 {
	t.Helper()
	revision, err := s.Days.UpdateDay(t.Context(), monday, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindRequests, Requests: requests}, nil
	})
	rig.Must(t, err)
	return revision
}

func read(t *testing.T, s *store.Store) (requests []day.Request, err error) {
	err = s.Days.ReadDay(t.Context(), monday, func(d *ledger.Day) error {
		requests = d.Requests()
		return nil
	})
	return requests, err
}

// These bytes are what the first release stored. Every later one must read them.
func TestFormatOneIsReadAndANewerOneRefused(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	server.PutRaw("labroute.log.n.network", "1", `{"format":1,"network":{"sites":[{"id":"L","lat":1,"lon":2}],`+
		`"labs":[{"id":"l","site":"L"}],"drivers":[{"id":"d"}]}}`)
	entries := []string{
		`"kind":"requests","previous":0,"requests":[{"id":"a","site":"L","ready":"09:00"},` +
			`{"id":"b","site":"L","ready":5}],"origin":"o"`,
		`"kind":"cancel","previous":2,"cancel":"a"`,
		`"kind":"plan","previous":3`,
		`"kind":"network","previous":4`,
		`"kind":"event","previous":5,"event":{"id":"e","driver":"d","type":"picked_up","requests":["b"],` +
			`"at":"2026-12-21T09:00:00Z"}`,
	}
	for i, entry := range entries {
		body := fmt.Sprintf(`{"format":1,"at":"2026-12-20T10:00:0%dZ","network_revision":1,%s}`, i, entry)
		server.PutRaw("labroute.log.n.2026-12-21", "1", body)
	}
	server.PutRaw("labroute.plans.n.2026-12-21", "1", `{"format":1,"network":"n","version":3,"revision":5,`+
		`"network_revision":1,"final":true,"date":"2026-12-21","tours":[]}`)
	server.PutRaw("labroute.stored.tours.n.2026-12-21.d", "1",
		`{"format":1,"network":"n","date":"2026-12-21","version":2,"plan_version":3,"driver":"d","trips":[]}`)
	server.PutRaw("labroute.tokens.ab", "1", `{"format":1,"sha256":"ab","role":"driver","network":"n","driver":"d"}`)

	if network, err := s.Networks.Network(t.Context(), "n"); err != nil || !network.HasDriver("d") {
		t.Errorf("network %+v, %v", network, err)
	}
	rig.Must(t, s.Days.ReadDay(t.Context(), monday, func(d *ledger.Day) error {
		event, _ := d.Event("d", "e")
		if d.Len() != 1 || !d.Planned || d.Revision != 5 || d.NetworkRevision != 1 || d.Origin != "o" ||
			event.Type != ledger.PickedUp ||
			event.At.Hour() != 9 {
			t.Errorf("day %+v", d)
		}
		return nil
	}))
	plan, err := s.Plans.Plan(t.Context(), monday)
	if err != nil || plan.Version != 3 || plan.NetworkRevision != 1 || !plan.Head().Settles(5) {
		t.Errorf("plan %+v, %v", plan, err)
	}
	if tour, err := s.Tours.Tour(t.Context(), monday, "d"); err != nil || tour.Version != 2 || tour.PlanVersion != 3 {
		t.Errorf("tour %+v, %v", tour, err)
	}
	grant, err := s.Tokens.Grant(t.Context(), "ab")
	if grant != (tokens.Grant{Format: 1, Hash: "ab", Role: "driver", Network: "n", Driver: "d"}) {
		t.Errorf("grant %+v, %v", grant, err)
	}

	server.PutRaw("labroute.log.n.2026-12-21", "2", `{"format":2,"kind":"plan","previous":6}`)
	if _, err := read(t, s); !errors.Is(err, broker.ErrUnreadable) {
		t.Errorf("format 2: %v", err)
	}
}

func TestBigBatchesPlansAndToursPassTheMessageLimit(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.StoreWithoutGrace()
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
	tours := []day.Tour{{Driver: "d", Trips: trips}}
	plan := &published.Plan{Network: "n", Plan: day.Plan{Date: monday.Date, Tours: tours}}
	for range 3 {
		plan.Version++
		rig.Must(t, s.Plans.PutPlan(t.Context(), plan))
	}
	_, err := s.Tours.PutTour(t.Context(), plan, "d", trips, nil)
	rig.Must(t, err)
	rig.Eventually(t, "replaced plans to be freed", func() bool { return server.CountObjects() == 3 })
	got, err := s.Plans.Plan(t.Context(), monday)
	if err != nil || got.Version != 3 || len(rig.Served(got.Tours...)) != 8000 {
		t.Errorf("plan not read back: %v", err)
	}
	if got, err := s.Tours.Tour(t.Context(), monday, "d"); err != nil || !got.Drives(trips) {
		t.Errorf("tour not read back: %v", err)
	}
}
