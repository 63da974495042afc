package pricing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

var exact = Effort{Exact: true, Detours: true, MostLabels: 1 << 20}

// slowLeast is the obvious twin of pricing: it tries every valid tour.
func slowLeast(p *Pricer, vehicleType int, d *Duals) float64 {
	least := inf
	modeltest.EachTour(p.Problem, p.Types[vehicleType].Driver, func(tour model.Tour, timing model.Timing, _ int) {
		cost := d.CostScale * timing.Cost
		if timing.MissedBreaks > 0 {
			cost += d.MissedBreak[vehicleType]
		}
		for j := range tour.Requests() {
			cost -= d.Request[j]
		}
		for k, r := range d.Constraints {
			cost += d.Penalty[k] * r.Entry(tour)
		}
		least = min(least, cost)
	})
	return least
}

// randomDuals prices requests around what they cost, with cuts and branches.
func randomDuals(rng *rand.Rand, p *Pricer) *Duals {
	d := &Duals{CostScale: min(1, float64(rng.IntN(5)))}
	size := []float64{40, 100, 300}[rng.IntN(3)]
	for _, r := range p.Requests {
		d.Request = append(d.Request, r.Weight*size*(1.1*rng.Float64()-0.1))
	}
	for range p.Types {
		d.MissedBreak = append(d.MissedBreak, []float64{0, size * rng.Float64(), inf, inf}[rng.IntN(4)])
	}
	for range rng.IntN(5) {
		members := [3]int(rng.Perm(len(p.Requests)))
		constraints := []*Constraint{
			SubsetRowCut(members, WithinTrips),
			SubsetRowCut(members, AcrossTrips),
			RyanFosterBranch([2]int(members[:]), true),
			RyanFosterBranch([2]int(members[:]), false),
		}
		d.Constraints = append(d.Constraints, constraints[rng.IntN(len(constraints))])
		d.Penalty = append(d.Penalty, size*rng.Float64())
	}
	return d
}

// Every bound rests on this: an exact round never overstates the least reduced
// cost. And once all that its paths cheat on is ruled out, it meets that cost.
func wantExactPricing(t *testing.T, seed uint64, problem *model.Problem, mostBusy float64) {
	t.Helper()
	p := New(problem, 2)
	rng := rand.New(rand.NewPCG(seed, 0))
	d := randomDuals(rng, p)
	var want []float64
	var spans []Span
	for k := range p.Types {
		want = append(want, slowLeast(p, k, d))
		spans = append(spans, p.Spans(k, 1+rng.IntN(3), 8)...)
	}
	for s := range spans {
		spans[s].MostBusy = mostBusy
	}
	wantNoMore := func(r Round) {
		for k := range want {
			if r.Proven && r.Least[k] > want[k]+1e-6 {
				t.Fatalf("seed %d, type %d: pricing says %v, but the least is %v", seed, k, r.Least[k], want[k])
			}
		}
	}

	for tightened := true; tightened; {
		wantNoMore(p.Price(t.Context(), d, exact, jobsByClass(rng, p, spans), func(int, *Harvest) {}))

		var jobs []Job
		for _, span := range spans {
			jobs = append(jobs, Job{span})
		}
		cheats := make([]model.Tour, len(jobs))
		r := p.Price(t.Context(), d, exact, jobs, func(job int, h *Harvest) {
			if path, cost := h.Best(0); cost < want[jobs[job][0].Type]-1e-3 {
				cheats[job] = path
			}
		})
		wantNoMore(r)
		tightened = r.Tightened
		for job, path := range slices.Backward(cheats) {
			if path != nil {
				k := jobs[job][0].Type
				var refined bool
				spans, refined = p.Refine(spans, job, path)
				tightened = refined || p.ForbidRepeats(path, AcrossTrips) || p.TightenTrips(k, path, d.Constraints) ||
					p.ForbidEmptyTrips(k, path) || tightened
			}
		}
		for k := range want {
			if !tightened && (!r.Proven || r.Least[k] < want[k]-1e-3) {
				t.Fatalf("seed %d, type %d: pricing ends at %v by %v, but the least is %v",
					seed, k, r.Least[k], cheats, want[k])
			}
		}
	}
}

// jobsByClass puts the spans of each class in one job, at random offsets.
func jobsByClass(rng *rand.Rand, p *Pricer, spans []Span) (jobs []Job) {
	for _, types := range p.Classes() {
		var job Job
		for _, span := range spans {
			if slices.Contains(types, span.Type) {
				span.Offset = 30 * rng.Float64()
				job = append(job, span)
			}
		}
		jobs = append(jobs, job)
	}
	return jobs
}

func TestPricingBoundsEveryTour(t *testing.T) {
	for seed := range modeltest.Seeds(2000) {
		wantExactPricing(t, seed, modeltest.Compile(t, daytest.Random(seed, 3+int(seed%3))), inf)
	}
}

func TestPricingBoundsEveryTourOfEachFeature(t *testing.T) {
	for seed := range modeltest.Seeds(2000) {
		d := daytest.Varied(seed, 3+int(seed%5)/4, daytest.AloneOrMixed(seed))
		wantExactPricing(t, seed, modeltest.Compile(t, d), inf)
	}
}

