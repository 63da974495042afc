package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

var inf = math.Inf(1)

func known(t *testing.T, name string) *model.Problem {
	cases := daytest.Cases()
	return modeltest.Compile(t, cases[slices.IndexFunc(cases, func(c daytest.Case) bool { return c.Name == name })].Day)
}

func TestTimeStartsAsLateAsTheShiftNeeds(t *testing.T) {
	p := known(t, "late-start-fits-shift")
	tour := model.Tour{{Request: 0, ToLab: true}, {Request: 1, ToLab: true}}
	// B is ready at 500 and 30 from the lab, so the tour ends at 530. A shift of
	// 480 then starts at 50, A is home at 70, and the cost is 70 + 30.
	if got, ok := p.Time(p.Drivers[0], tour); !ok || got != (model.Timing{Start: 50, End: 530, Cost: 100}) {
		t.Errorf("got %+v, %v", got, ok)
	}
	// The driving alone is 20 + 60.
	for shift, want := range map[float64]bool{80: true, 79.9: false} {
		if _, ok := p.Time(model.Driver{Until: inf, MaxShift: shift}, tour); ok != want {
			t.Errorf("shift %v: valid is %v", shift, ok)
		}
	}
	if _, ok := p.Time(model.Driver{Until: 529, MaxShift: inf}, tour); ok {
		t.Error("the tour ends after the driver's hours")
	}
}

func TestScoreRefusesWhatIsNoSolution(t *testing.T) {
	p := known(t, "no-road")
	for name, tours := range map[string][]model.Tour{
		"a repeat":        {{{Request: 0, ToLab: true}, {Request: 0, ToLab: true}}},
		"no such request": {{{Request: 3, ToLab: true}}},
		"no way home":     {{{Request: 0}}},
		"no road":         {{{Request: 2, ToLab: true}}},
		"too many tours":  {nil, nil},
	} {
		if _, ok := p.Score(tours); ok {
			t.Errorf("%s was accepted", name)
		}
	}
	if s, ok := p.Score([]model.Tour{{{Request: 0, ToLab: true}}}); !ok || s.Rank != (model.Rank{Unassigned: 2, Cost: 20}) {
		t.Errorf("got %+v, %v", s.Rank, ok)
	}
}

func TestShortestGoesByWayOfOtherStops(t *testing.T) {
	// The ring L, A, B, C takes 10 a step, and every other road 60.
	out, back := known(t, "detour-is-faster").Shortest()
	if !slices.Equal(out, []float64{10, 20, 30}) || !slices.Equal(back, []float64{30, 20, 10}) {
		t.Errorf("out %v, back %v", out, back)
	}
	// With no request at B, no driver may stop there.
	if out, _ := known(t, "detour-cancelled").Shortest(); !slices.Equal(out, []float64{10, 60}) {
		t.Errorf("out %v", out)
	}
}

func TestProofClosesOnlyWhatItCovers(t *testing.T) {
	rank := model.Rank{Unassigned: 3, Cost: 100}
	for _, c := range []struct {
		proof model.Proof
		want  bool
	}{
		{model.Proof{LeastUnassigned: 3, Within: 3, Bound: 100}, true},
		{model.Proof{LeastUnassigned: 3, Within: 5, Bound: 99.99995}, true},
		{model.Proof{LeastUnassigned: 3, Within: 3, Bound: 99.999}, false},
		{model.Proof{LeastUnassigned: 2, Within: 3, Bound: 100}, false},
		{model.Proof{LeastUnassigned: 3, Within: 2, Bound: 100}, false},
	} {
		if got := c.proof.Closes(rank); got != c.want {
			t.Errorf("%+v closes: %v", c.proof, got)
		}
	}
	merged := model.Proof{Within: 3, Bound: 80}.Merge(model.Proof{LeastUnassigned: 1, Within: 2, Bound: 200}, rank)
	if merged != (model.Proof{LeastUnassigned: 1, Within: 3, Bound: 80}) {
		t.Errorf("a bound on plans that serve more was taken: %+v", merged)
	}
}
