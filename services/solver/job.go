package solver

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/queue"
)

// job is a day that is ready to be solved.
type job struct {
	snapshot *replan.Snapshot
	// current is the day's stored plan. It is the zero Plan if there is none.
	current *published.Plan
	options solve.Options
	// daysWaiting counts the days that wait to be refined after this one.
	daysWaiting int
}

// withJob locks a ticket's day, and calls work with the day as it now stands. It does
// not call work if the day has its final plan, or if an operator has purged it.
func (s *Service) withJob(ctx context.Context, ticket *queue.Ticket, work func(*job) error) error {
	key := ticket.Key()
	// If an older solve holds the lock, it is about to publish its best plan and end.
	unlock, ok := s.dayLocks.lock(ctx, key, ticket.Revision)
	if !ok {
		return broker.ErrOutdated
	}
	defer unlock()

	// The log may be ahead of the ticket, and a plan must know every event.
	var snapshot *replan.Snapshot
	err := s.options.Days.ReadDay(ctx, key, func(d *ledger.Day) (err error) {
		if d.Planned {
			snapshot, err = s.takeSnapshot(ctx, key, d)
		}
		return err
	})
	if err != nil || snapshot == nil {
		return err
	}
	current, err := s.options.Plans.Plan(ctx, key)
	if errors.Is(err, broker.ErrNotFound) {
		current = &published.Plan{}
	} else if err != nil {
		return err
	}
	if current.Head().Settles(snapshot.Revision) {
		return nil
	}
	if snapshot.Resume(ticket.Checkpoint, current.Head()) && ticket.Checkpoint.First {
		current.Tours = nil // begin from earlier days' plans, as the draft did
	}

	j := &job{snapshot: snapshot, current: current, options: s.options.Solve}
	j.options.Logger = s.options.Logger.With("network", key.Network, "date", key.Date, "revision", snapshot.Revision)
	if snapshot.Published == nil || len(snapshot.Published.Tours) == 0 {
		j.options.WarmStarts = s.warmStartsFor(ctx, key, current)
	}
	return work(j)
}

// takeSnapshot takes a day under the network that its log names, at the log's own clock.
func (s *Service) takeSnapshot(ctx context.Context, key ledger.Key, d *ledger.Day) (*replan.Snapshot, error) {
	network, err := s.options.Networks.NetworkAt(ctx, key.Network, d.NetworkRevision)
	if err != nil {
		return nil, err
	}
	return replan.TakeSnapshot(network, key, d, time.Time{}), nil
}
