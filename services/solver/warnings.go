package solver

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

// repeatAfter is how long a warning from the engines is not logged again.
const repeatAfter = time.Hour

// recentWarnings keeps a lasting condition, such as a missing HiGHS, from being
// logged by every solve.
type recentWarnings struct {
	mu       sync.Mutex
	loggedAt map[string]time.Time
}

// filter returns a logger that drops a warning whose message r has lately seen.
func (r *recentWarnings) filter(logger *slog.Logger) *slog.Logger {
	return slog.New(repeatFilter{Handler: logger.Handler(), recent: r})
}

// shouldLog reports whether a message has not been logged lately, and if so notes it as logged.
func (r *recentWarnings) shouldLog(message string, at time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for old, then := range r.loggedAt {
		if at.Sub(then) >= repeatAfter {
			delete(r.loggedAt, old)
		}
	}
	if _, seen := r.loggedAt[message]; seen {
		return false
	}
	if r.loggedAt == nil {
		r.loggedAt = map[string]time.Time{}
	}
	r.loggedAt[message] = at
	return true
}

// repeatFilter is the handler of a logger from [recentWarnings.filter].
type repeatFilter struct {
	slog.Handler
	recent *recentWarnings
}

func (f repeatFilter) Handle(ctx context.Context, record slog.Record) error {
	if record.Level == slog.LevelWarn && !f.recent.shouldLog(record.Message, record.Time) {
		return nil
	}
	return f.Handler.Handle(ctx, record)
}

func (f repeatFilter) WithAttrs(attrs []slog.Attr) slog.Handler {
	return repeatFilter{Handler: f.Handler.WithAttrs(attrs), recent: f.recent}
}
