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
	"github.com/labroute/labroute/services/internal/store/queue"
)

const (
	networkPath = "/v1/networks/n"
	dayPath     = networkPath + "/days/2026-12-21"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

// fixture is one copy of ingest that serves HTTP and is not running.
type fixture struct {
	rig.Caller
	*Service
	store *store.Store
	clock atomic.Pointer[time.Time]
}

// newFixture starts at noon on monday, with a network of five clinics and two drivers.
func newFixture(t *testing.T, server *rig.NATS) *fixture {
	s := server.Store()
	logger := rig.Logger(t)
	lookup := apitest.Lookup(s)
	f := &fixture{store: s}
	f.clock.Store(new(time.Date(2026, 12, 21, 12, 0, 0, 0, time.UTC)))
	f.Service = New(Options{
		Lookup:      lookup,
		Days:        s.Days,
		Networks:    s.Networks,
		Submissions: s.Submissions,
		Queue:       s.Queue,
		Plans:       s.Plans,
		Alerts:      s.Alerts,
		Metrics:     prometheus.NewRegistry(),
		Logger:      logger,
		Now:         func() time.Time { return *f.clock.Load() },
	})
	// The other packages' routes let a test see what ingest has stored, and call as a driver.
	f.Caller = apitest.Serve(t, s,
		f.Routes(),
		reads.Routes(lookup, nil),
		parked.Routes(s.Parked, logger),
		tokens.Routes(lookup, s.Networks, token.NewKeeper(s.Tokens, "admin"), logger),
	)
	f.Call("PUT", networkPath, rig.Network(5, 2)).Is(http.StatusOK)
	return f
}

func (f *fixture) post(path string, requests ...day.Request) rig.Answer {
	f.T.Helper()
	return f.Call("POST", path+"/requests", api.Batch{Requests: requests})
}

func (f *fixture) state(key ledger.Key) (state ledger.Day) {
	f.T.Helper()
	rig.Must(f.T, f.store.Days.ReadDay(f.T.Context(), key, func(d *ledger.Day) error {
		state = ledger.Day{Head: d.Head, Revision: d.Revision, NetworkRevision: d.NetworkRevision}
		return nil
	}))
	return state
}

// instances stands in for a solver.
func (f *fixture) instances() <-chan *queue.Instance {
	queued := make(chan *queue.Instance, 1000)
	var take queue.InstanceHandler = func(_ context.Context, instance *queue.Instance, _ <-chan struct{}) error {
		queued <- instance
		return nil
	}
	rig.Run(f.T, func(ctx context.Context) error { return f.store.Queue.ConsumeInstances(ctx, 1, take) })
	return queued
}

func (f *fixture) requestCount(key ledger.Key) (count int) {
	f.T.Helper()
	rig.Must(f.T, f.store.Days.ReadDay(f.T.Context(), key, func(log *ledger.Day) error {
		count = log.Len()
		return nil
	}))
	return count
}
