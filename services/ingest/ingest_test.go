package ingest

import (
	"context"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/http/parked"
	"github.com/labroute/labroute/services/internal/http/reads"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/http/tokens"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	networkPath = "/v1/networks/n"
	dayPath     = networkPath + "/days/2026-12-21"
)

var monday = store.Key{Network: "n", Date: "2026-12-21"}

// fixture is one copy of ingest that serves HTTP and is not running.
type fixture struct {
	rig.Caller
	*Service
	clock atomic.Pointer[time.Time]
}

// newFixture starts at noon on monday, with a network of five clinics and two drivers.
func newFixture(t *testing.T, server *rig.NATS) *fixture {
	s := server.Store()
	logger := rig.Logger(t)
	f := &fixture{}
	f.clock.Store(new(time.Date(2026, 12, 21, 12, 0, 0, 0, time.UTC)))
	f.Service = New(Options{
		Store:   s,
		Metrics: prometheus.NewRegistry(),
		Logger:  logger,
		Now:     func() time.Time { return *f.clock.Load() },
	})
	// The other packages' routes let a test see what ingest has stored, and call as a driver.
	f.Caller = apitest.Serve(t, s,
		f.Routes(),
		reads.Routes(s, nil),
		parked.Routes(s, logger),
		tokens.Routes(s, token.NewKeeper(s, "admin"), logger),
	)
	f.Call("PUT", networkPath, rig.Network(5, 2)).Is(http.StatusOK)
	return f
}

func (f *fixture) post(path string, requests ...day.Request) rig.Answer {
	f.T.Helper()
	return f.Call("POST", path+"/requests", api.Batch{Requests: requests})
}

func (f *fixture) state(key store.Key) (state ledger.Day) {
	f.T.Helper()
	rig.Must(f.T, f.store.ReadDay(f.T.Context(), key, func(d *ledger.Day) error {
		state = ledger.Day{Head: d.Head, Revision: d.Revision, NetworkRevision: d.NetworkRevision}
		return nil
	}))
	return state
}

// instances stands in for a solver.
func (f *fixture) instances() <-chan *store.Instance {
	queued := make(chan *store.Instance, 1000)
	rig.Run(f.T, func(ctx context.Context) error {
		return f.store.ConsumeInstances(ctx, 1, func(_ context.Context, next *store.Instance, _ <-chan struct{}) error {
			queued <- next
			return nil
		})
	})
	return queued
}

func (f *fixture) requestCount(key store.Key) (count int) {
	f.T.Helper()
	rig.Must(f.T, f.store.ReadDay(f.T.Context(), key, func(log *ledger.Day) error {
		count = log.Len()
		return nil
	}))
	return count
}
