package simulate

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
)

const (
	// mostFaults keeps one cause from filling the report.
	mostFaults = 20
	// keptRevisions is how many steps a plan may lag behind and still be checked.
	keptRevisions = 64
	// tourTimeout is how long to wait for a late request to show on a driver's
	// stream. One that is left unassigned never does.
	tourTimeout = time.Second
)

// audit checks plans and tours against the drivers' record. It is safe for concurrent use.
type audit struct {
	mu sync.Mutex
	// trueDays holds the drivers' view of the day at each of the latest revisions.
	trueDays  map[uint64]*day.Day
	revisions []uint64
	// early holds the plans that came before their revisions were known.
	early []*published.Plan
	// checked holds the versions of the plans that have been checked.
	checked map[uint64]bool
	// disturbed says that somebody else has changed the day, so nothing more can be checked.
	disturbed bool
	faults    []string

	// tours holds each driver's newest tour.
	tours     map[string]*published.Tour
	tourCount int
	// seen holds when each request was first in a tour.
	seen map[string]time.Time
	// tourArrived is closed, and replaced, whenever a tour arrives.
	tourArrived chan struct{}
}

func newAudit() *audit {
	return &audit{
		trueDays:    map[uint64]*day.Day{},
		checked:     map[uint64]bool{},
		tours:       map[string]*published.Tour{},
		seen:        map[string]time.Time{},
		tourArrived: make(chan struct{}),
	}
}

func (a *audit) fault(format string, args ...any) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.faultLocked(format, args...)
}

func (a *audit) faultLocked(format string, args ...any) {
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
	a.trueDays[revision] = truth
	a.revisions = append(a.revisions, revision)
	if len(a.revisions) > keptRevisions {
		delete(a.trueDays, a.revisions[0])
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
func (a *audit) plan(plan *published.Plan) {
	a.mu.Lock()
	truth := a.trueDays[plan.Revision]
	if truth == nil && plan.Revision > a.revisions[len(a.revisions)-1] && !a.disturbed {
		a.early = append(a.early, plan)
	}
	skip := truth == nil || a.checked[plan.Version] || a.disturbed
	if !skip {
		a.checked[plan.Version] = true
	}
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
func (a *audit) tour(tour *published.Tour) {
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
			a.faultLocked("tour %d of driver %q, from plan %d with %d changes, follows one from plan %d",
				tour.Version, tour.Driver, tour.PlanVersion, len(tour.Changes), old.PlanVersion)
		}
		eachStop([]day.Tour{old.Tour}, func(_ string, trip *day.Trip, stop *day.Stop) {
			if trip.State == day.Done && slices.ContainsFunc(stop.Requests, func(id string) bool { return !done[id] }) {
				a.faultLocked("tour %d of driver %q undoes the stop at %q", tour.Version, tour.Driver, stop.Site)
			}
		})
	}
	a.tours[tour.Driver] = tour
	a.tourCount++
	close(a.tourArrived)
	a.tourArrived = make(chan struct{})
}

// until waits for the tours to meet a condition, which is called under the lock.
func (a *audit) until(ctx context.Context, timeout time.Duration, holds func() bool) bool {
	giveUp := time.After(timeout)
	for {
		a.mu.Lock()
		met := holds()
		tourArrived := a.tourArrived
		a.mu.Unlock()
		if met {
			return true
		}
		select {
		case <-tourArrived:
		case <-giveUp:
			return false
		case <-ctx.Done():
			return false
		}
	}
}

// awaitTour waits a while for a request to be in a tour, and returns [audit.reached].
func (a *audit) awaitTour(ctx context.Context, id string) time.Time {
	a.until(ctx, tourTimeout, func() bool { return !a.seen[id].IsZero() })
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
	r.Plans = len(a.checked)
	r.Tours = a.tourCount
	r.Faults = append([]string{}, a.faults...)
	r.Disturbed = a.disturbed
}

// checkEndOfDay checks that every driver has the last plan's tour, and that every
// request is delivered as the drivers say, cancelled, or unassigned with a reason.
func (r *remote) checkEndOfDay(ctx context.Context, w *world) error {
	a := r.audit
	if !a.until(ctx, planTimeout, func() bool { return a.disturbed || a.driversHave(r.last.Tours) }) {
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
		if !w.agreesWith(c) {
			a.fault("request %q ends %s with driver %q, but the drivers' record has %+v",
				id, c.Status, c.Driver, w.delivered[id])
		} else if c.Status == ledger.StatusUnassigned {
			r.result.Unassigned++
		}
	}
	return nil
}

// driversHave reports whether each of these tours is the newest on its driver's
// stream. The caller holds the lock.
func (a *audit) driversHave(tours []day.Tour) bool {
	for _, tour := range tours {
		if newest := a.tours[tour.Driver]; newest == nil || !newest.Drives(tour.Trips) {
			return false
		}
	}
	return true
}

// agreesWith reports whether the server's last word on a request fits the drivers' record.
func (w *world) agreesWith(c ledger.Custody) bool {
	truth, delivered := w.delivered[c.Request.ID]
	switch {
	case delivered:
		return c.Status == ledger.StatusDelivered && c.Driver == truth.driver &&
			c.ArriveAt.Sub(w.clock.At(truth.at)).Abs() < time.Second
	case c.Status == ledger.StatusCancelled:
		return w.requests[c.Request.ID] == nil
	default:
		return c.Status == ledger.StatusUnassigned && c.Reason != "" && c.Detail != ""
	}
}
