package api

import (
	"context"
	"net/http"
	"time"
)

const checkTimeout = 2 * time.Second

// Check is one thing that /readyz tries on every call.
type Check struct {
	Name string
	// Optional checks are reported, and never make the process unready.
	Optional bool
	Run      func(context.Context) error
}

type health struct {
	Status string            `json:"status"`
	Checks map[string]string `json:"checks,omitempty" doc:"Each dependency, as ok or down."`
}

// serveReadiness names what is down and not why, as it needs no token.
func (h *handler) serveReadiness(w http.ResponseWriter, r *http.Request) {
	if h.running.Err() != nil {
		WriteProblem(w, Refuse(http.StatusServiceUnavailable, "the process is stopping"))
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), checkTimeout)
	defer cancel()
	report := health{Status: "ready", Checks: map[string]string{}}
	for _, check := range h.Checks {
		switch err := check.Run(ctx); {
		case err == nil:
			report.Checks[check.Name] = "ok"
		case check.Optional:
			report.Checks[check.Name] = "down"
		default:
			h.Logger.Warn("not ready", "check", check.Name, "error", err)
			WriteProblem(w, Refuse(http.StatusServiceUnavailable, "%s is down", check.Name))
			return
		}
	}
	writeJSON(w, http.StatusOK, report)
}
