package solver

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

// Work moves in three lanes, each with workers of its own, so that nothing quick
// stands behind anything slow:
//
//	instances    re-plans, at once; a day with no plan is passed on
//	drafts       first plans
//	refinements  the long solves
const (
	// quickWorkers take instances beside those who are refining a re-plan.
	quickWorkers = 4
	draftWorkers = 2
)

// job is a day that is ready to be solved.
type job struct {
	shot *store.Snapshot
	// current is the plan that is out. Its Version is 0 if there is none.
	current *store.Plan
	options solve.Options
	// waiting counts the days that wait to be refined after this one.
	waiting int
}

// takeInstance re-plans a day. It stays to refine the plan only while that
// leaves the quick workers free.
func (s *Service) takeInstance(ctx context.Context, instance *store.Instance, superseded <-chan struct{}) error {
	ticket := &store.Ticket{Network: instance.Network, Date: instance.Date, Revision: instance.Revision}
	// Ingest may queue one revision more than once.
	if ticketed, err := s.o.Store.Ticketed(ctx, ticket.Key(), ticket.Revision); err != nil || ticketed {
		return err
	}
	if planned, err := s.o.Store.HasPlan(ctx, ticket.Key()); err != nil {
		return err
	} else if !planned {
		return s.o.Store.PutTicket(ctx, store.Drafts, ticket)
	}
	return s.inTurn(ctx, ticket, func(j *job) error {
		select {
		case s.atOnce <- struct{}{}:
			defer func() { <-s.atOnce }()
			return s.refine(ctx, j, s.o.TimeLimit, superseded)
		default:
			return s.putOff(ctx, j, ticket)
		}
	})
}

func (s *Service) takeDraft(ctx context.Context, ticket *store.Ticket, _ <-chan struct{}) error {
	s.o.Store.PaceDrafting(ctx)
	// A day that has been given a plan meanwhile may be in a long solve.
	if planned, err := s.o.Store.HasPlan(ctx, ticket.Key()); err != nil {
		return err
	} else if planned {
		return s.o.Store.PutTicket(ctx, store.Refinements, ticket)
	}
	return s.inTurn(ctx, ticket, func(j *job) error { return s.putOff(ctx, j, ticket) })
}

// putOff publishes a quick plan, and queues the day to be refined.
func (s *Service) putOff(ctx context.Context, j *job, ticket *store.Ticket) error {
	version, err := s.sketch(ctx, j)
	if err != nil {
		return err
	}
	ticket.Begun = &store.Begun{
		Version:   version,
		First:     len(j.current.Tours) == 0,
		Steady:    j.shot.Steady,
		Unchanged: j.shot.Unchanged,
	}
	return s.o.Store.PutTicket(ctx, store.Refinements, ticket)
}

func (s *Service) takeRefinement(ctx context.Context, ticket *store.Ticket, superseded <-chan struct{}) error {
	// Every day gets some plan before any gets its best.
	if ticket.Begun != nil && ticket.Begun.First {
		if err := s.awaitDrafts(ctx, ticket.QueuedAt.Add(horizon/4*s.o.TimeLimit)); err != nil {
			return err
		}
	}
	select {
	case <-superseded:
		// Whoever has the newer instance may be refining the day, or counting on this ticket.
		return store.ErrOutdated
	default:
	}
	waiting, held, err := s.o.Store.Depth(ctx, store.Refinements)
	if err != nil {
		return err
	}
	return s.inTurn(ctx, ticket, func(j *job) error {
		limit := share(s.o.TimeLimit, time.Since(ticket.QueuedAt), waiting, max(held, s.o.Concurrency))
		j.waiting = waiting
		if limit < s.o.TimeLimit {
			s.shortened.Inc()
		}
		return s.refine(ctx, j, limit, superseded)
	})
}

// awaitDrafts returns once no day waits for its first plan, or at a given time.
func (s *Service) awaitDrafts(ctx context.Context, until time.Time) error {
	for time.Now().Before(until) {
		if waiting, _, err := s.o.Store.Depth(ctx, store.Drafts); err != nil || waiting == 0 {
			return err
		}
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// inTurn calls work with a ticket's day as it now stands, unless that has its
// final plan.
func (s *Service) inTurn(ctx context.Context, ticket *store.Ticket, work func(*job) error) error {
	// An older solve of this day is about to hand over its best plan.
	key := ticket.Key()
	release, ok := s.turns.take(ctx, key, ticket.Revision)
	if !ok {
		return store.ErrOutdated
	}
	defer release()

	// The log may be ahead of the ticket, and a plan must know every event.
	j := &job{options: s.o.Solve}
	err := s.o.Store.ReadDay(ctx, key, func(d *ledger.Day) (err error) {
		if d.Planned {
			j.shot, err = s.o.Store.Snapshot(ctx, key, d, time.Time{})
		}
		return err
	})
	if err != nil || j.shot == nil { // an operator has purged the day
		return err
	}
	if j.current, err = s.o.Store.Plan(ctx, key); errors.Is(err, store.ErrNotFound) {
		j.current = &store.Plan{}
	} else if err != nil || j.current.Settles(j.shot.Revision) {
		return err
	}
	j.resume(ticket.Begun)
	j.options.Logger = s.o.Logger.With("network", key.Network, "date", key.Date, "revision", j.shot.Revision)
	if j.shot.Published == nil || len(j.shot.Published.Tours) == 0 {
		j.options.WarmStarts = s.warmStartsFor(ctx, key, j.current)
	}
	return work(j)
}

// resume makes a refinement the solve that its quick plan began, if nothing has
// happened since. A day's first solve is then not held to its own draft.
func (j *job) resume(begun *store.Begun) {
	if begun == nil || begun.Version != j.current.Version || j.current.Revision != j.shot.Revision {
		return
	}
	j.shot.Steady = begun.Steady
	j.shot.Unchanged = begun.Unchanged
	if begun.First {
		j.shot.Published = nil
		j.current.Tours = nil
	}
}
