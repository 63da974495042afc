package store_test

import (
	"fmt"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

func TestAWatchKnowsWhenItHasMissedATour(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	plan := &store.Plan{Network: monday.Network, Plan: day.Plan{Date: monday.Date}}
	publish := func() {
		plan.Version++
		_, err := s.PutDetailedTour(t.Context(), plan, "d", []day.Trip{{Lab: fmt.Sprint(plan.Version)}}, nil)
		rig.Must(t, err)
	}
	gaps := func() uint64 {
		n, err := s.TourGaps(t.Context(), 0)
		rig.Must(t, err)
		return n
	}
	changed, stop, err := s.WatchTour(monday, "d")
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
	js := openJetStream(t, server)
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
