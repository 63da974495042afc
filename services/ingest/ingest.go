// Package ingest is the service that takes networks, requests and drivers'
// events, stores them in each day's log, and queues the day's instance for the
// solvers. Any number of copies may run.
//
// It is started by "labroute serve", and is not a library.
package ingest

import (
	"context"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/services/internal/adapter/roads"
	"github.com/labroute/labroute/services/internal/http/api"
)

// Options is what the service needs. Every field but Roads is required.
type Options struct {
	Lookup      *api.Lookup
	Days        Days
	Networks    Networks
	Submissions Submissions
	Queue       Queue
	Plans       Plans
	Alerts      Alerts

	Metrics prometheus.Registerer
	Logger  *slog.Logger
	Now     func() time.Time
	// Roads is nil if no OSRM is configured.
	Roads *roads.Atlas
}

// Service is one copy of ingest.
type Service struct {
	lookup      *api.Lookup
	days        Days
	networks    Networks
	submissions Submissions
	queue       Queue
	plans       Plans
	alerts      Alerts

	logger *slog.Logger
	now    func() time.Time
	roads  *roadTimes

	requestsReceived *prometheus.CounterVec
	submissionsTaken *prometheus.CounterVec
	alertsSent       *prometheus.CounterVec
}

// New returns a service that does nothing until it is run or its routes are called.
func New(o Options) *Service {
	metrics := promauto.With(o.Metrics)
	return &Service{
		lookup:      o.Lookup,
		days:        o.Days,
		networks:    o.Networks,
		submissions: o.Submissions,
		queue:       o.Queue,
		plans:       o.Plans,
		alerts:      o.Alerts,
		logger:      o.Logger,
		now:         o.Now,
		roads: &roadTimes{
			atlas:    o.Roads,
			networks: o.Networks,
			logger:   o.Logger,
			now:      o.Now,
			started:  o.Now().UTC(),
			wake:     make(chan struct{}, 1),
		},
		requestsReceived: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_requests_total",
			Help: "Requests received, by outcome: added, amended or unchanged.",
		}, []string{"outcome"}),
		alertsSent: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_alerts_total",
			Help: "Alerts sent, by type.",
		}, []string{"type"}),
		submissionsTaken: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_nats_submissions_total",
			Help: "Messages taken from the request subjects, by outcome: accepted or refused.",
		}, []string{"outcome"}),
	}
}

// Run takes requests from NATS, queues instances and fetches road times until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.days.ConsumeChanges(ctx, s.dispatch) })
	group.Go(func() error { return s.submissions.ConsumeSubmissions(ctx, s.takeSubmission) })
	group.Go(func() error { return s.runClock(ctx) })
	group.Go(func() error { return s.roads.run(ctx) })
	return group.Wait()
}
