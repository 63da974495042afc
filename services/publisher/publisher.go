// Package publisher is the service that splits each plan into drivers' tours,
// sends them on NATS, and serves plans and tours over HTTP. Any number of
// copies may run.
//
// It is started by "labroute serve", and is not a library.
package publisher

import (
	"context"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/render/export"
	"github.com/labroute/labroute/services/internal/store"
)

// Options is what the service needs. All but the webhook is required.
type Options struct {
	Store   *store.Store
	Metrics prometheus.Registerer
	// Heartbeat is how often an open stream is written to and checked against
	// the store.
	Heartbeat time.Duration
	// Alerts are posted to WebhookURL, if that is set, signed with WebhookSecret.
	WebhookURL, WebhookSecret string
	Logger                    *slog.Logger
	// Road draws exported trips along roads. Nil draws them straight.
	Road export.RoadLine
}

// Service is one copy of the publisher.
type Service struct {
	store     *store.Store
	heartbeat time.Duration
	logger    *slog.Logger
	road      export.RoadLine

	webhookURL, webhookSecret string

	webhooks *prometheus.CounterVec
	tours    prometheus.Counter
	streams  prometheus.Gauge
}

// New returns a service that does nothing until it is run or its routes are called.
func New(o Options) *Service {
	metrics := promauto.With(o.Metrics)
	return &Service{
		store:         o.Store,
		heartbeat:     o.Heartbeat,
		logger:        o.Logger,
		webhookURL:    o.WebhookURL,
		webhookSecret: o.WebhookSecret,
		webhooks: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_webhook_posts_total", Help: "Posts of alerts, by outcome: delivered, failed or given_up.",
		}, []string{"outcome"}),
		road: o.Road,
		tours: metrics.NewCounter(
			prometheus.CounterOpts{Name: "labroute_tours_published_total", Help: "Tour versions published."},
		),
		streams: metrics.NewGauge(
			prometheus.GaugeOpts{Name: "labroute_tour_streams", Help: "Open streams of Server-Sent Events."},
		),
	}
}

// Run publishes tours, and posts alerts, until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.store.ConsumePlans(ctx, s.split) })
	if s.webhookURL != "" {
		group.Go(func() error { return s.store.ConsumeAlerts(ctx, s.post) })
	}
	return group.Wait()
}

// Routes returns the service's HTTP routes. They only read, and work whether or
// not this copy is running.
func (s *Service) Routes() []api.Route {
	const tour = api.DayPath + "/drivers/{id}/tour"
	return slices.Concat([]api.Route{
		{
			Method: http.MethodGet, Path: api.DayPath + "/plan", Name: "get-plan", Summary: "Read a day's newest plan",
			Response: publishedPlan{}, Handle: s.getPlan,
		},
		{
			Method: http.MethodGet, Path: tour, Name: "get-tour", Summary: "Read a driver's newest tour",
			ForDriver: true, Response: publishedTour{}, Handle: s.getTour,
		},
		{
			Method:    http.MethodGet,
			Path:      tour + "/stream",
			Name:      "stream-tour",
			Summary:   "Follow a driver's tour, the newest first",
			ForDriver: true,
			Stream:    true,
			Response:  publishedTour{},
			Handle:    s.streamTour,
		},
	}, s.exportRoutes(), s.consoleRoutes())
}

// These name the schemas, which would otherwise clash with package day's.
type (
	publishedPlan store.Plan
	publishedTour store.Tour
)
