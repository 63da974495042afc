package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

var (
	r0, r1, r2 = model.Pickup(0), model.Pickup(1), model.Pickup(2)
	lab        = model.Delivery(0)
)

func TestTimeStartsAsLateAsTheShiftNeeds(t *testing.T) {
	p := modeltest.Case(t, "late-start-fits-shift")
	d := p.Drivers[0]
	tour := model.Tour{r0, lab, r1, lab}
	// B is ready at 500 and 30 from the lab, so the tour ends at 530. A shift of
	// 480 then starts at 50, A is home at 70, and the cost is 70 + 30.
	want := model.Timing{Start: 50, End: 530, Rank: model.Rank{Cost: 100, Driving: 80}}
	if got, valid := p.Time(&d, tour); !valid || got != want {
		t.Errorf("got %+v, %v", got, valid)
	}
	// The driving alone is 20 + 60.
	for shift, want := range map[float64]bool{80: true, 79.9: false} {
		d.MaxShift = shift
		if _, valid := p.Time(&d, tour); valid != want {
			t.Errorf("shift %v: valid is %v", shift, valid)
		}
	}
	d.MaxShift = math.Inf(1)
	d.Until = 529
	if _, valid := p.Time(&d, tour); valid {
		t.Error("the tour ends after the driver's hours")
	}
}

func TestPlaceBreak(t *testing.T) {
	for _, c := range []struct {
		name       string
		tour, want model.Tour
		cost       float64
	}{
		// The pickup is at 730, the break lasts until 760, and the lab is 25 away.
		{"after-last-stop", model.Tour{r0, lab}, model.Tour{r0, model.Break, lab}, 55},
		// The break lasts from 720 to 750, and both are home at 785: 65 + 25.
		{"between-pickups", model.Tour{r0, r1, lab}, model.Tour{r0, model.Break, r1, lab}, 90},
	} {
		p := modeltest.Case(t, c.name)
		d := &p.Drivers[0]
		if timing, valid := p.Time(d, c.tour); !valid || timing.MissedBreaks != 1 {
			t.Errorf("%s, with no break: %+v, %v", c.name, timing, valid)
		}
		got, timing, valid := p.PlaceBreak(d, c.tour)
		if !valid || !slices.Equal(got, c.want) || timing.MissedBreaks != 0 || timing.Cost != c.cost {
			t.Errorf("%s: got %v with %+v", c.name, got, timing)
		}
	}
}

// The model's tours, all written out, are the plans that the manual allows.
func TestEveryTourTogetherGivesTheExhaustiveOptimum(t *testing.T) {
	for seed := range modeltest.Seeds(600) {
		d := daytest.Varied(seed, 1+int(seed%4), daytest.Mixed(seed)|daytest.Breaks)
		got := modeltest.BruteForce(modeltest.Compile(t, d))
		if want := modeltest.VariedOptimum(d); !modeltest.Same(got, want) {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

func TestScoreRefusesWhatIsNoSolution(t *testing.T) {
	p := modeltest.Case(t, "no-road")
	for name, tours := range map[string][]model.Tour{
		"a repeat":        {{r0, lab, r0, lab}},
		"no such request": {{model.Pickup(3), lab}},
		"no such lab":     {{r0, model.Delivery(1)}},
		"no way home":     {{r0}},
		"an empty trip":   {{r0, lab, lab}},
		"no break to use": {{r0, model.Break, lab}},
		"no road":         {{r2, lab}},
		"too many tours":  {nil, nil},
	} {
		if _, valid := p.Score(tours); valid {
			t.Errorf("%s was accepted", name)
		}
	}
	if s, valid := p.Score([]model.Tour{{r0, lab}}); !valid || s.Unassigned != 2 || s.Cost != 20 {
		t.Errorf("got %+v, %v", s.Rank, valid)
	}
}

func TestShortestGoesByWayOfOtherStops(t *testing.T) {
	// The ring L, A, B, C takes 10 a step, and every other road 60. The lab is place 0.
	reach := modeltest.Case(t, "detour-is-faster").Shortest()
	if !slices.Equal(reach.Out[1:], []float64{10, 20, 30}) || !slices.Equal(reach.Home, []float64{30, 20, 10}) {
		t.Errorf("got %+v", reach)
	}
	// With no request at B, no driver may stop there.
	if out := modeltest.Case(t, "detour-cancelled").Shortest().Out; !slices.Equal(out[1:], []float64{10, 60}) {
		t.Errorf("out %v", out)
	}
}

func rank(unassigned float64, missedBreaks int, cost, driving float64) model.Rank {
	shortfall := model.Shortfall{Unassigned: unassigned, MissedBreaks: missedBreaks}
	return model.Rank{Shortfall: shortfall, Cost: cost, Driving: driving}
}

func TestRanksGoByWeightThenBreaksThenCostThenDriving(t *testing.T) {
	bestFirst := []model.Rank{
		rank(0, 0, 50, 9), rank(0, 0, 50, 10), rank(0, 0, 1e9, 0), rank(0, 1, 0, 0), rank(1, 0, 0, 0),
	}
	for i, a := range bestFirst {
		for j, b := range bestFirst {
			if a.Beats(b) != (i < j) {
				t.Errorf("%+v beats %+v: %v", a, b, a.Beats(b))
			}
		}
	}
}

func TestProofClosesOnlyWhatItCovers(t *testing.T) {
	best := rank(3, 1, 100, 0)
	whole := model.Proof{
		LeastUnassigned: 3,
		Breaks:          model.BreakBound{Unassigned: 3, LeastMissed: 1},
		Cost:            model.CostBound{Within: best.Shortfall, Bound: 99.99995},
	}
	if !whole.Closes(best) || !whole.RefutedBy(rank(3, 0, 500, 0)) {
		t.Fatalf("%+v does not close %+v, or allows a plan with every break", whole, best)
	}
	for name, weaken := range map[string]func(*model.Proof){
		"a lower bound":            func(p *model.Proof) { p.Cost.Bound = 99.999 },
		"less weight":              func(p *model.Proof) { p.LeastUnassigned = 2 },
		"fewer breaks":             func(p *model.Proof) { p.Breaks.LeastMissed = 0 },
		"breaks of fuller plans":   func(p *model.Proof) { p.Breaks.Unassigned = 2 },
		"the cost of fuller plans": func(p *model.Proof) { p.Cost.Within.Unassigned = 2 },
		"the cost of rested plans": func(p *model.Proof) { p.Cost.Within.MissedBreaks = 0 },
	} {
		weaker := whole
		weaken(&weaker)
		if weaker.Closes(best) {
			t.Errorf("a proof with %s closes", name)
		}
		if got := weaker.Merge(whole, best); got != whole {
			t.Errorf("a proof with %s merges to %+v", name, got)
		}
	}
	other := model.Proof{Cost: model.CostBound{Within: model.Shortfall{Unassigned: 2}, Bound: 200}}
	if got := whole.Merge(other, best); got != whole {
		t.Errorf("a bound on plans that serve more was taken: %+v", got)
	}
}
