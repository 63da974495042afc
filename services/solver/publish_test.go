package solver

import (
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

func TestAPlanNeverFollowsAnEventThatItDidNotKnow(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	key := f.queue(monday, 6).Key()
	var shot *store.Snapshot
	rig.Must(t, f.store.ReadDay(t.Context(), key, func(d *ledger.Day) (err error) {
		shot, err = f.store.Snapshot(t.Context(), key, d, time.Time{})
		return err
	}))
	stale, err := replan.Quick(t.Context(), shot, 1)
	rig.Must(t, err)
	// Another driver collects what the plan gives to the first.
	taken := rig.Served(stale.Tours[0])[0]
	pickUp := func(id, driver string) uint64 {
		revision, err := f.store.UpdateDay(t.Context(), key, func(d *ledger.Day) (*ledger.Entry, error) {
			event := &ledger.Event{
				ID:       id,
				Driver:   driver,
				Type:     ledger.PickedUp,
				Requests: []string{taken},
				At:       f.network.Clock(monday).At(600),
			}
			return &ledger.Entry{
				Kind:            ledger.KindEvent,
				Event:           event,
				Replan:          true,
				NetworkRevision: d.NetworkRevision,
			}, nil
		})
		rig.Must(t, err)
		return revision
	}
	revision, ended := pickUp("1", "d2"), 0
	service := New(Options{Store: f.store, Metrics: prometheus.NewRegistry(), Logger: rig.Logger(t)})
	feed := &feed{service: service, ctx: t.Context(), shot: shot, outdated: func() { ended++ }}

	// A solve's first plan is fitted to the event, so that a flow of them starves nobody.
	rig.Must(t, feed.publish(stale, true))
	first, err := f.store.Plan(t.Context(), key)
	rig.Must(t, err)
	last := first.Tours[len(first.Tours)-1]
	if stop := last.Trips[0].Stops[0]; first.Revision != revision || first.Final || last.Driver != "d2" ||
		stop.Requests[0] != taken ||
		stop.State != day.Done {
		t.Errorf("revision %d, final %v: %+v", first.Revision, first.Final, last)
	}

	// A later one is dropped.
	feed.shot.Revision = revision
	pickUp("2", "d1")
	rig.Must(t, feed.publish(&first.Plan, true))
	if version, _ := f.store.PlanVersion(t.Context(), key); version != first.Version || ended != 2 {
		t.Errorf("version %d followed %d, and the solve was ended %d times", version, first.Version, ended)
	}
}
