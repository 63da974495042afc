package solver

import (
	"log/slog"
	"strings"
	"testing"
	"time"
)

func TestAWarningIsLoggedOnceAnHour(t *testing.T) {
	var r recentWarnings
	var log strings.Builder
	for range 3 {
		logger := r.filter(slog.New(slog.NewTextHandler(&log, nil))).With("solve", "another")
		logger.Warn("no HiGHS")
		logger.Error("a fault")
	}
	if strings.Count(log.String(), "no HiGHS") != 1 || strings.Count(log.String(), "a fault") != 3 {
		t.Errorf("logged:\n%s", log.String())
	}
	if !r.shouldLog("no HiGHS", time.Now().Add(repeatAfter)) {
		t.Error("still held back after an hour")
	}
}
