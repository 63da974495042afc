package daemon

import (
	"context"
	"crypto/subtle"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/app/backup"
	"github.com/labroute/labroute/services/internal/app/monitor"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
)

// operated adds to the services' handler what only an operator calls.
func (p *process) operated(ctx context.Context, services http.Handler) http.Handler {
	metrics := p.metrics(services)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/metrics" && (r.Method == http.MethodGet || r.Method == http.MethodHead):
			metrics(w, r)
		case r.URL.Path == "/backup" && r.Method == http.MethodGet && p.Role != Solver:
			p.serveBackup(ctx, w, r)
		default:
			services.ServeHTTP(w, r)
		}
	})
}

// metrics answers with the services' metrics, and then those of the store and the certificate.
func (p *process) metrics(services http.Handler) http.HandlerFunc {
	registry := prometheus.NewRegistry()
	wanted := p.Config.MetricsToken
	if p.Role.runs(Ingest) {
		registry.MustRegister(
			&monitor.Collector{Store: p.store, Logger: p.Logger, Now: time.Now, ByNetwork: wanted != ""},
		)
	}
	if p.certificate != nil {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "labroute_tls_expiry_timestamp_seconds", Help: "When the certificate in use expires.",
		}, func() float64 { return float64(p.certificate.Leaf().NotAfter.Unix()) }))
	}
	own := promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
	return func(w http.ResponseWriter, r *http.Request) {
		if wanted != "" && subtle.ConstantTimeCompare([]byte(bearer(r)), []byte(wanted)) != 1 {
			refuse(
				w,
				api.Refuse(http.StatusUnauthorized, `send metrics.token in the header "Authorization: Bearer TOKEN"`),
			)
			return
		}
		// With nothing to negotiate, both answer in the plain text format, which can be joined.
		r = r.Clone(r.Context())
		clear(r.Header)
		services.ServeHTTP(w, r)
		own.ServeHTTP(w, r)
	}
}

func (p *process) serveBackup(running context.Context, w http.ResponseWriter, r *http.Request) {
	holder, err := p.tokens.Identify(r.Context(), bearer(r))
	folder := r.URL.Query().Get("folder")
	switch {
	case token.Refused(err):
		err = api.Refuse(http.StatusUnauthorized, "%v", err)
	case err != nil:
	case !holder.Admin:
		err = api.Refuse(http.StatusForbidden, "this takes the admin token")
	case folder != "" && (p.Config.NATS.URL != "" || folder != natsserver.FolderID(p.Config.Data)):
		err = api.Refuse(http.StatusConflict,
			"that is not the server which has this data folder: name the right one with --server")
	}
	if err != nil {
		refuse(w, api.ProblemFor(err))
		return
	}
	// A connection of its own, so that a slow download holds no other call up.
	conn, err := store.Connect(p.access)
	if err != nil {
		refuse(w, api.ProblemFor(err))
		return
	}
	defer conn.Close()
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer context.AfterFunc(running, cancel)()
	w.Header().Set("Content-Type", "application/zip")
	w.Header().Set("Cache-Control", "no-store")
	if err := backup.Write(ctx, conn, w, p.Version); err != nil {
		p.Logger.Error("a backup failed", "error", err)
		panic(http.ErrAbortHandler) // breaks the connection, so that no caller takes it for whole
	}
	p.Logger.Info("sent a backup")
}

func bearer(r *http.Request) string {
	scheme, value, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(value)
}

func refuse(w http.ResponseWriter, problem *api.Problem) {
	if problem.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(problem.Status)
	_ = json.NewEncoder(w).Encode(problem) // fails only if the caller has gone
}
