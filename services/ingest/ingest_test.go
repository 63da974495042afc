package ingest

import (
	"context"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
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
	f, s := &fixture{}, server.Store()
	f.clock.Store(new(time.Date(2026, 12, 21, 12, 0, 0, 0, time.UTC)))
	tokens := token.NewKeeper(s, "admin")
	metrics := prometheus.NewRegistry()
	f.Service = New(
		Options{
			Store:   s,
			Tokens:  tokens,
			Metrics: metrics,
			Logger:  rig.Logger(t),
			Now:     func() time.Time { return *f.clock.Load() },
		},
	)
	web := httptest.NewServer(api.NewHandler(t.Context(), api.Options{
		Routes: f.Routes(), Tokens: tokens, MaxBody: 1 << 20, Metrics: metrics, Logger: rig.Logger(t),
	}))
	t.Cleanup(web.Close)
	f.Caller = rig.Caller{T: t, URL: web.URL, Token: "admin"}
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
		return f.store.ConsumeInstances(
			ctx,
			1,
			func(_ context.Context, instance *store.Instance, _ <-chan struct{}) error {
				queued <- instance
				return nil
			},
		)
	})
	return queued
}
