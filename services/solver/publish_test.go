package solver

import (
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestAPlanNeverFollowsAnEventThatItDidNotKnow(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	key := f.queue(monday, 6).Key()
	service := New(optionsOn(t, f.store))
	var snapshot *replan.Snapshot
	rig.Must(t, f.store.Days.ReadDay(t.Context(), key, func(d *ledger.Day) (err error) {
		snapshot, err = service.takeSnapshot(t.Context(), key, d)
		return err
	}))
	stale, err := quickPlan(t.Context(), snapshot)
	rig.Must(t, err)
	// Another driver collects what the plan gives to the first.
	taken := rig.Served(stale.Tours[0])[0]
	pickUp := func(id, driver string) uint64 {
		revision, err := f.store.Days.UpdateDay(t.Context(), key, func(d *ledger.Day) (*ledger.Entry, error) {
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
	revision := pickUp("1", "d2")
	ended := 0
	j := &job{snapshot: snapshot, current: &published.Plan{}}
	writer := service.newPlanWriter(t.Context(), j, func() { ended++ })

	// A solve's first plan is fitted to the event, so that a flow of them starves nobody.
	rig.Must(t, writer.publish(stale, true))
	first, err := f.store.Plans.Plan(t.Context(), key)
	rig.Must(t, err)
	last := first.Tours[len(first.Tours)-1]
	stop := last.Trips[0].Stops[0]
	if first.Revision != revision || first.Final || last.Driver != "d2" ||
		stop.Requests[0] != taken ||
		stop.State != day.Done {
		t.Errorf("revision %d, final %v: %+v", first.Revision, first.Final, last)
	}

	// A later one is dropped.
	writer.snapshot.Revision = revision
	pickUp("2", "d1")
	rig.Must(t, writer.publish(&first.Plan, true))
	if version, _ := f.store.Plans.PlanVersion(t.Context(), key); version != first.Version || ended != 2 {
		t.Errorf("version %d followed %d, and the solve was ended %d times", version, first.Version, ended)
	}
}
