// Package modeltest puts the days of package daytest in the engines' terms.
package modeltest

import (
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// Compile compiles a valid day.
func Compile(t testing.TB, d *day.Day) *model.Problem {
	t.Helper()
	clock, err := d.Clock()
	if err != nil {
		t.Fatal(err)
	}
	travel, _ := d.TravelMinutes()
	return model.Compile(d, clock, travel)
}

// Optimum ranks the best plan of a small day, by exhaustive search.
func Optimum(d *day.Day) model.Rank {
	weight, cost := daytest.Exhaustive(d)
	return model.Rank{Shortfall: model.Shortfall{Unassigned: float64(weight)}, Cost: cost}
}

// VariedOptimum is Optimum for a day with any of the features of [daytest.Varied].
func VariedOptimum(d *day.Day) model.Rank {
	best := daytest.ExhaustiveVaried(d)
	shortfall := model.Shortfall{Unassigned: float64(best.Unassigned), MissedBreaks: best.MissedBreaks}
	return model.Rank{Shortfall: shortfall, Cost: best.Objective}
}

// Same reports whether two ranks are equal, driving aside.
func Same(a, b model.Rank) bool { return a.Shortfall == b.Shortfall && Near(a.Cost, b.Cost) }

// Near reports whether two costs are equal, to the gap that counts as optimal.
func Near(a, b float64) bool { return math.Abs(a-b) <= model.OptimalGap*max(1, b) }

// Seeds is how many seeds a property test tries: its usual number, times the
// variable LABROUTE_TEST_EFFORT. Short tests try a twentieth of the usual number.
func Seeds(usual int) uint64 {
	if testing.Short() {
		return uint64(1 + usual/20)
	}
	effort, _ := strconv.Atoi(os.Getenv("LABROUTE_TEST_EFFORT"))
	return uint64(usual * max(1, effort))
}

// NeedAllSeeds skips, in a short run, a test that counts how often its seeds meet some case.
func NeedAllSeeds(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it needs all of its seeds")
	}
}

// Plain returns a metric problem of any size, with windows and equal drivers.
func Plain(requests, drivers int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(requests), uint64(drivers)))
	never := math.Inf(1)
	p := &model.Problem{Places: []model.Place{{Service: 2}}, Labs: []model.Lab{{Closes: never}}}
	x := make([]float64, 1+requests)
	y := make([]float64, 1+requests)
	for place := 1; place <= requests; place++ {
		x[place] = 15 * rng.NormFloat64()
		y[place] = 15 * rng.NormFloat64()
		ready := 400 * rng.Float64()
		p.Places = append(p.Places, model.Place{Site: place})
		p.Requests = append(p.Requests, model.Request{
			Place: place, Weight: 1, Rate: 1, Size: 1, Labs: 1, Ready: ready, Due: ready + 180, DeliverBy: never,
		})
	}
	for from := range p.Places {
		for to := range p.Places {
			p.Billed = append(p.Billed, math.Hypot(x[from]-x[to], y[from]-y[to]))
		}
	}
	p.Travel = timing.Travel{Places: len(p.Places), Minutes: p.Billed}
	for range drivers {
		p.Drivers = append(p.Drivers, model.Driver{
			Start: model.Parked(0, 0), Until: 800, MaxShift: never, Capacity: never, IdleSince: -never,
		})
	}
	return p
}

// Case compiles one of the days with known answers.
func Case(t testing.TB, name string) *model.Problem {
	t.Helper()
	for _, c := range append(daytest.Cases(), daytest.BreakCases()...) {
		if c.Name == name {
			return Compile(t, c.Day)
		}
	}
	t.Fatalf("no case is called %q", name)
	return nil
}
