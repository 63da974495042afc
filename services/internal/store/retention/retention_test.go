package retention_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/queue"
	"github.com/labroute/labroute/services/internal/store/retention"
)

func allow() error { return nil }

func putMatrix(t *testing.T, s *store.Store, clinics int) uint64 {
	t.Helper()
	network := rig.Network(clinics, 1)
	matrix, _ := network.TravelMinutes()
	network.Travel = &day.Travel{Minutes: matrix}
	revision, err := s.Networks.PutNetwork(t.Context(), "n", network, allow)
	rig.Must(t, err)
	return revision
}

// fillDay puts a day in every stream. A big one has an object.
func fillDay(t *testing.T, s *store.Store, js jetstream.JetStream, date string, network uint64, big bool) {
	t.Helper()
	ctx := t.Context()
	key := ledger.Key{Network: "n", Date: date}
	requests := rig.Requests("r", 1, 1)
	if big {
		requests = rig.Requests(strings.Repeat("<", 190), 1000, 1)
	}
	revision, err := s.Days.UpdateDay(ctx, key, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindRequests, Requests: requests, NetworkRevision: network, By: date}, nil
	})
	plan := &published.Plan{Network: "n", Revision: revision, NetworkRevision: network, Plan: day.Plan{Date: date}}
	rig.Must(t, err)
	rig.Must(t, s.Plans.PutPlan(ctx, plan))
	rig.Must(t, s.Queue.PutInstance(ctx, &queue.Instance{Network: "n", Date: date, Revision: revision}))
	rig.Must(t, s.Alerts.PutAlert(ctx, key, ledger.Alert{ID: date}))
	_, tourErr := s.Tours.PutTour(ctx, plan, "d0", nil, nil)
	_, seenErr := s.SeenMarks.PutSeen(ctx, key, "d0", 1, time.Now())
	rig.Must(t, errors.Join(tourErr, seenErr))
	for _, kind := range []string{"receipts", "drafts", "refinements"} {
		_, err = js.Publish(ctx, "labroute."+kind+".n."+date, nil)
		rig.Must(t, err)
	}
}

// countSubjects counts the subjects, in all streams, that hold text.
func countSubjects(t *testing.T, js jetstream.JetStream, text string) (count int) {
	t.Helper()
	streams, err := broker.Streams(t.Context(), js)
	rig.Must(t, err)
	for _, listed := range streams {
		stream, err := js.Stream(t.Context(), listed.Config.Name)
		rig.Must(t, err)
		info, err := stream.Info(t.Context(), jetstream.WithSubjectFilter(">"))
		rig.Must(t, err)
		for subject := range info.State.Subjects {
			if strings.Contains(subject, text) {
				count++
			}
		}
	}
	return count
}

func TestRetentionTakesWholeOldDaysAndWhatOnlyTheyNeeded(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	ctx := t.Context()
	s := server.StoreWithoutGrace()
	js := server.JetStream()
	first := putMatrix(t, s, 1)
	fillDay(t, s, js, "2001-01-01", first, true)
	putMatrix(t, s, 2) // no day's
	held := putMatrix(t, s, 3)
	yesterday := time.Now().UTC().Add(-12 * time.Hour).Format(time.DateOnly) // not yet over in every zone
	for _, date := range []string{"2999-01-01", yesterday, "2001-01-02", "2001-01-03"} {
		fillDay(t, s, js, date, held, date == "2999-01-01")
	}
	_, err := js.Publish(ctx, "labroute.requests.n.2001-01-02", nil)
	rig.Must(t, err)
	newest := putMatrix(t, s, 4)
	cutoff := time.Now()
	fillDay(t, s, js, "2001-01-04", newest, false) // an old date, replayed now
	rewritten := ledger.Key{Network: "n", Date: "2001-01-03"}
	_, err = s.Days.UpdateDay(ctx, rewritten, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindPlan, NetworkRevision: newest}, nil
	})
	rig.Must(t, err)

	for _, want := range []retention.Removed{{Days: 1, Revisions: 2, Objects: 3}, {}} {
		if removed, err := s.Retention.RemoveOld(ctx, cutoff); err != nil || removed != want {
			t.Fatalf("removed %+v, %v; want %+v", removed, err, want)
		}
	}
	// Three objects remain, each with one subject for its name and one for its chunks.
	wantSubjects := map[string]int{
		"2001-01-01": 0,
		"2001-01-02": 10,
		"2001-01-03": 9,
		"2001-01-04": 9,
		"2999-01-01": 9,
		yesterday:    9,
		"$O.":        6,
	}
	for text, want := range wantSubjects {
		if got := countSubjects(t, js, text); got != want {
			t.Errorf("%d subjects hold %s, want %d", got, text, want)
		}
	}
	fresh := server.Store()
	for revision, stays := range map[uint64]bool{first: false, held: true, newest: true} {
		if _, err := fresh.Networks.NetworkAt(ctx, "n", revision); (err == nil) != stays {
			t.Errorf("revision %d: %v", revision, err)
		}
	}
	for date, want := range map[string]int{"2999-01-01": 1000, "2001-01-01": 0} {
		rig.Must(t, fresh.Days.ReadDay(ctx, ledger.Key{Network: "n", Date: date}, func(d *ledger.Day) error {
			if d.Len() != want {
				t.Errorf("%s has %d requests", date, d.Len())
			}
			return nil
		}))
	}
}

func TestAnObjectThatIsNamedWhileRetiredComesBack(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	ctx := t.Context()
	s := server.StoreWithoutGrace()
	putMatrix(t, s, 2)
	objects, err := server.JetStream().ObjectStore(ctx, "LABROUTE_OBJECTS")
	rig.Must(t, err)
	list, err := objects.List(ctx)
	rig.Must(t, err)
	rig.Must(t, objects.UpdateMeta(ctx, list[0].Name, jetstream.ObjectMeta{Name: "retired-" + list[0].Name}))

	if removed, err := s.Retention.RemoveOld(ctx, time.Now()); err != nil || removed != (retention.Removed{}) {
		t.Errorf("removed %+v, %v", removed, err)
	}
	network, err := server.Store().Networks.Network(ctx, "n")
	if err != nil || len(network.Day.Travel.Minutes) != 3 {
		t.Errorf("got %+v, %v", network, err)
	}
}
