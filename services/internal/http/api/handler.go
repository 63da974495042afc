package api

import (
	"context"
	"log/slog"
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/labroute/labroute/services/internal/http/token"
)

// Options configures a handler.
type Options struct {
	Routes []Route
	// Elsewhere holds the routes that this process does not serve. Their callers
	// are sent to ingest.
	Elsewhere []Route
	// Pages holds handlers that need no token, by their patterns.
	Pages  map[string]http.Handler
	Tokens *token.Keeper
	// MaxBody is in bytes.
	MaxBody int64
	// Rate is the calls a second of one token, and Streams the open streams of
	// all together. 0 is no limit.
	Rate, Streams int
	Checks        []Check
	Metrics       *prometheus.Registry
	// MetricsToken, if set, is the bearer token that /metrics takes.
	MetricsToken string
	Logger       *slog.Logger
	// Version is the release, for the OpenAPI description.
	Version string
}

type handler struct {
	Options
	// running ends when the process begins to stop.
	running    context.Context
	mux        *http.ServeMux
	limits     *limits
	tokenWatch *tokenWatch

	calls       *prometheus.CounterVec
	seconds     *prometheus.HistogramVec
	openStreams prometheus.Gauge
}

// NewHandler serves the routes, with /healthz, /readyz, /metrics and
// /openapi.json. When ctx ends, streams are closed and /readyz fails, while
// other calls run on.
func NewHandler(ctx context.Context, o Options) http.Handler {
	metrics := promauto.With(o.Metrics)
	h := &handler{
		Options:    o,
		running:    ctx,
		mux:        http.NewServeMux(),
		limits:     newLimits(o),
		tokenWatch: &tokenWatch{tokens: o.Tokens},
		calls: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_http_requests_total",
			Help: "Calls under /v1, by operation and status.",
		}, []string{"operation", "status"}),
		seconds: metrics.NewHistogramVec(prometheus.HistogramOpts{
			Name: "labroute_http_request_duration_seconds",
			Help: "Time to answer calls under /v1, streams apart.",
		}, []string{"operation"}),
		openStreams: metrics.NewGauge(prometheus.GaugeOpts{
			Name: "labroute_tour_streams",
			Help: "Open streams of Server-Sent Events.",
		}),
	}
	for _, route := range o.Routes {
		h.mux.HandleFunc(route.pattern(), func(w http.ResponseWriter, r *http.Request) { h.serve(route, w, r) })
	}
	for _, route := range o.Elsewhere {
		problem := Refuse(http.StatusNotFound,
			"this process does not serve %s; send it to the ingest service", route.pattern())
		h.mux.HandleFunc(route.pattern(), func(w http.ResponseWriter, _ *http.Request) { WriteProblem(w, problem) })
	}
	for pattern, page := range o.Pages {
		h.mux.Handle(pattern, page)
	}
	h.mux.HandleFunc("GET /openapi.json", serveJSON(describe(o.Version, o.Routes)))
	h.mux.HandleFunc("GET /healthz", serveJSON(health{Status: "ok"}))
	h.mux.HandleFunc("GET /readyz", h.serveReadiness)
	h.mux.HandleFunc("GET /metrics", serveMetrics(o.Metrics, o.MetricsToken))
	h.mux.HandleFunc("/", h.serveUnknown)
	return h.mux
}

// serveJSON returns a handler that always answers with value.
func serveJSON(value any) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, value) }
}

func (h *handler) serveUnknown(w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPut, http.MethodPost, http.MethodDelete} {
		probe := r.Clone(r.Context())
		probe.Method = method
		if _, pattern := h.mux.Handler(probe); strings.HasPrefix(pattern, method) {
			allowed = append(allowed, method)
		}
	}
	if allowed == nil {
		WriteProblem(w, Refuse(http.StatusNotFound, "there is no such route; /openapi.json lists them"))
		return
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	WriteProblem(w, Refuse(http.StatusMethodNotAllowed, "this path takes %s", strings.Join(allowed, ", ")))
}
