package cli

import (
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

func TestTheStatusLineFitsTheTerminal(t *testing.T) {
	best := &day.Plan{Objective: 1234.56, Gap: new(0.0123), Unassigned: make([]day.Unassigned, 2)}
	for _, c := range []struct {
		best  *day.Plan
		limit time.Duration
		width int
		want  string
	}{
		{nil, 0, 80, "2.5s | building a first plan"},
		{best, 10 * time.Second, 100,
			"2.5s of 10s | objective 1234.6 | 2 unassigned | gap 1.23% | Ctrl-C takes this plan"},
		{best, 10 * time.Second, 45, "2.5s of 10s | objective 1234.6"},
		{best, 10 * time.Second, 5, "2.5s"},
	} {
		if got := statusLine(c.best, 2500*time.Millisecond, c.limit, c.width); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestWarningsAreSentences(t *testing.T) {
	var out strings.Builder
	logger := slog.New(warnings{say: newProgress(&out, time.Time{}).say})
	logger.Info("not for the user")
	logger.Warn("HiGHS is missing")
	logger.With("engine", "mip").Warn("HiGHS stopped", "error", errors.New("out of\nmemory"))
	const want = "labroute: warning: HiGHS is missing\n" +
		`labroute: warning: HiGHS stopped: out of\nmemory (engine mip)` + "\n"
	if out.String() != want {
		t.Errorf("got %q", out.String())
	}
}
