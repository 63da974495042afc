// Package solver is the service that takes instances from the work queue and
// publishes their plans: a first good one at once, and better ones as they
// come. It records each plan in the day's log, and then on the stream of plans.
// Any number of copies may run.
//
// It is started by "labroute serve", and is not a library.
package solver

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/adapter/rediscache"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/store/queue"
)

// Days is the days' logs. The solver reads a day from its log, and records each plan there.
type Days interface {
	ReadDay(ctx context.Context, key ledger.Key, read func(*ledger.Day) error) error
	UpdateDay(ctx context.Context, key ledger.Key, decide func(*ledger.Day) (*ledger.Entry, error)) (uint64, error)
}

// Networks gives the revision of a network under which a day stands.
type Networks interface {
	NetworkAt(ctx context.Context, id string, revision uint64) (*ledger.Network, error)
}

// Plans holds each day's newest plan.
type Plans interface {
	Plan(ctx context.Context, key ledger.Key) (*published.Plan, error)
	HasPlan(ctx context.Context, key ledger.Key) (bool, error)
	PutPlan(ctx context.Context, plan *published.Plan) error
}

// Queue hands out the solvers' work, and takes back what they leave for later.
type Queue interface {
	ConsumeInstances(ctx context.Context, workers int, handle queue.InstanceHandler) error
	ConsumeTickets(ctx context.Context, backlog queue.Backlog, workers int, handle queue.TicketHandler) error
	PutTicket(ctx context.Context, backlog queue.Backlog, ticket *queue.Ticket) error
	HasTicket(ctx context.Context, key ledger.Key, revision uint64) (bool, error)
	Depth(ctx context.Context, backlog queue.Backlog) (waiting, held int, err error)
	WaitForPublishers(ctx context.Context)
}

// Options is what the service needs. Every field but Cache is required.
type Options struct {
	Days     Days
	Networks Networks
	Plans    Plans
	Queue    Queue
	Cache    *rediscache.Cache
	Metrics  prometheus.Registerer
	Logger   *slog.Logger
	// Solve tunes each solve. Its WarmStarts, OnPlan and Logger are replaced.
	Solve     solve.Options
	TimeLimit time.Duration
	// Concurrency is how many days this copy refines at once from the backlog.
	// In addition, half as many re-plans are refined as soon as they come.
	Concurrency int
}

// immediateRefinements is how many re-plans may be refined as soon as they come.
func (o *Options) immediateRefinements() int { return (o.Concurrency + 1) / 2 }

// Service is one copy of the solver.
type Service struct {
	options  Options
	metrics  metrics
	dayLocks dayLocks
	warnings recentWarnings
	// immediateSlots holds a token for each re-plan that is being refined as it came.
	immediateSlots chan struct{}
	// refining counts the long solves that are running.
	refining  atomic.Int64
	cacheDown atomic.Bool
}

// New returns a service that does nothing until it is run.
func New(o Options) *Service {
	return &Service{
		options:        o,
		metrics:        newMetrics(o.Metrics),
		immediateSlots: make(chan struct{}, o.immediateRefinements()),
	}
}

// Run solves until ctx ends. Each solve in hand then publishes its best plan
// and gives its work back to the queue.
func (s *Service) Run(ctx context.Context) error {
	work := s.options.Queue
	instanceWorkers := quickWorkers + s.options.immediateRefinements()
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return work.ConsumeInstances(ctx, instanceWorkers, s.takeInstance) })
	group.Go(func() error { return work.ConsumeTickets(ctx, queue.Drafts, draftWorkers, s.takeDraft) })
	group.Go(func() error {
		return work.ConsumeTickets(ctx, queue.Refinements, s.options.Concurrency, s.takeRefinement)
	})
	return group.Wait()
}
