package mip

import (
	"testing"

	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

func TestMain(m *testing.M) { highstest.Main(m) }

// recorder is a model.Exchange that keeps the best solution and every proof.
type recorder struct {
	best   model.Solution
	proofs []model.Proof
}

func (x *recorder) Best() model.Solution           { return x.best }
func (x *recorder) Proved(_ string, p model.Proof) { x.proofs = append(x.proofs, p) }

func (x *recorder) Found(_ string, s model.Solution) {
	if s.Beats(x.best.Rank) {
		x.best = s
	}
}

func (x *recorder) proof() model.Proof {
	var all model.Proof
	for _, p := range x.proofs {
		all = all.Merge(p, x.best.Rank)
	}
	return all
}

// wantTrue checks every proof that was ever reported against the optimum.
func (x *recorder) wantTrue(t testing.TB, optimum model.Rank) {
	t.Helper()
	for _, p := range x.proofs {
		bound, _ := p.BoundFor(optimum)
		if p.RefutedBy(optimum) || bound > optimum.Cost*(1+model.OptimalGap)+1e-9 {
			t.Errorf("false proof %+v; the optimum is %+v", p, optimum)
			return
		}
	}
}

// wantProven checks that the optimum was found and proven.
func (x *recorder) wantProven(t testing.TB, p *model.Problem, optimum model.Rank) {
	t.Helper()
	x.wantTrue(t, optimum)
	s, valid := p.Score(x.best.Tours)
	if !valid || s.Rank != x.best.Rank || !modeltest.Same(s.Rank, optimum) {
		t.Errorf("found %+v, valid %v; want %+v", x.best, valid, optimum)
	}
	if len(x.proofs) == 0 || !x.proof().Closes(s.Rank) {
		t.Errorf("the proof %+v does not close %+v", x.proof(), s.Rank)
	}
}
