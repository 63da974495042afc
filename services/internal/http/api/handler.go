package api

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	// callTimeout bounds a call from the moment that its body has been read.
	callTimeout = time.Minute
	// downloadTimeout bounds the writing of a response.
	downloadTimeout = 5 * time.Minute
	// maxDriverBody bounds the bodies that a driver's token can send.
	maxDriverBody = 256 << 10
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
	Logger        *slog.Logger
	// Version is the release, for the OpenAPI description.
	Version string
}

type handler struct {
	Options
	// running ends when the process begins to stop.
	running context.Context
	mux     *http.ServeMux
	limits  *limits
	sentry  *sentry
	calls   *prometheus.CounterVec
	seconds *prometheus.HistogramVec
}

// NewHandler serves the routes, with /healthz, /readyz, /metrics and
// /openapi.json. When ctx ends, streams are closed and /readyz fails, while
// other calls run on.
func NewHandler(ctx context.Context, o Options) http.Handler {
	metrics := promauto.With(o.Metrics)
	h := &handler{
		Options: o, running: ctx, mux: http.NewServeMux(),
		limits: newLimits(o), sentry: &sentry{tokens: o.Tokens},
		calls: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "labroute_http_requests_total", Help: "Calls under /v1, by operation and status.",
		}, []string{"operation", "status"}),
		seconds: metrics.NewHistogramVec(prometheus.HistogramOpts{
			Name: "labroute_http_request_duration_seconds", Help: "Time to answer calls under /v1, streams apart.",
		}, []string{"operation"}),
	}
	for _, route := range o.Routes {
		h.mux.HandleFunc(
			route.Method+" "+route.Path,
			func(w http.ResponseWriter, r *http.Request) { h.serve(route, w, r) },
		)
	}
	for _, route := range o.Elsewhere {
		h.mux.HandleFunc(route.Method+" "+route.Path, func(w http.ResponseWriter, _ *http.Request) {
			writeProblem(
				w,
				Refuse(http.StatusNotFound, "this process does not serve %s %s; send it to the ingest service",
					route.Method, route.Path),
			)
		})
	}
	for pattern, page := range o.Pages {
		h.mux.Handle(pattern, page)
	}
	description := describe(o.Version, o.Routes)
	h.mux.HandleFunc(
		"GET /openapi.json",
		func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, description) },
	)
	h.mux.HandleFunc(
		"GET /healthz",
		func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, health{Status: "ok"}) },
	)
	h.mux.HandleFunc("GET /readyz", h.serveReadiness)
	h.mux.Handle("GET /metrics", promhttp.HandlerFor(o.Metrics, promhttp.HandlerOpts{}))
	h.mux.HandleFunc("/", h.serveUnknown)
	return h.mux
}

func (h *handler) serve(route Route, w http.ResponseWriter, r *http.Request) {
	began := time.Now()
	w.Header().Set("Cache-Control", "no-store")
	call := &Call{
		Key: store.Key{Network: r.PathValue("network"), Date: r.PathValue("date")},
		ID:  r.PathValue("id"), writer: w, request: r,
	}
	status := cmp.Or(route.Status, http.StatusOK)
	defer func() { call.claim.release() }()
	file, err := h.run(route, call)
	switch {
	case call.sent != 0:
		status = call.sent
	case err == nil:
		writeFile(w, status, file)
	case r.Context().Err() != nil:
		status = 499 // the caller left: nginx's code, for the metric alone
		writeProblem(w, ProblemFor(err))
	default:
		problem := ProblemFor(err)
		status = problem.Status
		if status >= http.StatusInternalServerError && !problem.busy {
			h.Logger.Error(
				"call failed", "operation", route.Name, "network", call.Key.Network, "date", call.Key.Date, "error",
				err,
			)
		}
		if route.Refusal != nil {
			advise(w, status)
			writeFile(w, status, route.Refusal(problem))
		} else {
			writeProblem(w, problem)
		}
	}
	h.calls.WithLabelValues(route.Name, strconv.Itoa(status)).Inc()
	if !route.Stream {
		h.seconds.WithLabelValues(route.Name).Observe(time.Since(began).Seconds())
	}
	h.Logger.Debug(
		"call", "operation", route.Name, "network", call.Key.Network, "date", call.Key.Date, "status", status,
		"took", time.Since(began),
	)
}

// admit lets a call through to its route, with its body read.
func (h *handler) admit(route Route, call *Call) (err error) {
	if err := h.authorise(route, call); err != nil {
		return err
	}
	if call.claim, err = h.limits.admit(call.Holder, route.Stream); err != nil {
		return err
	}
	if strings.HasPrefix(route.Path, NetworkPath) {
		if err := call.checkPath(route.Path); err != nil {
			return err
		}
	}
	if route.Request == nil {
		return nil
	}
	limit := h.MaxBody
	if route.ForDriver {
		limit = min(limit, maxDriverBody)
	}
	if err := call.readBody(limit, route.Accepts); err != nil {
		return err
	}
	// Again, since a body may take minutes to arrive.
	return h.authorise(route, call)
}

func (h *handler) run(route Route, call *Call) (File, error) {
	if err := h.admit(route, call); err != nil {
		return File{}, err
	}
	ctx, cancel := context.WithCancel(token.WithHolder(call.Context(), call.Holder))
	defer cancel()
	if route.Stream {
		defer context.AfterFunc(h.running, cancel)()
		defer h.sentry.guard(call.bearer(), cancel)()
	} else {
		defer time.AfterFunc(callTimeout, cancel).Stop()
	}
	// A read may make a copy of a whole day or network.
	if route.Reads() && !route.Stream && !route.ForDriver {
		done, err := call.claim.takeTurn(ctx)
		if err != nil {
			return File{}, err
		}
		defer done()
	}
	call.request = call.request.WithContext(ctx)
	response, err := route.Handle(call)
	if err != nil || call.sent != 0 {
		return File{}, err
	}
	file, isFile := response.(File)
	if !isFile {
		file, err = jsonFile("application/json", response)
	}
	// The answer to a write is never refused: the write is done.
	if err == nil && route.Reads() {
		err = call.claim.hold(int64(len(file.Data)))
	}
	return file, err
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
		writeProblem(w, Refuse(http.StatusNotFound, "there is no such route; /openapi.json lists them"))
		return
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	writeProblem(w, Refuse(http.StatusMethodNotAllowed, "this path takes %s", strings.Join(allowed, ", ")))
}
