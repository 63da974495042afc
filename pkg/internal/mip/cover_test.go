package mip

import (
	"errors"
	"math"
	"testing"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/timing"
)

func TestPickupWindow(t *testing.T) {
	never := math.Inf(1)
	hours := timing.Closed{{-never, 480}, {720, 780}, {1080, never}} // 8 to 12, and 13 to 18
	for name, c := range map[string]struct {
		ready, due, wantReady, wantDue float64
		only                           bool
	}{
		"within the morning":     {500, 600, 500, 600, true},
		"ready before opening":   {400, 720, 480, 720, true},
		"due during lunch":       {500, 779, 500, 720, true},
		"due as lunch ends":      {500, 780, 500, 720, false},
		"ready as lunch begins":  {720, 900, 720, 720, false},
		"ready during lunch":     {730, never, 780, 1080, true},
		"ready in the morning":   {500, never, 500, 720, false},
		"ready after the ending": {1100, never, never, never, true},
	} {
		ready, due, only := pickupWindow(&model.Request{Ready: c.ready, Due: c.due, Closed: hours})
		if ready != c.wantReady || due != c.wantDue || only != c.only {
			t.Errorf("%s: from %v to %v, the only window: %v", name, ready, due, only)
		}
	}
}

func TestUncoveredProblemsAreRefused(t *testing.T) {
	withBreak := modeltest.Plain(3, 2)
	withBreak.Drivers[1].Break = timing.Break{Minutes: 30, From: 200, Until: 300}
	withLunch := modeltest.Plain(3, 2)
	r := &withLunch.Requests[2]
	r.Closed = timing.Closed{{r.Ready + 10, r.Ready + 20}}

	for _, p := range []*model.Problem{withBreak, withLunch} {
		for _, form := range []Form{Working, Published} {
			e, x := newEngine(t, p, p.Idle())
			if err := e.solve(t.Context(), form); !errors.Is(err, errUncovered) || len(x.proofs) > 0 {
				t.Errorf("%s: solved with %v and %v", form, err, x.proofs)
			}
			if _, err := NewFile(t.Context(), p, Export{Form: form}); !errors.Is(err, errUncovered) {
				t.Errorf("%s: exported with %v", form, err)
			}
		}
	}
}