func TestPricingBoundsEveryTourWithABreak(t *testing.T) {
	for seed := range modeltest.Seeds(2000) {
		d := daytest.Varied(seed, 3, daytest.Mixed(seed)|daytest.Breaks)
		wantExactPricing(t, seed, modeltest.Compile(t, d), inf)
	}
}

func TestPricingBoundsEveryTourOfADayUnderWay(t *testing.T) {
	for seed := range modeltest.Seeds(2000) {
		wantExactPricing(t, seed, modeltest.UnderWay(t, seed, 3, daytest.AloneOrMixed(seed)), inf)
	}
}

// Short shifts and no windows make the limit on busy time decide.
func TestPricingCountsBusyTime(t *testing.T) {
	for seed := range modeltest.Seeds(1000) {
		p := modeltest.Compile(t, daytest.Varied(seed, 4, daytest.Mixed(seed)&^daytest.Hours))
		p.Drivers = p.Drivers[:min(1, len(p.Drivers))]
		shift := float64(40 + seed%90)
		for k := range p.Drivers {
			p.Drivers[k].MaxShift = shift
		}
		for j := range p.Requests {
			p.Requests[j].Due = inf
			p.Requests[j].DeliverBy = inf
		}
		wantExactPricing(t, seed, p, shift)
	}
}

// Tiny days have few labels at a node, so they hardly try dominance or its filter.
// Here a day of some size is priced again with every label let through the filter,
// and in buckets of other widths.
func TestFiltersAndBucketsChangeNoResult(t *testing.T) {
	for seed := range modeltest.Seeds(60) {
		p := New(modeltest.Compile(t, daytest.Varied(seed, 8, daytest.Mixed(seed))), 1)
		rng := rand.New(rand.NewPCG(seed, 1))
		d := randomDuals(rng, p)
		p.countsLoad = true
		everything := make(model.Tour, 2*len(p.Requests))
		for range 4 * len(p.Requests) { // constraints out all repeats, so that the least is unique
			for at, j := range rng.Perm(len(p.Requests)) {
				everything[at] = model.Pickup(j)
			}
			everything[len(p.Requests)] = model.Delivery(0)
			everything[len(p.Requests)+1] = everything[0]
			p.ForbidRepeats(everything[:len(p.Requests)+2], AcrossTrips)
		}
		least := func(mostBusy float64) []float64 {
			var jobs []Job
			for k := range p.Types {
				span := p.Spans(k, 1, 1)[0]
				span.MostBusy = mostBusy // any finite limit opens the filters
				jobs = append(jobs, Job{span})
			}
			for {
				if r := p.Price(t.Context(), d, exact, jobs, func(int, *Harvest) {}); !r.Tightened {
					return r.Least
				}
			}
		}
		want := least(1e9)
		for _, width := range []float64{0.5, 7, 60} {
			p.bucketWidth = width
			got := least(inf)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return a > b-1e-3 && a < b+1e-3 }) {
				t.Fatalf("seed %d, width %v: got %v, want %v", seed, width, got, want)
			}
		}
	}
}

func TestOverflowProvesNothing(t *testing.T) {
	p := New(modeltest.Plain(60, 4), 1)
	d := &Duals{CostScale: 1, Request: slices.Repeat([]float64{150}, 60), MissedBreak: []float64{0}}
	best := inf
	r := p.Price(
		t.Context(),
		d,
		Effort{Exact: true, Detours: true, MostLabels: 100},
		[]Job{p.Spans(0, 1, 1)},
		func(_ int, h *Harvest) {
			best = h.Cost(0)
		},
	)
	if r.Proven || best >= 0 {
		t.Errorf("proven: %v, with a tour of %v", r.Proven, best)
	}
}

func TestShortCutsAreWhereTheTriangleInequalityFails(t *testing.T) {
	p := modeltest.Plain(12, 1)
	if slices.ContainsFunc(findShortCuts(p), func(c shortCut) bool { return c.from != nil }) {
		t.Error("a metric day has a short cut")
	}
	p.Travel.Minutes[3*len(p.Places)+4] += 1000 // any other stop is now a short cut from 3 to 4
	for place, cut := range findShortCuts(p) {
		want := place != 0 && place != 3 && place != 4
		if cut.leadsFrom(3) != want || cut.leadsFrom(4) || want && slices.Index(cut.to, true) != 4 {
			t.Errorf("place %d: %+v", place, cut)
		}
	}
}

func TestSortedByIsExact(t *testing.T) {
	got := sortedBy([]float64{100 + 2e-12, 100 + 1e-12, 0, inf, 100, 7}, func(x float64) float64 { return x })
	if !slices.Equal(got, []float64{0, 7, 100, 100 + 1e-12, 100 + 2e-12, inf}) {
		t.Errorf("got %v", got)
	}
}

func TestTwinSitesFormOneStop(t *testing.T) {
	// A and B are on one spot, and C is elsewhere. They are places 1, 2 and 3.
	p := modeltest.Case(t, "same-spot")
	places := func() (places []int) {
		for _, r := range withTwinsMerged(p).Requests {
			places = append(places, r.Place)
		}
		return places
	}
	if got := places(); !slices.Equal(got, []int{1, 1, 3}) {
		t.Errorf("got %v", got)
	}
	p.Travel.Minutes[3*len(p.Places)+2]++ // from C, B is now further than A
	if got := places(); !slices.Equal(got, []int{1, 2, 3}) {
		t.Errorf("got %v", got)
	}
}
