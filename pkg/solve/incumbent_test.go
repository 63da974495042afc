package solve

import (
	"testing"

	"github.com/labroute/labroute/pkg/internal/model"
)

func ranked(unassigned, cost float64) model.Solution {
	return model.Solution{Rank: model.Rank{Shortfall: model.Shortfall{Unassigned: unassigned}, Cost: cost}}
}

// proof says that some weight is unassigned, and bounds the plans that leave at most within.
func proof(unassigned, within, bound float64) model.Proof {
	cost := model.CostBound{Within: model.Shortfall{Unassigned: within}, Bound: bound}
	return model.Proof{LeastUnassigned: unassigned, Cost: cost}
}

func TestIncumbentClosesWhenAPlanMeetsTheBound(t *testing.T) {
	closed := false
	b := newIncumbent(result{best: ranked(0, 120)}, func() { closed = true })
	b.Proved("routes", proof(0, 0, 100))
	b.Proved("mip", proof(0, 0, 90))
	b.Found("mip", ranked(0, 130))
	if closed || b.Best().Cost != 120 {
		t.Fatalf("closed: %v, with %+v", closed, b.reported())
	}
	b.Found("mip", ranked(0, 100))
	if !closed || b.reported().foundBy != "mip" || b.reported().provedBy != "routes" {
		t.Errorf("closed: %v, with %+v", closed, b.reported())
	}
}

func TestIncumbentDropsARefutedProof(t *testing.T) {
	for name, better := range map[string]model.Solution{"cheaper": ranked(1, 99), "serves more": ranked(0, 500)} {
		b := newIncumbent(result{best: ranked(1, 120)}, func() { t.Errorf("%s: called optimal", name) })
		b.Proved("routes", proof(1, 1, 100))
		b.Found("search", better)
		b.Proved("routes", proof(better.Unassigned, 1, better.Cost))
		if b.reported().provedBy != "" {
			t.Errorf("%s: %+v", name, b.reported())
		}
	}
}
