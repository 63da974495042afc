package plans_test

import (
	"errors"
	"testing"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/broker"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

func TestAnOldPlanNeverReplacesANewer(t *testing.T) {
	t.Parallel()
	s := rig.StartNATS(t).Store()
	for _, step := range []struct {
		revision uint64
		final    bool
		version  uint64 // 0 if it must be refused
	}{{5, false, 1}, {5, false, 2}, {4, true, 0}, {5, true, 3}, {5, false, 0}, {5, true, 0}, {6, false, 4}} {
		plan := &published.Plan{Network: "n", Revision: step.revision, Final: step.final}
		plan.Date = monday.Date
		err := s.Plans.PutPlan(t.Context(), plan)
		if plan.Version != step.version || errors.Is(err, broker.ErrOutdated) != (step.version == 0) {
			t.Errorf("%+v: version %d, %v", step, plan.Version, err)
		}
	}
}
