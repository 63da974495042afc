package api

import (
	"crypto/subtle"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// serveMetrics returns the handler of /metrics, which takes no token unless one is given.
func serveMetrics(registry *prometheus.Registry, wantedToken string) http.HandlerFunc {
	page := promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true})
	return func(w http.ResponseWriter, r *http.Request) {
		if wantedToken != "" && subtle.ConstantTimeCompare([]byte(Bearer(r)), []byte(wantedToken)) != 1 {
			const detail = `send metrics.token in the header "Authorization: Bearer TOKEN"`
			WriteProblem(w, Refuse(http.StatusUnauthorized, detail))
			return
		}
		// The page is always in the plain text format, as the OpenAPI description says.
		r = r.Clone(r.Context())
		r.Header.Del("Accept")
		page.ServeHTTP(w, r)
	}
}
