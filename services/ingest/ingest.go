// Package ingest is the service that takes networks, requests and drivers'
// events, stores them in each day's log, and queues the day's instance for the
// solvers. Any number of copies may run.
//
// It is started by "labroute serve", and is not a library.
package ingest

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/api"
	"github.com/labroute/labroute/services/internal/ledger"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/token"
)

// Options is what the service needs. Every field is required.
type Options struct {
	Store   *store.Store
	Tokens  *token.Keeper
	Metrics prometheus.Registerer
	Logger  *slog.Logger
	Now     func() time.Time
}

// Service is one copy of ingest.
type Service struct {
	store  *store.Store
	tokens *token.Keeper
	logger *slog.Logger
	now    func() time.Time

	requests    *prometheus.CounterVec
	submissions *prometheus.CounterVec
}

// New returns a service that does nothing until it is run or its routes are called.
func New(o Options) *Service {
	metrics := promauto.With(o.Metrics)
	return &Service{
		store: o.Store, tokens: o.Tokens, logger: o.Logger, now: o.Now,
		requests: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_requests_total", Help: "Requests received, by outcome: added, amended or unchanged.",
		}, []string{"outcome"}),
		submissions: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_nats_submissions_total", Help: "Messages taken from the request subjects, by outcome: accepted or refused.",
		}, []string{"outcome"}),
	}
}

// Run takes requests from NATS and queues instances until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.store.ConsumeChanges(ctx, s.dispatch) })
	group.Go(func() error { return s.store.ConsumeSubmissions(ctx, s.judge) })
	return group.Wait()
}

// Routes returns the service's HTTP routes. They work whether or not this copy
// is running.
func (s *Service) Routes() []api.Route {
	const events = api.DayPath + "/drivers/{id}/events"
	return []api.Route{{
		Method: http.MethodPut, Path: api.NetworkPath, Name: "put-network", Summary: "Store or replace a network",
		Request: day.Day{}, Response: api.Receipt{}, Handle: s.putNetwork,
	}, {
		Method: http.MethodGet, Path: api.NetworkPath, Name: "get-network", Summary: "Read a network",
		Response: day.Day{}, Handle: s.getNetwork,
	}, {
		Method: http.MethodPost, Path: api.NetworkPath + "/drivers/{id}/token", Name: "issue-driver-token",
		Summary: "Make a token for one driver", Response: driverToken{}, Handle: s.issueToken,
	}, {
		Method: http.MethodPost, Path: api.DayPath + "/requests", Name: "submit-requests", Summary: "Add or amend requests",
		Request: api.Batch{}, Response: api.RequestsReceipt{}, Handle: s.postRequests,
	}, {
		Method: http.MethodGet, Path: api.DayPath + "/requests", Name: "list-requests", Summary: "List a day's requests",
		Query:    map[string]string{"limit": "From 1 to 10000; 1000 by default.", "cursor": "As given in next."},
		Response: api.Page{}, Handle: s.getRequests,
	}, {
		Method: http.MethodDelete, Path: api.DayPath + "/requests/{id}", Name: "cancel-request", Summary: "Cancel a request",
		Response: api.Receipt{}, Handle: s.cancelRequest,
	}, {
		Method: http.MethodPost, Path: api.DayPath + "/plan", Name: "plan-day", Summary: "Plan a day, now and after every change",
		Status: http.StatusAccepted, Response: api.Receipt{}, Handle: s.askForPlan,
	}, {
		Method: http.MethodPost, Path: events, Name: "record-event", Summary: "Record what a driver did",
		ForDriver: true, Request: report{}, Response: ledger.Event{}, Handle: s.postEvent,
	}, {
		Method: http.MethodGet, Path: events, Name: "list-events", Summary: "List a driver's events",
		ForDriver: true, Response: eventList{}, Handle: s.getEvents,
	}}
}
