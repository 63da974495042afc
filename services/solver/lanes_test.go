package solver

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

func (f *fixture) awaitDepth(b store.Backlog, waiting, held int) {
	f.t.Helper()
	rig.Eventually(f.t, fmt.Sprint(waiting, " tickets to wait and ", held, " to be held"), func() bool {
		w, h, err := f.store.Depth(f.t.Context(), b)
		return err == nil && w == waiting && h == held
	})
}

// No solve here ever ends by itself: the search proves nothing, and has hours.
// So a plan that had to wait for one would never come.
func TestNoPlanWaitsBehindLongSolves(t *testing.T) {
	t.Parallel()
	const solvers, requests = 2, 300
	f := newFixture(t)
	var stops []func()
	for range solvers {
		stops = append(stops, f.start(100*endless, "", func(o *Options) { o.Concurrency = 1 }))
	}
	// More days than the instances' lane has workers.
	dates := make([]string, solvers*(1+quickWorkers)+2)
	for i := range dates {
		dates[i] = fmt.Sprint(2030+i, "-01-01")
		f.await(f.queue(dates[i], requests), false)
	}
	f.awaitDepth(store.Refinements, len(dates)-solvers, solvers)

	// Each of these re-plans has an endless refinement of its own.
	last := map[string]*store.Instance{}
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
		rig.Must(
			t,
			f.store.PutTicket(
				t.Context(),
				store.Drafts,
				&store.Ticket{Network: "n", Date: instance.Date, Revision: instance.Revision},
			),
		)
	}
	conn := f.server.Conn()
	plans, err := conn.SubscribeSync("labroute.plans.>")
	rig.Must(t, errors.Join(err, conn.Flush()))
	f.start(endless, "")
	planned := map[string]bool{}
	for plan := (store.Plan{}); !plan.Final; planned[plan.Date] = true {
		msg, err := plans.NextMsg(rig.Patience)
		rig.Must(t, err)
		rig.Must(t, json.Unmarshal(msg.Data, &plan))
	}
	if len(planned) < days-draftWorkers {
		t.Errorf("a plan was final when only %d days of %d had one", len(planned), days)
	}
}

func TestADayThatChangesKeepsItsPlaceInTheBacklog(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	put := func(date string, revision uint64) {
		rig.Must(
			t,
			f.store.PutTicket(
				t.Context(),
				store.Refinements,
				&store.Ticket{Network: "n", Date: date, Revision: revision},
			),
		)
	}
	put("busy", 1)
	put("calm", 2)
	put("busy", 3)
	taken := make(chan string, 10)
	rig.Run(t, func(ctx context.Context) error {
		return f.store.ConsumeTickets(
			ctx,
			store.Refinements,
			1,
			func(_ context.Context, ticket *store.Ticket, _ <-chan struct{}) error {
				if ticket.Revision == 1 { // this solver has read the day, and cannot know of revision 4
					put("busy", 4)
				}
				taken <- ticket.Date
				return nil
			},
		)
	})
	for _, want := range []string{"busy", "calm", "busy"} {
		if got := rig.Receive(t, "a ticket", taken); got != want {
			t.Fatalf("took %s, want %s", got, want)
		}
	}
}

func TestSharesEndANightWithinTheHorizon(t *testing.T) {
	const limit = 10 * time.Second
	for _, c := range []struct {
		days, workers int
		least, end    time.Duration
	}{
		{1, 4, limit, limit},
		{80, 4, limit, 200 * time.Second},
		{200, 4, 4700 * time.Millisecond, 250 * time.Second}, // 240 s / 51 rounds; the last day has no one behind it
		{200, 12, limit, 170 * time.Second},
		{2000, 4, time.Second, 510 * time.Second}, // 500 rounds of the least share
	} {
		free := make([]time.Duration, c.workers)
		least, end := limit, time.Duration(0)
		for i := range c.days {
			at := &free[i%c.workers]
			given := share(limit, *at, c.days-1-i, c.workers)
			*at += given
			least = min(least, given)
			end = max(end, *at)
		}
		if least < c.least || end > c.end {
			t.Errorf("%+v: the least share is %v, and the night ends after %v", c, least, end)
		}
	}
}

func TestARefinementResumesOnlyWhatNothingHasOvertaken(t *testing.T) {
	begun := &store.Begun{Version: 3, First: true, Steady: true}
	for _, c := range []struct {
		version, revision uint64
		resumes           bool
	}{{3, 7, true}, {4, 7, false}, {3, 8, false}} {
		current := &store.Plan{Version: c.version, Revision: 7}
		j := &job{shot: &store.Snapshot{Revision: c.revision, Published: &current.Plan}, current: current}
		j.resume(begun)
		if j.shot.Steady != c.resumes || (j.shot.Published == nil) != c.resumes {
			t.Errorf("%+v: %+v", c, j.shot)
		}
	}
}
