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
	"github.com/labroute/labroute/services/internal/adapter/webhook"
	"github.com/labroute/labroute/services/internal/app/monitor"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/console"
	"github.com/labroute/labroute/services/internal/http/parked"
	"github.com/labroute/labroute/services/internal/http/reads"
	"github.com/labroute/labroute/services/internal/http/seen"
	"github.com/labroute/labroute/services/internal/http/tokens"
	"github.com/labroute/labroute/services/internal/http/web"
	"github.com/labroute/labroute/services/internal/http/whatif"
	"github.com/labroute/labroute/services/publisher"
	"github.com/labroute/labroute/services/solver"
)

// heartbeat is how often an open stream is written to and checked against the store.
const heartbeat = 10 * time.Second

// worker is background work that runs until its context ends.
type worker func(context.Context) error

// assemble builds the role's HTTP handler and background work.
func (p *process) assemble(ctx context.Context) (http.Handler, []worker) {
	metrics := p.newRegistry()
	lookup := &api.Lookup{Networks: p.store.Networks, Days: p.store.Days, Plans: p.store.Plans, Tours: p.store.Tours}
	atlas := roads.New(roads.Options{OSRM: p.Config.OSRM, Cache: p.store.RoadCache, Logger: p.Logger, Now: time.Now})
	ingestService := ingest.New(ingest.Options{
		Lookup:      lookup,
		Days:        p.store.Days,
		Networks:    p.store.Networks,
		Submissions: p.store.Submissions,
		Queue:       p.store.Queue,
		Plans:       p.store.Plans,
		Alerts:      p.store.Alerts,
		Metrics:     metrics,
		Logger:      p.Logger,
		Now:         time.Now,
		Roads:       atlas,
	})
	publisherService := publisher.New(publisher.Options{
		Lookup:    lookup,
		Plans:     p.store.Plans,
		Tours:     p.store.Tours,
		Alerts:    p.store.Alerts,
		Metrics:   metrics,
		Logger:    p.Logger,
		Heartbeat: heartbeat,
		Webhook:   p.alertWebhook(),
	})
	routes := slices.Concat(
		ingestService.Routes(),
		publisherService.Routes(),
		reads.Routes(lookup, atlas),
		whatif.Routes(lookup, time.Now),
		seen.Routes(lookup, p.store.Tours, p.store.SeenMarks, time.Now),
		console.Routes(lookup, p.store.DayWatcher, heartbeat),
		tokens.Routes(lookup, p.store.Networks, p.tokens, p.Logger),
		parked.Routes(p.store.Parked, p.Logger),
	)

	var workers []worker
	if p.Role.runs(Ingest) {
		workers = append(workers, ingestService.Run)
		if p.Config.RetentionDays > 0 {
			workers = append(workers, p.retain)
		}
	}
	if p.Role.runs(Publisher) {
		workers = append(workers, publisherService.Run)
	}
	if p.Role.runs(Solver) {
		workers = append(workers, p.newSolver(metrics).Run)
	}
	return p.newHandler(ctx, routes, metrics), workers
}

// serves reports whether a process of this role serves a route. Routes need only the store, so ingest
// serves them all, and the publisher all that read. A solver serves none: its cores are busy.
func (r Role) serves(route api.Route) bool {
	return r.runs(Ingest) || (r == Publisher && route.Reads())
}

func (p *process) newHandler(ctx context.Context, routes []api.Route, metrics *prometheus.Registry) http.Handler {
	c := p.Config
	options := api.Options{
		Tokens:       p.tokens,
		MaxBody:      c.MaxBody,
		Rate:         c.Limits.Rate,
		Streams:      c.Limits.Streams,
		Checks:       []api.Check{{Name: "nats", Run: p.store.Health.Ready}},
		Metrics:      metrics,
		MetricsToken: c.MetricsToken,
		Logger:       p.Logger,
		Version:      p.Version,
	}
	for _, route := range routes {
		if p.Role.serves(route) {
			options.Routes = append(options.Routes, route)
		} else {
			options.Elsewhere = append(options.Elsewhere, route)
		}
	}
	if p.Role.runs(Ingest) {
		options.Pages = web.Pages(web.Options{TileURL: c.Map.TileURL, TileAttribution: c.Map.Attribution})
	}
	if p.cache != nil {
		options.Checks = append(options.Checks, api.Check{Name: "redis", Optional: true, Run: p.cache.Ping})
	}
	return p.withBackup(ctx, api.NewHandler(ctx, options))
}

// newRegistry returns the process's one registry, with the metrics that belong to no service.
func (p *process) newRegistry() *prometheus.Registry {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector())
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	if p.Role.runs(Ingest) {
		registry.MustRegister(&monitor.Collector{
			Health:    p.store.Health,
			Networks:  p.store.Networks,
			Days:      p.store.Days,
			Plans:     p.store.Plans,
			Parked:    p.store.Parked,
			Logger:    p.Logger,
			Now:       time.Now,
			ByNetwork: p.Config.MetricsToken != "", // an open page must not give networks' ids away
		})
	}
	if p.certificate != nil {
		expiry := func() float64 { return float64(p.certificate.Leaf().NotAfter.Unix()) }
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "labroute_tls_expiry_timestamp_seconds",
			Help: "When the certificate in use expires.",
		}, expiry))
	}
	return registry
}

// alertWebhook returns nil if none is configured.
func (p *process) alertWebhook() *webhook.Endpoint {
	alerts := p.Config.Alerts
	if alerts.WebhookURL == "" {
		return nil
	}
	return &webhook.Endpoint{URL: alerts.WebhookURL, Secret: alerts.WebhookSecret}
}

// newSolver also sets GOMAXPROCS to suit the solver, unless the operator has set it.
func (p *process) newSolver(metrics prometheus.Registerer) *solver.Service {
	c := p.Config
	options := solver.Options{
		Days:        p.store.Days,
		Networks:    p.store.Networks,
		Plans:       p.store.Plans,
		Queue:       p.store.Queue,
		Cache:       p.cache,
		Metrics:     metrics,
		Logger:      p.Logger,
		TimeLimit:   c.Solver.TimeLimit,
		Concurrency: c.Solver.Concurrency,
		Solve: solve.Options{
			Engine:      solve.Engine(c.Solver.Engine),
			Threads:     c.Solver.Threads,
			MemoryLimit: c.Solver.MemoryLimit,
			HiGHSPath:   c.HiGHSPath,
		},
	}
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(solver.Procs(options))
	}
	return solver.New(options)
}
