package solver

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/queue"
)

func (f *fixture) awaitDepth(b queue.Backlog, waiting, held int) {
	f.t.Helper()
	rig.Eventually(f.t, fmt.Sprint(waiting, " tickets to wait and ", held, " to be held"), func() bool {
		w, h, err := f.store.Queue.Depth(f.t.Context(), b)
		return err == nil && w == waiting && h == held
	})
}

// No solve here ever ends by itself: the search proves nothing, and has hours.
// So a plan that had to wait for one would never come.
func TestNoPlanWaitsBehindLongSolves(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	const solvers, requests = 2, 300
	f := newFixture(t)
	var stops []func()
	for range solvers {
		stops = append(stops, f.start(100*endless, "", func(o *Options) { o.Concurrency = 1 }))
	}
	// More days than the instances' queue has workers.
	dates := make([]string, solvers*(1+quickWorkers)+2)
	for i := range dates {
		dates[i] = fmt.Sprint(2030+i, "-01-01")
		f.await(f.queue(dates[i], requests), false)
	}
	f.awaitDepth(queue.Refinements, len(dates)-solvers, solvers)

	// Each of these re-plans has an endless refinement of its own.
	last := map[string]*queuedDay{}
	for _, date := range dates {
		last[date] = f.queue(date, requests+1)
		if plan := f.await(last[date], false); plan.Final {
			t.Fatalf("the solve of %s ended, so this test shows nothing", date)
		}
	}

	// None of the refinements that were put off is lost.
	for _, stop := range stops {
		stop()
	}
	f.start(brief, "")
	for _, instance := range last {
		f.await(instance, true)
	}
}

// The search of three requests ends by itself within milliseconds.
func TestFirstPlansComeBeforeAnyFinalOne(t *testing.T) {
	t.Parallel()
	const days = 20
	f := newFixture(t)
	for i := range days {
		instance := f.queue(fmt.Sprint(2030+i, "-01-01"), 3)
		ticket := &queue.Ticket{Network: "n", Date: instance.Date, Revision: instance.Revision}
		rig.Must(t, f.store.Queue.PutTicket(t.Context(), queue.Drafts, ticket))
	}
	conn := f.server.Conn()
	plans, err := conn.SubscribeSync("labroute.plans.>")
	rig.Must(t, errors.Join(err, conn.Flush()))
	f.start(endless, "")
	planned := map[string]bool{}
	var plan published.Plan
	for !plan.Final {
		msg, err := plans.NextMsg(rig.Patience)
		rig.Must(t, err)
		rig.Must(t, json.Unmarshal(msg.Data, &plan))
		planned[plan.Date] = true
	}
	if len(planned) < days-draftWorkers {
		t.Errorf("a plan was final when only %d days of %d had one", len(planned), days)
	}
}
