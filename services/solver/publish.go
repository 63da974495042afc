package solver

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/store"
)

// errNoNews means that the plan that is out says all that this one does.
var errNoNews = errors.New("the plan is no news")

// publish sends a plan out, unless a newer one is out or due.
//
// A plan goes into the day's log before it goes anywhere else, by the same
// compare-and-set as an event. So none follows an event that it did not know.
func (f *feed) publish(plan *day.Plan, final bool) error {
	s := f.service
	var record *store.Plan
	_, err := s.o.Store.UpdateDay(f.ctx, f.shot.Key, func(d *ledger.Day) (entry *ledger.Entry, err error) {
		record, entry, err = f.commit(d, plan, final)
		return entry, err
	})
	if err == nil {
		err = s.o.Store.PutPlan(f.ctx, record)
	}
	switch {
	case errors.Is(err, errNoNews):
		f.published = plan
		return nil
	case errors.Is(err, store.ErrOutdated):
		f.outdated()
		return nil
	case err != nil:
		return err
	case record.Revision != f.shot.Revision:
		f.outdated()
	}
	f.published = plan
	f.version = record.Version
	s.plans.Inc()
	if s.o.Cache != nil {
		s.noteCache(s.o.Cache.Put(f.ctx, record))
	}
	return nil
}

// commit returns a plan as it is to be stored, and the entry that logs it.
func (f *feed) commit(d *ledger.Day, plan *day.Plan, final bool) (*store.Plan, *ledger.Entry, error) {
	shot := f.shot
	if d.Plan.Revision > shot.Revision ||
		d.Plan.Revision == shot.Revision && d.Plan.Final && d.Plan.Version > shot.Version {
		return nil, nil, store.ErrOutdated
	}
	if d.LastEvent > shot.Revision && d.Revision > shot.Revision {
		if f.published != nil {
			return nil, nil, store.ErrOutdated
		}
		// Or a steady flow of events would starve drivers of plans.
		var err error
		if shot, plan, err = f.catchUp(f.ctx, d, plan); err != nil {
			return nil, nil, err
		}
		final = false
	}
	record := &store.Plan{
		Network:         shot.Key.Network,
		Version:         max(d.Plan.Version, f.after) + 1,
		Revision:        shot.Revision,
		NetworkRevision: shot.NetworkRevision,
		Final:           final,
		PublishedAt:     time.Now().UTC(),
		Plan:            *plan,
	}
	logged := d.Record(shot.Day, plan)
	if !final && plan.Bound == nil && d.Plan.Revision == shot.Revision && d.Plan.Version == f.after &&
		logged.Tours == nil &&
		logged.Unassigned == nil {
		return nil, nil, errNoNews
	}
	logged.Version = record.Version
	logged.Revision = record.Revision
	logged.Final = final
	return record, &ledger.Entry{
		Kind:            ledger.KindPublished,
		At:              record.PublishedAt,
		NetworkRevision: d.NetworkRevision,
		Published:       logged,
	}, nil
}

// catchUp fits a plan to the day as it now stands.
func (f *feed) catchUp(ctx context.Context, d *ledger.Day, stale *day.Plan) (*store.Snapshot, *day.Plan, error) {
	shot, err := f.service.o.Store.Snapshot(ctx, f.shot.Key, d, time.Time{})
	if err != nil {
		return nil, nil, err
	}
	plan, err := replan.Quick(ctx, shot, 1, solve.WarmStart{Plan: stale, Source: stale.WarmStart.Source})
	return shot, plan, err
}
