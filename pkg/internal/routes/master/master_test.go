package master

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

func TestMain(m *testing.M) { highstest.Main(m) }

func trip(requests ...int) (visits model.Tour) {
	for _, j := range requests {
		visits = append(visits, model.Pickup(j))
	}
	return append(visits, model.Delivery(0))
}

func costMaster(p *model.Problem, best model.Rank) *Problem {
	return NewProblem(pricing.New(p, 1), Cost, best)
}

// everyColumn returns all the valid tours of a tiny problem.
func everyColumn(p *Problem) (columns []*Column) {
	for k, t := range p.Types {
		modeltest.EachTour(p.Problem, t.Driver, func(tour model.Tour, _ model.Timing, _ int) {
			if c := p.Column(k, slices.Clone(tour)); c != nil {
				columns = append(columns, c)
			}
		})
	}
	return columns
}

func TestSeparateFindsTheOddCycle(t *testing.T) {
	half := func(i, j int) Share { return Share{Visits: trip(i, j), Value: 0.5} }
	// Half of each pair among 0, 1 and 2 makes 1.5 pairs where only 1 fits. The
	// even cycle on 3 to 6 is a mean of two whole solutions, so nothing cuts it.
	support := []Share{half(0, 1), half(1, 2), half(2, 0), half(3, 4), half(4, 5), half(5, 6), half(6, 3)}
	p := costMaster(modeltest.Plain(7, 2), model.Rank{})
	cuts := p.Separate(support, pricing.WithinTrips, 10)
	if len(cuts) != 1 || !slices.Equal(cuts[0].Members, []int{0, 1, 2}) || cuts[0].Limit != 1 {
		t.Errorf("got %d cuts: %+v", len(cuts), cuts)
	}

	// With a call at the lab between 2 and 0, only a cut across trips is broken.
	support[2].Visits = slices.Concat(trip(2), trip(0))
	within := p.Separate(support, pricing.WithinTrips, 10)
	across := p.Separate(support, pricing.AcrossTrips, 10)
	if len(within) != 0 || len(across) != 1 {
		t.Errorf("got %d cuts within trips, and %d across", len(within), len(across))
	}
}

func TestWeighSumsOverEveryChain(t *testing.T) {
	p := costMaster(modeltest.Plain(3, 1), model.Rank{})
	g := newTripGraph(p, []int{0}, p.Spans(0, 1, 1))
	// Trips 0 and 1 overlap, and 2 can follow 0 alone. With weights 2, 3 and 5 the
	// tours weigh 2, 3, 5 and 2 × 5. Staying idle weighs 1, and so does the path from
	// the start straight to the exit: 22 in all.
	g.trips = []timedTrip{
		{rows: []int32{0}, leave: 0, free: 10},
		{rows: []int32{1}, leave: 5, free: 15},
		{rows: []int32{2}, leave: 10, free: 20},
	}
	g.link(&p.newDuals(nil).Duals)
	value := g.forwardBackward([]float64{math.Log(2), math.Log(3), math.Log(5)}, []float64{0}, 1)
	if got := math.Exp(-value); math.Abs(got-22) > 1e-9 {
		t.Errorf("all tours weigh %v", got)
	}
	for at, want := range []float64{12, 3, 15} {
		if got := 22 * math.Exp(g.trips[at].logFlow); math.Abs(got-want) > 1e-9 {
			t.Errorf("the tours through trip %d weigh %v, want %v", at, got, want)
		}
	}
}

func TestSmoothedGradientMatchesItsValue(t *testing.T) {
	for seed := range modeltest.Seeds(40) {
		problem := modeltest.UnderWay(t, seed, 3, daytest.Mixed(seed))
		p := costMaster(problem, model.Rank{Shortfall: model.Shortfall{Unassigned: 2, MissedBreaks: int(seed % 2)}})
		m := NewSmoothed(p, []float64{40, 60, 80}, 50)
		for _, c := range everyColumn(p) {
			m.AddTour(c)
		}
		m.ReplaceCuts([]*pricing.Constraint{pricing.SubsetRowCut([3]int{0, 1, 2}, pricing.WithinTrips)})
		m.link()

		x := m.point()
		rng := rand.New(rand.NewPCG(seed, 0))
		for at := range x {
			x[at] += 20 * rng.NormFloat64()
		}
		gradient := make([]float64, len(x))
		ignored := make([]float64, len(x))
		m.evaluate(x, gradient)
		valueAt := func(at int, step float64) float64 {
			moved := slices.Clone(x)
			moved[at] += step
			return m.evaluate(moved, ignored)
		}
		for at := range x {
			if slope := (valueAt(at, 0.01) - valueAt(at, -0.01)) / 0.02; math.Abs(slope-gradient[at]) > 1e-3 {
				t.Fatalf("seed %d, dual %d: the gradient is %v, and the slope %v", seed, at, gradient[at], slope)
			}
		}
	}
}

// hasInstantTrip reports whether some trip takes no time. A trip graph cannot chain
// two of those at one moment.
func hasInstantTrip(p *model.Problem) bool {
	for lab := range p.Labs {
		for _, place := range p.StopPlaces() {
			if p.Travel.Least(
				lab,
				place,
			)+p.Places[place].Service+p.Travel.Least(
				place,
				lab,
			)+p.Places[lab].Service == 0 {
				return true
			}
		}
	}
	return false
}

// Given every tour, the flow of trips holds the optimum, breaks and labs included.
func TestPartitionOfEveryTourFindsTheOptimum(t *testing.T) {
	for seed := range modeltest.Seeds(150) {
		problem := modeltest.UnderWay(t, seed, 3, daytest.Mixed(seed))
		want := modeltest.BruteForce(problem)
		if want.Shortfall != (model.Shortfall{}) || hasInstantTrip(problem) {
			continue
		}
		p := costMaster(problem, want)
		duals := make([]float64, len(p.Requests))
		start := problem.Idle()
		start.Shortfall = want.Shortfall
		partition := &Partition{
			Problem:    p,
			Best:       start,
			Tours:      everyColumn(p),
			Pool:       NewSmoothed(p, duals, 1),
			Duals:      duals,
			MostPieces: 1e5,
		}
		got := inf
		err := partition.Solve(t.Context(), highstest.Library(t), time.Minute, func(tours []Share) {
			if solution, valid := p.SolutionOf(tours); valid && solution.Shortfall == want.Shortfall {
				got = min(got, solution.Cost)
			}
		})
		if err != nil || !modeltest.Near(got, want.Cost) {
			t.Errorf("seed %d: %v; got %v, want %v", seed, err, got, want.Cost)
		}
	}
}
