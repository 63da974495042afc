package solver

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

// repeatAfter is how long a warning from the engines is not logged again.
const repeatAfter = time.Hour

// repeats keeps a standing condition, such as a missing HiGHS, from being
// logged by every solve.
type repeats struct {
	mu     sync.Mutex
	logged map[string]time.Time
}

// filter returns a logger that drops a warning whose message r has lately seen.
func (r *repeats) filter(logger *slog.Logger) *slog.Logger {
	return slog.New(repeatFilter{Handler: logger.Handler(), repeats: r})
}

func (r *repeats) fresh(message string, at time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for old, loggedAt := range r.logged {
		if at.Sub(loggedAt) >= repeatAfter {
			delete(r.logged, old)
		}
	}
	if _, seen := r.logged[message]; seen {
		return false
	}
	if r.logged == nil {
		r.logged = map[string]time.Time{}
	}
	r.logged[message] = at
	return true
}

type repeatFilter struct {
	slog.Handler
	repeats *repeats
}

func (f repeatFilter) Handle(ctx context.Context, record slog.Record) error {
	if record.Level == slog.LevelWarn && !f.repeats.fresh(record.Message, record.Time) {
		return nil
	}
	return f.Handler.Handle(ctx, record)
}

func (f repeatFilter) WithAttrs(attrs []slog.Attr) slog.Handler {
	return repeatFilter{Handler: f.Handler.WithAttrs(attrs), repeats: f.repeats}
}
