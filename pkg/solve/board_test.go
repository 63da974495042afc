package solve

import (
	"testing"

	"github.com/labroute/labroute/pkg/internal/model"
)

func ranked(unassigned, cost float64) model.Solution {
	return model.Solution{Rank: model.Rank{Unassigned: unassigned, Cost: cost}}
}

func TestBoardClosesWhenAPlanMeetsTheBound(t *testing.T) {
	closed := false
	b := newBoard(ranked(0, 120), "search", func() { closed = true })
	b.Proved("routes", model.Proof{Bound: 100})
	b.Proved("mip", model.Proof{Bound: 90})
	if b.Found("mip", ranked(0, 130)); closed || b.Best().Cost != 120 {
		t.Fatalf("closed: %v, with %+v", closed, b.standing())
	}
	if b.Found("mip", ranked(0, 100)); !closed || b.standing().foundBy != "mip" || b.standing().provedBy != "routes" {
		t.Errorf("closed: %v, with %+v", closed, b.standing())
	}
}

func TestBoardDropsARefutedProof(t *testing.T) {
	for name, better := range map[string]model.Solution{"cheaper": ranked(1, 99), "serves more": ranked(0, 500)} {
		b := newBoard(ranked(1, 120), "search", func() { t.Errorf("%s: called optimal", name) })
		b.Proved("routes", model.Proof{LeastUnassigned: 1, Within: 1, Bound: 100})
		b.Found("search", better)
		if b.Proved("routes", model.Proof{LeastUnassigned: better.Unassigned, Within: 1, Bound: better.Cost}); b.standing().provedBy != "" {
			t.Errorf("%s: %+v", name, b.standing())
		}
	}
}
