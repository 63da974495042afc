package queue

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// Backlog is a work queue on which solvers put what they leave for later, so that
// the instances' own queue holds nothing slow. It has at most one ticket for a day.
type Backlog struct {
	stream string
	prefix string
}

var (
	// Drafts holds the days that wait for their first plan.
	Drafts = Backlog{stream: broker.DraftsStream, prefix: broker.DraftsPrefix}
	// Refinements holds the days that have a plan, and wait for a final one.
	Refinements = Backlog{stream: broker.RefinementsStream, prefix: broker.RefinementsPrefix}
)

// Ticket is a day's place in a backlog. Its holder plans the day as it then
// stands in the log.
type Ticket struct {
	Format  int    `json:"format"`
	Network string `json:"network"`
	Date    string `json:"date"`
	// Revision is that of the instance that was put off.
	Revision uint64 `json:"revision"`
	// Checkpoint is set once a quick plan has been published.
	Checkpoint *replan.Checkpoint `json:"begun,omitempty"`
	// QueuedAt is set on a ticket that is delivered.
	QueuedAt time.Time `json:"-"`
}

// Key names the ticket's day.
func (t *Ticket) Key() ledger.Key { return ledger.Key{Network: t.Network, Date: t.Date} }

// PutTicket makes sure that a solver takes up the day after this call. A ticket that
// no solver has been given yet stays in its place. Otherwise a day that changes often
// would keep going to the back of the queue.
func (s *Store) PutTicket(ctx context.Context, backlog Backlog, ticket *Ticket) error {
	ticket.Format = broker.Format
	subject := broker.DaySubject(backlog.prefix, ticket.Key())
	return broker.RetryOnConflict(ctx, func() error {
		old, err := s.conn.Last(ctx, backlog.stream, subject)
		if err != nil || coversRevision(old, ticket.Revision) {
			return err
		}
		if old != nil {
			solvers, err := s.conn.ConsumerInfo(ctx, backlog.stream, broker.SolverConsumer)
			if err != nil {
				return err
			}
			if stillWaits := old.Sequence > solvers.Delivered.Stream; stillWaits {
				return nil
			}
		}
		return s.replace(ctx, old, subject, ticket, ticket.Revision)
	})
}

// HasTicket reports whether a backlog holds the day for this revision or a later one.
func (s *Store) HasTicket(ctx context.Context, key ledger.Key, revision uint64) (bool, error) {
	// Look in the order that a day passes through them, or it could slip by.
	for _, backlog := range []Backlog{Drafts, Refinements} {
		msg, err := s.conn.Last(ctx, backlog.stream, broker.DaySubject(backlog.prefix, key))
		if err != nil {
			return false, err
		}
		if coversRevision(msg, revision) {
			return true, nil
		}
	}
	return false, nil
}

// Depth counts a backlog's tickets that wait, and those that solvers hold.
func (s *Store) Depth(ctx context.Context, backlog Backlog) (waiting, held int, err error) {
	solvers, err := s.conn.ConsumerInfo(ctx, backlog.stream, broker.SolverConsumer)
	if err != nil {
		return 0, 0, err
	}
	return int(solvers.NumPending), solvers.NumAckPending, nil
}

// TicketHandler is an [InstanceHandler] for a ticket.
type TicketHandler func(ctx context.Context, ticket *Ticket, superseded <-chan struct{}) error

// ConsumeTickets is [Store.ConsumeInstances] for a backlog.
func (s *Store) ConsumeTickets(ctx context.Context, backlog Backlog, workers int, handle TicketHandler) error {
	q := broker.WorkQueue{Stream: backlog.stream, Consumer: broker.SolverConsumer, Workers: workers}
	return s.conn.Consume(ctx, q, func(ctx context.Context, d *broker.Delivery) error {
		ticket := &Ticket{QueuedAt: d.Meta.Timestamp}
		if err := s.conn.Decode(ctx, d.Headers(), d.Data(), ticket); err != nil {
			return err
		}
		instances := broker.DaySubject(broker.InstancesPrefix, ticket.Key())
		superseded, stop, err := s.watchForNewer(ctx, instances, ticket.Revision)
		if err != nil {
			return err
		}
		defer stop()
		return handle(ctx, ticket, superseded)
	})
}
