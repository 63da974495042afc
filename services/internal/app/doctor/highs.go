package doctor

import (
	"context"
	"log/slog"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/adapter/config"
)

// trialDay needs HiGHS for its proof: one driver cannot serve both at once.
const trialDay = `{"date": "2027-01-04", "sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}],
	"labs": [{"id": "lab", "site": "L"}], "drivers": [{"id": "d"}],
	"travel": {"minutes": [[0,10,10], [10,0,15], [10,15,0]]},
	"requests": [{"id": "a", "site": "A", "ready": 540}, {"id": "b", "site": "B", "ready": 540}]}`

func checkHiGHS(ctx context.Context, c *config.Config) Finding {
	if c.Solver.Engine == string(solve.Search) {
		return finding(Unused, "solver.engine is search, so nothing is proven")
	}
	var warnings strings.Builder
	options := &slog.HandlerOptions{Level: slog.LevelWarn, ReplaceAttr: onlyErrors}
	plan, err := solveTrialDay(ctx, c, slog.New(slog.NewTextHandler(&warnings, options)))
	const remedy = "Install HiGHS 1.10 or later (Debian 13: apt-get install libhighs1), or set highs.path to it. " +
		"Until then plans are made, but not proven."
	switch {
	case err != nil:
		return finding(Failed, "%v", err).withRemedy(remedy)
	case plan.Status != day.Optimal:
		return finding(Failed, "a small day was not proven optimal: %s", strings.TrimSpace(warnings.String())).
			withRemedy(remedy)
	}
	return finding(OK, "it proved a small day optimal")
}

func solveTrialDay(ctx context.Context, c *config.Config, logger *slog.Logger) (*day.Plan, error) {
	d, err := day.Parse([]byte(trialDay), time.Time{})
	if err != nil {
		return nil, err
	}
	return solve.Day(ctx, d, solve.Options{
		Engine:      solve.MIP,
		Threads:     1,
		HiGHSPath:   c.HiGHSPath,
		MemoryLimit: c.Solver.MemoryLimit,
		Logger:      logger,
	})
}

// onlyErrors drops all but the error from a line of the log.
func onlyErrors(_ []string, a slog.Attr) slog.Attr {
	if a.Key != "error" {
		return slog.Attr{}
	}
	return a
}
