package simulate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	// mostFaults keeps one cause from filling the report.
	mostFaults = 20
	// recentTruths is how many steps a plan may lag behind and still be checked.
	recentTruths = 64
	// tourPatience is how long a late request is awaited on the streams. One that
	// is unassigned never comes.
	tourPatience = time.Second
)

// audit holds plans and tours to the drivers' record. It is safe for concurrent use.
type audit struct {
	mu sync.Mutex
	// truths holds the day at the latest revisions, and early the plans that
	// came before their revisions were known.
	truths    map[uint64]*day.Day
	revisions []uint64
	early     []*store.Plan
	checked   map[uint64]bool // by version
	disturbed bool
	faults    []string

	tours     map[string]*store.Tour
	tourCount int
	// seen holds when each request was first in a tour. news is closed by each tour.
	seen map[string]time.Time
	news chan struct{}
}

func newAudit() *audit {
	return &audit{
		truths: map[uint64]*day.Day{}, checked: map[uint64]bool{},
		tours: map[string]*store.Tour{}, seen: map[string]time.Time{}, news: make(chan struct{}),
	}
}

func (a *audit) fault(format string, args ...any) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.note(format, args...)
}

func (a *audit) note(format string, args ...any) {
	if len(a.faults) < mostFaults && !a.disturbed {
		a.faults = append(a.faults, fmt.Sprintf(format, args...))
	}
}

func (a *audit) disturb() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.disturbed = true
}

// expect says what the day is at a revision.
func (a *audit) expect(revision uint64, truth *day.Day) {
	a.mu.Lock()
	a.truths[revision], a.revisions = truth, append(a.revisions, revision)
	if len(a.revisions) > recentTruths {
		delete(a.truths, a.revisions[0])
		a.revisions = a.revisions[1:]
	}
	early := a.early
	a.early = nil
	a.mu.Unlock()
	for _, plan := range early {
		a.plan(plan)
	}
}

// plan checks a plan, once, against the day at its revision.
func (a *audit) plan(plan *store.Plan) {
	a.mu.Lock()
	truth := a.truths[plan.Revision]
	if truth == nil && plan.Revision > a.revisions[len(a.revisions)-1] && !a.disturbed {
		a.early = append(a.early, plan)
	}
	skip := truth == nil || a.checked[plan.Version] || a.disturbed
	a.checked[plan.Version] = a.checked[plan.Version] || !skip
	a.mu.Unlock()
	if skip {
		return
	}
	for _, v := range check.Plan(truth, &plan.Plan) {
		a.fault("plan %d: %s", plan.Version, v)
	}
}

// tour checks that a driver's versions rise, each with its changes, and that
// what was done stays done.
func (a *audit) tour(tour *store.Tour) {
	now := time.Now()
	a.mu.Lock()
	defer a.mu.Unlock()
	done := map[string]bool{}
	eachStop([]day.Tour{tour.Tour}, func(_ string, _ *day.Trip, stop *day.Stop) {
		for _, id := range stop.Requests {
			done[id] = stop.State == day.Done
			if a.seen[id].IsZero() {
				a.seen[id] = now
			}
		}
	})
	if old := a.tours[tour.Driver]; old != nil {
		if tour.PlanVersion <= old.PlanVersion || len(tour.Changes) == 0 {
			a.note("tour %d of driver %q, from plan %d with %d changes, follows one from plan %d",
				tour.Version, tour.Driver, tour.PlanVersion, len(tour.Changes), old.PlanVersion)
		}
		eachStop([]day.Tour{old.Tour}, func(_ string, trip *day.Trip, stop *day.Stop) {
			if trip.State == day.Done && slices.ContainsFunc(stop.Requests, func(id string) bool { return !done[id] }) {
				a.note("tour %d of driver %q undoes the stop at %q", tour.Version, tour.Driver, stop.Site)
			}
		})
	}
	a.tours[tour.Driver] = tour
	a.tourCount++
	close(a.news)
	a.news = make(chan struct{})
}

// until waits for the tours to meet a condition, which is called under the lock.
func (a *audit) until(ctx context.Context, patience time.Duration, holds func() bool) bool {
	for giveUp := time.After(patience); ; {
		a.mu.Lock()
		met, news := holds(), a.news
		a.mu.Unlock()
		if met {
			return true
		}
		select {
		case <-news:
		case <-giveUp:
			return false
		case <-ctx.Done():
			return false
		}
	}
}

// awaitTour waits a while for a request to be in a tour, and returns [audit.reached].
func (a *audit) awaitTour(ctx context.Context, id string) time.Time {
	a.until(ctx, tourPatience, func() bool { return !a.seen[id].IsZero() })
	return a.reached(id)
}

// reached returns when a request was first in a tour, or the zero time.
func (a *audit) reached(id string) time.Time {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.seen[id]
}

func (a *audit) report(r *Result) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, checked := range a.checked {
		if checked {
			r.Plans++
		}
	}
	r.Tours = a.tourCount
	r.Faults = append([]string{}, a.faults...)
	r.Disturbed = a.disturbed
}

// settleAccounts checks the end of the day: every driver has the last plan's
// tour, and every request is delivered as the drivers say, cancelled, or
// unassigned with a reason.
func (r *remote) settleAccounts(ctx context.Context, w *world) error {
	a := r.audit
	if !a.until(ctx, planPatience, func() bool {
		return a.disturbed ||
			!slices.ContainsFunc(
				r.last.Tours,
				func(t day.Tour) bool { return a.tours[t.Driver] == nil || !a.tours[t.Driver].Drives(t.Trips) },
			)
	}) {
		a.fault("some driver's stream never brought their tour of plan %d", r.last.Version)
	}
	statuses, err := r.Server.Statuses(ctx, r.date)
	if err != nil {
		return err
	}
	if len(statuses) != len(w.Day.Requests) {
		a.fault("the server knows %d of %d requests", len(statuses), len(w.Day.Requests))
	}
	for _, c := range statuses {
		id := c.Request.ID
		switch truth, delivered := w.delivered[id]; {
		case delivered && c.Status == ledger.StatusDelivered && c.Driver == truth.driver && math.Abs(c.ArriveAt.Sub(w.clock.At(truth.at)).Seconds()) < 1:
		case !delivered && c.Status == ledger.StatusCancelled && w.requests[id] == nil:
		case !delivered && c.Status == ledger.StatusUnassigned && c.Reason != "" && c.Detail != "":
			r.result.Unassigned++
		default:
			a.fault("request %q ends %s with driver %q, but the drivers' record has %+v", id, c.Status, c.Driver, truth)
		}
	}
	return nil
}
