package solver

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// errNothingNew means that the stored plan says all that a new one does.
var errNothingNew = errors.New("the plan adds nothing to the stored one")

// planWriter stores the plans of one solve. It is not safe for concurrent use.
type planWriter struct {
	service *Service
	// ctx is never cancelled, because a solve that is stopped still publishes its plan.
	ctx      context.Context
	snapshot *replan.Snapshot
	// versionBefore is that of the stored plan when the solve began.
	versionBefore uint64
	// endSolve is called when a plan of a newer revision is stored, or must follow.
	endSolve func()

	// lastPlan is the last of this solve's plans that was published, or nil.
	lastPlan *day.Plan
	// version is that of the last plan that this writer stored, or else versionBefore.
	version uint64
}

func (s *Service) newPlanWriter(ctx context.Context, j *job, endSolve func()) *planWriter {
	return &planWriter{
		service:       s,
		ctx:           context.WithoutCancel(ctx),
		snapshot:      j.snapshot,
		versionBefore: j.current.Version,
		endSolve:      endSolve,
		version:       j.current.Version,
	}
}

// publish stores a plan, unless a newer one is stored or due.
//
// A plan goes into the day's log before it goes anywhere else, by the same
// compare-and-set as an event. So no plan follows an event that it did not know of.
func (w *planWriter) publish(plan *day.Plan, final bool) error {
	s := w.service
	var next *published.Plan
	_, err := s.options.Days.UpdateDay(w.ctx, w.snapshot.Key, func(d *ledger.Day) (entry *ledger.Entry, err error) {
		next, entry, err = w.prepare(d, plan, final)
		return entry, err
	})
	if err == nil {
		err = s.options.Plans.PutPlan(w.ctx, next)
	}
	switch {
	case errors.Is(err, errNothingNew):
		w.lastPlan = plan
		return nil
	case errors.Is(err, broker.ErrOutdated):
		w.endSolve()
		return nil
	case err != nil:
		return err
	}

	if next.Revision != w.snapshot.Revision {
		w.endSolve() // the plan had to be fitted to a newer revision
	}
	w.lastPlan = plan
	w.version = next.Version
	s.metrics.plans.Inc()
	if s.options.Cache != nil {
		s.noteCacheResult(s.options.Cache.Put(w.ctx, next))
	}
	return nil
}

// prepare returns a plan as it is to be stored, and the entry that records it in the log.
func (w *planWriter) prepare(d *ledger.Day, plan *day.Plan, final bool) (*published.Plan, *ledger.Entry, error) {
	snapshot := w.snapshot
	switch snapshot.Freshness(d) {
	case replan.Superseded:
		return nil, nil, broker.ErrOutdated
	case replan.MissedEvents:
		if w.lastPlan != nil {
			return nil, nil, broker.ErrOutdated
		}
		// A solve's first plan is fitted to the events instead of being dropped.
		// Otherwise a steady flow of events would leave drivers without plans.
		var err error
		snapshot, plan, err = w.fitToEvents(d, plan)
		if err != nil {
			return nil, nil, err
		}
		final = false
	}
	next, entry, isNews := snapshot.Publication(d, plan, final, w.versionBefore, time.Now().UTC())
	if !isNews {
		return nil, nil, errNothingNew
	}
	return next, entry, nil
}

// fitToEvents makes a quick plan of the day as it now stands, beginning from a stale one.
func (w *planWriter) fitToEvents(d *ledger.Day, stale *day.Plan) (*replan.Snapshot, *day.Plan, error) {
	snapshot, err := w.service.takeSnapshot(w.ctx, w.snapshot.Key, d)
	if err != nil {
		return nil, nil, err
	}
	plan, err := quickPlan(w.ctx, snapshot, solve.WarmStart{Plan: stale, Source: stale.WarmStart.Source})
	return snapshot, plan, err
}
