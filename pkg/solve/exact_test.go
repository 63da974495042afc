package solve

import (
	"errors"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/mip"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/internal/routes"
)

// With room for one label, no round of pricing ends, and routes gets stuck.
var cramped = routes.Options{Threads: 1, MostLabels: 1}

func TestAutoFallsBackToTheCompactMIP(t *testing.T) {
	features := daytest.Labs | daytest.FixedCosts | daytest.DrivingPrice | daytest.Abilities | daytest.Capacity
	fellBack := 0
	for seed := range modeltest.Seeds(20) {
		d := daytest.Varied(seed, 4, features)
		p := modeltest.Compile(t, d)
		x := newIncumbent(result{best: p.Idle()}, func() {})
		err := routesOrMIP(t.Context(), highstest.Library(t), p, x, cramped)
		got := x.reported()
		if want := modeltest.VariedOptimum(d); err != nil || !got.optimal() || !modeltest.Same(got.best.Rank, want) {
			t.Fatalf("seed %d: %v; got %+v, want %+v", seed, err, got, want)
		}
		if got.provedBy == mip.Name {
			fellBack++
		}
	}
	if fellBack == 0 {
		t.Error("the compact MIP proved no day")
	}
}

func TestAutoStaysStuckOnADayWithBreaks(t *testing.T) {
	p := modeltest.Case(t, "between-pickups")
	x := newIncumbent(result{best: p.Idle()}, func() {})
	err := routesOrMIP(t.Context(), highstest.Library(t), p, x, cramped)
	if !errors.Is(err, routes.ErrStuck) || x.reported().optimal() {
		t.Errorf("%v, with %+v", err, x.reported())
	}
}
