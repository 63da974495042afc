package routes

import (
	"math"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

func TestWeighSumsOverEveryChain(t *testing.T) {
	visit := func(j int32) model.Tour { return model.Tour{{Request: j, ToLab: true}} }
	// Trips 0 and 1 overlap, and 2 can follow 0 alone. With weights 2, 3 and 5 the
	// tours weigh 1 (empty), 2, 3, 5 and 2 × 5: 21 in all.
	w := &network{trips: []trip{
		{visits: visit(0), leave: 0, free: 10}, {visits: visit(1), leave: 5, free: 15}, {visits: visit(2), leave: 10, free: 20},
	}}
	w.order()
	w.weigh([]float64{math.Log(2), math.Log(3), math.Log(5)}, 1)
	if got := math.Exp(w.total); math.Abs(got-21) > 1e-9 {
		t.Errorf("all tours weigh %v", got)
	}
	for at, want := range []float64{12, 3, 15} {
		if got := math.Exp(w.trips[at].through()); math.Abs(got-want) > 1e-9 {
			t.Errorf("the tours through trip %d weigh %v, want %v", at, got, want)
		}
	}
}

func TestSmoothedGradientMatchesItsValue(t *testing.T) {
	p := modeltest.Plain(80, 1) // too few drivers, so unassigned weight has a price
	x := &exchange{best: searched(t, p, 2000)}
	s := newStage(highstest.Library(t), newGraph(p), x, Options{Threads: 1}, true)
	defer s.close()
	if s.limit == 0 {
		t.Fatal("the test needs unassigned requests")
	}
	s.enter(s.open[0])
	s.seed()
	m := s.pool
	m.temperature = 50
	m.networks[0].order()
	gradient, ignored := make([]float64, s.n+1), make([]float64, s.n+1)
	value := m.evaluate(m.point, gradient)
	for j := range gradient {
		moved := slices.Clone(m.point)
		moved[j] += 1e-4
		if slope := (m.evaluate(moved, ignored) - value) / 1e-4; math.Abs(slope-gradient[j]) > 1e-3 {
			t.Errorf("dual %d: the gradient is %v, and the slope %v", j, gradient[j], slope)
		}
	}
}
