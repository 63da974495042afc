package solver

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/domain/solvetime"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/queue"
)

// Work moves through three queues. Each has workers of its own, so that nothing quick
// waits behind anything slow:
//
//	instances    re-plans, made at once; a day with no plan is passed on to the drafts
//	drafts       first plans
//	refinements  the long solves
const (
	// quickWorkers is how many workers take instances, beside those who are refining a re-plan.
	quickWorkers = 4
	draftWorkers = 2

	draftsPollInterval = 100 * time.Millisecond
)

// takeInstance re-plans a day. It stays to refine the plan only if that leaves the
// quick workers free.
func (s *Service) takeInstance(ctx context.Context, instance *queue.Instance, superseded <-chan struct{}) error {
	// Ingest may queue one revision more than once.
	alreadyQueued, err := s.options.Queue.HasTicket(ctx, instance.Key(), instance.Revision)
	if err != nil || alreadyQueued {
		return err
	}
	hasPlan, err := s.options.Plans.HasPlan(ctx, instance.Key())
	if err != nil {
		return err
	}
	ticket := &queue.Ticket{Network: instance.Network, Date: instance.Date, Revision: instance.Revision}
	if !hasPlan {
		return s.options.Queue.PutTicket(ctx, queue.Drafts, ticket)
	}
	return s.withJob(ctx, ticket, func(j *job) error {
		select {
		case s.immediateSlots <- struct{}{}:
			defer func() { <-s.immediateSlots }()
			return s.refine(ctx, j, s.options.TimeLimit, superseded)
		default:
			return s.draftAndQueue(ctx, j, ticket)
		}
	})
}

// takeDraft gives a day its first plan.
func (s *Service) takeDraft(ctx context.Context, ticket *queue.Ticket, _ <-chan struct{}) error {
	s.options.Queue.WaitForPublishers(ctx)
	hasPlan, err := s.options.Plans.HasPlan(ctx, ticket.Key())
	if err != nil {
		return err
	}
	if hasPlan {
		// The day got a plan in the meantime. It may be in a long solve, which a draft must not wait for.
		return s.options.Queue.PutTicket(ctx, queue.Refinements, ticket)
	}
	return s.withJob(ctx, ticket, func(j *job) error { return s.draftAndQueue(ctx, j, ticket) })
}

// draftAndQueue publishes a quick plan, and queues the day to be refined.
func (s *Service) draftAndQueue(ctx context.Context, j *job, ticket *queue.Ticket) error {
	version, err := s.draft(ctx, j)
	if err != nil {
		return err
	}
	ticket.Checkpoint = &replan.Checkpoint{
		Version:   version,
		First:     len(j.current.Tours) == 0,
		Steady:    j.snapshot.Steady,
		Unchanged: j.snapshot.Unchanged,
	}
	return s.options.Queue.PutTicket(ctx, queue.Refinements, ticket)
}

// takeRefinement gives a day its long solve, which is shorter when many days wait.
func (s *Service) takeRefinement(ctx context.Context, ticket *queue.Ticket, superseded <-chan struct{}) error {
	fullLimit := s.options.TimeLimit
	// Every day gets some plan before any day gets its best.
	if ticket.Checkpoint != nil && ticket.Checkpoint.First {
		if err := s.awaitDrafts(ctx, ticket.QueuedAt.Add(solvetime.MaxWaitForDrafts(fullLimit))); err != nil {
			return err
		}
	}
	select {
	case <-superseded:
		// Whoever has the newer instance may be refining the day, or may be counting on
		// this ticket. So it is neither worked on now nor dropped.
		return broker.ErrOutdated
	default:
	}
	waiting, held, err := s.options.Queue.Depth(ctx, queue.Refinements)
	if err != nil {
		return err
	}
	return s.withJob(ctx, ticket, func(j *job) error {
		j.daysWaiting = waiting
		workers := max(held, s.options.Concurrency)
		limit := solvetime.Share(fullLimit, time.Since(ticket.QueuedAt), waiting, workers)
		if limit < fullLimit {
			s.metrics.shortened.Inc()
		}
		return s.refine(ctx, j, limit, superseded)
	})
}

// awaitDrafts returns once no day waits for its first plan, or at a given time.
func (s *Service) awaitDrafts(ctx context.Context, until time.Time) error {
	for time.Now().Before(until) {
		waiting, _, err := s.options.Queue.Depth(ctx, queue.Drafts)
		if err != nil || waiting == 0 {
			return err
		}
		if !broker.Sleep(ctx, draftsPollInterval) {
			return ctx.Err()
		}
	}
	return nil
}
