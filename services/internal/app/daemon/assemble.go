package daemon

import (
	"context"
	"net/http"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/ingest"
	"github.com/labroute/labroute/services/internal/adapter/roads"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/web"
	"github.com/labroute/labroute/services/internal/render/export"
	"github.com/labroute/labroute/services/publisher"
	"github.com/labroute/labroute/services/solver"
)

const heartbeat = 10 * time.Second

// assemble builds the role's HTTP handler and background work.
//
// Routes need only the store, so ingest serves them all and the publisher all
// that read. A solver serves none: its cores are busy.
func (p *process) assemble(ctx context.Context) (handler http.Handler, workers []func(context.Context) error) {
	c := p.Config
	metrics := prometheus.NewRegistry()
	metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	o := api.Options{
		Tokens: p.tokens, MaxBody: c.MaxBody, Metrics: metrics, Logger: p.Logger, Version: p.Version,
		Rate: c.Limits.Rate, Streams: c.Limits.Streams,
		Checks: []api.Check{{Name: "nats", Run: p.store.Ready}},
	}

	atlas := roads.New(roads.Options{OSRM: c.OSRM, Cache: p.store, Logger: p.Logger, Now: time.Now})
	ingester := ingest.New(
		ingest.Options{
			Store:   p.store,
			Tokens:  p.tokens,
			Metrics: metrics,
			Logger:  p.Logger,
			Now:     time.Now,
			Roads:   atlas,
		},
	)
	var road export.RoadLine
	if atlas != nil { // a nil atlas would pass straight lines off as roads
		road = atlas.Shape
	}
	sender := publisher.New(publisher.Options{
		Store: p.store, Metrics: metrics, Heartbeat: heartbeat, Logger: p.Logger, Road: road,
		WebhookURL: c.Alerts.WebhookURL, WebhookSecret: c.Alerts.WebhookSecret,
	})
	for _, route := range slices.Concat(ingester.Routes(), sender.Routes()) {
		if p.Role.runs(Ingest) || p.Role == Publisher && route.Reads() {
			o.Routes = append(o.Routes, route)
		} else {
			o.Elsewhere = append(o.Elsewhere, route)
		}
	}
	if p.Role.runs(Ingest) {
		o.Pages = web.Pages(web.Options{TileURL: c.Map.TileURL, TileAttribution: c.Map.Attribution})
		workers = append(workers, ingester.Run)
	}
	if p.Role.runs(Publisher) {
		workers = append(workers, sender.Run, p.store.ServeNewestTours)
	}
	if p.Role.runs(Solver) {
		options := solver.Options{
			Store: p.store, Cache: p.cache, Metrics: metrics, Logger: p.Logger,
			TimeLimit: c.Solver.TimeLimit, Concurrency: c.Solver.Concurrency,
			Solve: solve.Options{
				Engine: solve.Engine(c.Solver.Engine), Threads: c.Solver.Threads,
				MemoryLimit: c.Solver.MemoryLimit, HiGHSPath: c.HiGHSPath,
			},
		}
		if os.Getenv("GOMAXPROCS") == "" {
			runtime.GOMAXPROCS(solver.Procs(options))
		}
		workers = append(workers, solver.New(options).Run)
	}
	if p.cache != nil {
		o.Checks = append(o.Checks, api.Check{Name: "redis", Optional: true, Run: p.cache.Ping})
	}
	return api.NewHandler(ctx, o), workers
}
