// Package solver is the service that takes instances from the work queue and
// publishes their plans: a first good one at once, and better ones as they
// come. Any number of copies may run.
//
// It is started by "labroute serve", and is not a library.
package solver

import (
	"cmp"
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/adapter/rediscache"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/store"
)

// leastTurn is how long a solve runs before a newer instance may end it. It
// lets plans improve under a steady flow of changes, and gathers that flow
// into a few versions a second. A re-plan, for which drivers wait, has none.
const leastTurn = 250 * time.Millisecond

// Options is what the service needs. Every field but Cache is required.
type Options struct {
	Store   *store.Store
	Cache   *rediscache.Cache
	Metrics prometheus.Registerer
	Logger  *slog.Logger
	// Solve tunes each solve. Its WarmStarts, OnPlan and Logger are replaced.
	Solve     solve.Options
	TimeLimit time.Duration
	// Concurrency is how many days this copy refines at once from the backlog.
	// Half as many re-plans again are refined as they come.
	Concurrency int
}

// Service is one copy of the solver.
type Service struct {
	o         Options
	turns     turns
	cacheDown atomic.Bool
	repeats   repeats
	// atOnce holds a token for each re-plan that is being refined as it came.
	atOnce   chan struct{}
	refining atomic.Int64

	solves      *prometheus.CounterVec
	seconds     prometheus.Histogram
	plans       prometheus.Counter
	shortened   prometheus.Counter
	warmStarts  *prometheus.CounterVec
	cacheErrors prometheus.Counter
}

// New returns a service that does nothing until it is run.
func New(o Options) *Service {
	metrics := promauto.With(o.Metrics)
	return &Service{
		o:      o,
		atOnce: make(chan struct{}, (o.Concurrency+1)/2),
		solves: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_solves_total", Help: "Solves, by outcome: final, superseded, stopped or failed.",
		}, []string{"outcome"}),
		seconds: metrics.NewHistogram(prometheus.HistogramOpts{
			Name:    "labroute_solve_duration_seconds",
			Help:    "Length of solves.",
			Buckets: prometheus.ExponentialBuckets(0.01, 3, 11),
		}),
		plans: metrics.NewCounter(
			prometheus.CounterOpts{Name: "labroute_plans_published_total", Help: "Plan versions published."},
		),
		warmStarts: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_warm_starts_total",
			Help: "Solves, by the source of their warm start: redis, stream or none.",
		}, []string{"source"}),
		shortened: metrics.NewCounter(prometheus.CounterOpts{
			Name: "labroute_solves_shortened_total",
			Help: "Solves given less than the time limit, because many days waited.",
		}),
		cacheErrors: metrics.NewCounter(
			prometheus.CounterOpts{Name: "labroute_redis_errors_total", Help: "Calls to Redis that failed."},
		),
	}
}

// Run solves until ctx ends. Each solve in hand then publishes its best plan
// and gives its work back to the queue.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.o.Store.ConsumeInstances(ctx, cap(s.atOnce)+quickWorkers, s.takeInstance) })
	group.Go(func() error { return s.o.Store.ConsumeTickets(ctx, store.Drafts, draftWorkers, s.takeDraft) })
	group.Go(func() error {
		return s.o.Store.ConsumeTickets(ctx, store.Refinements, s.o.Concurrency, s.takeRefinement)
	})
	return group.Wait()
}

// refine solves a day to its end, for at most limit.
func (s *Service) refine(ctx context.Context, j *job, limit time.Duration, superseded <-chan struct{}) error {
	// Each thread more adds less, so solves that share the cores take fewer.
	j.options.Threads = cmp.Or(j.options.Threads, max(1, cores/(int(s.refining.Add(1))+j.waiting)))
	began := time.Now()
	outcome, plan, err := s.solve(ctx, j, limit, superseded)
	s.refining.Add(-1)
	s.solves.WithLabelValues(outcome).Inc()
	s.seconds.Observe(time.Since(began).Seconds())
	if err != nil {
		return err
	}
	s.warmStarts.WithLabelValues(plan.WarmStart.Source).Inc()
	j.options.Logger.Info(
		"solved",
		"outcome",
		outcome,
		"status",
		plan.Status,
		"objective",
		plan.Objective,
		"requests",
		len(j.shot.Day.Requests),
		"unassigned",
		len(plan.Unassigned),
		"warm_start",
		plan.WarmStart.Source,
		"limit",
		limit.Round(time.Millisecond),
		"took",
		time.Since(began).Round(time.Millisecond),
	)
	if outcome == outcomeStopped {
		return ctx.Err()
	}
	return nil
}

// sketch publishes the first plan of a solve and goes no further. It returns the
// version that is then out.
func (s *Service) sketch(ctx context.Context, j *job) (version uint64, err error) {
	d, options := replan.Inputs(j.shot, j.options)
	brief, end := context.WithTimeout(ctx, s.o.TimeLimit)
	defer end()
	var first *day.Plan
	options.Engine = solve.Search
	options.Threads = 1
	options.OnPlan = func(plan *day.Plan) {
		first = cmp.Or(first, plan)
		end()
	}
	last, err := solve.Day(brief, d, options)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return 0, err
	}
	f := &feed{service: s, ctx: context.WithoutCancel(ctx), shot: j.shot, after: j.current.Version, outdated: func() {}}
	err = f.publish(cmp.Or(first, last), false)
	return cmp.Or(f.version, f.after), err
}

// How a solve ended.
const (
	outcomeFinal      = "final"
	outcomeSuperseded = "superseded"
	outcomeStopped    = "stopped"
	outcomeFailed     = "failed"
)

// solve plans a day and publishes as it goes. Whatever ends it, it publishes the
// best plan that it has, unless a newer revision's is out.
func (s *Service) solve(
	ctx context.Context,
	j *job,
	limit time.Duration,
	superseded <-chan struct{},
) (outcome string, plan *day.Plan, err error) {
	shot, options := j.shot, j.options
	turn, endTurn := context.WithCancel(ctx)
	defer endTurn()
	feed := s.startFeed(ctx, shot, j.current.Version, options.Logger, endTurn)
	options.OnPlan = feed.offer
	d, options := replan.Inputs(shot, options)
	least := time.After(leastTurn)
	if shot.Published != nil {
		least = time.After(0)
	}
	go func() {
		// Not before a first plan, which ending the solve would make a poor one.
		<-least
		for _, event := range []<-chan struct{}{feed.begun, superseded} {
			select {
			case <-event:
			case <-turn.Done():
			}
		}
		endTurn()
	}()

	plan, err = s.plan(turn, d, options, limit)
	switch {
	case err != nil:
		feed.stop()
		return outcomeFailed, nil, err
	case ctx.Err() != nil:
		outcome = outcomeStopped
	case turn.Err() != nil:
		outcome = outcomeSuperseded
	default:
		outcome = outcomeFinal
	}
	if err := feed.finish(plan, outcome); err != nil {
		return outcomeFailed, nil, err
	}
	return outcome, plan, nil
}

// plan falls back on the search, as drivers need a plan even where an exact
// engine cannot run.
func (s *Service) plan(ctx context.Context, d *day.Day, options solve.Options, limit time.Duration) (*day.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	options.Logger = s.repeats.filter(options.Logger)
	plan, err := solve.Day(ctx, d, options)
	if err != nil && options.Engine != solve.Search {
		options.Logger.Warn("the engine failed; planning by search instead", "engine", options.Engine, "error", err)
		options.Engine = solve.Search
		return solve.Day(ctx, d, options)
	}
	return plan, err
}
