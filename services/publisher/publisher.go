// Package publisher is the service that splits each plan into drivers' tours and sends them, on NATS
// and over HTTP. It also posts alerts to a webhook. Any number of copies may run.
//
// It is started by "labroute serve", and is not a library.
package publisher

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/services/internal/adapter/webhook"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/tours"
)

// Options is what the service needs. Every field but Webhook is required.
type Options struct {
	Lookup *api.Lookup
	Plans  Plans
	Tours  *tours.Store
	Alerts Alerts

	Metrics prometheus.Registerer
	Logger  *slog.Logger
	// Heartbeat is how often an open stream is written to and checked against the store.
	Heartbeat time.Duration
	// Webhook is where alerts are posted, or nil.
	Webhook *webhook.Endpoint
}

// Service is one copy of the publisher.
type Service struct {
	lookup *api.Lookup
	plans  Plans
	tours  *tours.Store
	alerts Alerts

	logger    *slog.Logger
	heartbeat time.Duration
	webhook   *webhook.Endpoint

	webhookPosts   *prometheus.CounterVec
	toursPublished prometheus.Counter
}

// New returns a service that does nothing until it is run or its routes are called.
func New(o Options) *Service {
	metrics := promauto.With(o.Metrics)
	return &Service{
		lookup:    o.Lookup,
		plans:     o.Plans,
		tours:     o.Tours,
		alerts:    o.Alerts,
		logger:    o.Logger,
		heartbeat: o.Heartbeat,
		webhook:   o.Webhook,
		webhookPosts: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_webhook_posts_total",
			Help: "Posts of alerts, by outcome: delivered, failed or given_up.",
		}, []string{"outcome"}),
		toursPublished: metrics.NewCounter(prometheus.CounterOpts{
			Name: "labroute_tours_published_total",
			Help: "Tour versions published.",
		}),
	}
}

// Run publishes tours, answers requests for them over NATS, and posts alerts, until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.plans.ConsumePlans(ctx, s.split) })
	group.Go(func() error { return s.tours.ServeNewestTours(ctx) })
	if s.webhook != nil {
		group.Go(func() error { return s.alerts.ConsumeAlerts(ctx, s.postAlert) })
	}
	return group.Wait()
}

// Routes returns the routes that give a driver their tour. They only read, and work whether or not this
// copy is running.
func (s *Service) Routes() []api.Route {
	const tour = api.DayPath + "/drivers/{id}/tour"
	return []api.Route{
		{
			Method:    http.MethodGet,
			Path:      tour,
			Name:      "get-tour",
			Summary:   "Read a driver's newest tour",
			ForDriver: true,
			Response:  published.Tour{},
			Handle:    s.getTour,
		},
		{
			Method:    http.MethodGet,
			Path:      tour + "/stream",
			Name:      "stream-tour",
			Summary:   "Follow a driver's tour, the newest first",
			ForDriver: true,
			Stream:    true,
			Response:  published.Tour{},
			Handle:    s.streamTour,
		},
	}
}
