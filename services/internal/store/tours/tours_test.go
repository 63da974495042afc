package tours_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

func TestATourIsSentOnlyWhenItChangesAndNeverGoesBack(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	conn := server.Conn()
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
		plan := &published.Plan{Network: "n", Version: step.plan, Plan: day.Plan{Date: monday.Date}}
		sent, err := s.Tours.PutTour(t.Context(), plan, "van 1.*", step.trips, nil)
		if err != nil || sent != (step.sent != "") {
			t.Fatalf("%+v: published %v, %v", step, sent, err)
		}
		if sent {
			msg, err := heard.NextMsg(rig.Patience)
			rig.Must(t, err)
			if !strings.Contains(string(msg.Data), step.sent) {
				t.Errorf("heard %s, want %s", msg.Data, step.sent)
			}
		}
	}
}

func TestAWatchKnowsWhenItHasMissedATour(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	plan := &published.Plan{Network: monday.Network, Plan: day.Plan{Date: monday.Date}}
	publish := func() {
		plan.Version++
		_, err := s.Tours.PutTour(t.Context(), plan, "d", []day.Trip{{Lab: fmt.Sprint(plan.Version)}}, nil)
		rig.Must(t, err)
	}
	gaps := func() uint64 {
		n, err := s.Tours.TourGaps(t.Context(), 0)
		rig.Must(t, err)
		return n
	}
	changed, stop, err := s.Tours.WatchTour(monday, "d")
	rig.Must(t, err)
	defer stop()
	for range 2 {
		publish()
		rig.Receive(t, "a signal", changed)
		if gaps() != 0 {
			t.Fatal("a gap, though every tour was heard")
		}
	}

	// The stream stops sending its tours on, as a route of a cluster might.
	js := server.JetStream()
	stream, err := js.Stream(t.Context(), "LABROUTE_TOURS")
	rig.Must(t, err)
	config := stream.CachedInfo().Config
	config.RePublish = nil
	_, err = js.UpdateStream(t.Context(), config)
	rig.Must(t, err)
	publish()
	if first, again := gaps(), gaps(); first != 1 || again != 1 || len(changed) != 0 {
		t.Errorf("%d gaps, then %d, and %d signals; want 1, 1 and none", first, again, len(changed))
	}
}
