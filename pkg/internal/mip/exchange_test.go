package mip

import (
	"math"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
)

func TestMain(m *testing.M) { highstest.Main(m) }

func compile(t testing.TB, d *day.Day) *model.Problem {
	t.Helper()
	clock, err := d.Clock()
	if err != nil {
		t.Fatal(err)
	}
	travel, _ := d.TravelMinutes()
	return model.Compile(d, clock, travel)
}

func empty(p *model.Problem) model.Solution {
	s, _ := p.Score(make([]model.Tour, len(p.Drivers)))
	return s
}

// exchange keeps the best solution and every proof.
type exchange struct {
	best   model.Solution
	proofs []model.Proof
}

func (x *exchange) Best() model.Solution           { return x.best }
func (x *exchange) Proved(_ string, p model.Proof) { x.proofs = append(x.proofs, p) }

func (x *exchange) Found(_ string, s model.Solution) {
	if s.Beats(x.best.Rank) {
		x.best = s
	}
}

func (x *exchange) proof() model.Proof {
	var all model.Proof
	for _, p := range x.proofs {
		all = all.Merge(p, x.best.Rank)
	}
	return all
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(1, b) }

// wantTrue checks every proof that was ever reported against the optimum.
func (x *exchange) wantTrue(t testing.TB, optimum model.Rank) {
	t.Helper()
	for _, p := range x.proofs {
		if bound, _ := p.BoundFor(optimum); p.LeastUnassigned > optimum.Unassigned || bound > optimum.Cost && !near(bound, optimum.Cost) {
			t.Errorf("false proof %+v; the optimum is %+v", p, optimum)
			return
		}
	}
}

// wantProven checks that the optimum was found and proven.
func (x *exchange) wantProven(t testing.TB, p *model.Problem, optimum model.Rank) {
	t.Helper()
	x.wantTrue(t, optimum)
	s, valid := p.Score(x.best.Tours)
	if !valid || s.Rank != x.best.Rank || s.Unassigned != optimum.Unassigned || !near(s.Cost, optimum.Cost) {
		t.Errorf("found %+v, valid %v; want %+v", x.best, valid, optimum)
	}
	if len(x.proofs) == 0 || !x.proof().Closes(s.Rank) {
		t.Errorf("the proof %+v does not close %+v", x.proof(), s.Rank)
	}
}
