package search

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/timing"
)

func anneal(t *testing.T, p *model.Problem, seed uint64, threads int, iterations int64) (first, best model.Solution) {
	s := New(p, seed)
	first, _ = s.Build(t.Context(), nil)
	last := first
	best = s.Anneal(t.Context(), first, Run{
		Threads: threads, Heat: 1, Stride: iterations / 20,
		Progress: func(done int64) float64 { return float64(done) / float64(iterations) },
		Found: func(found model.Solution) {
			if !found.Beats(last.Rank) {
				t.Errorf("%+v was reported after %+v", found.Rank, last.Rank)
			}
			last = found
		},
	})
	if best.Rank != last.Rank {
		t.Errorf("%+v was returned, but %+v reported", best.Rank, last.Rank)
	}
	return first, best
}

func TestAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range modeltest.Seeds(300) {
		d := daytest.Random(seed, 1+int(seed%7))
		_, got := anneal(t, modeltest.Compile(t, d), seed, 1, 3000)
		if want := modeltest.Optimum(d); got.Unassigned != want.Unassigned || !modeltest.Near(got.Cost, want.Cost) {
			t.Errorf("seed %d: got %+v, want %+v", seed, got.Rank, want)
		}
	}
}

func TestRepeatable(t *testing.T) {
	teams := map[string]*model.Problem{
		"parallel chains": modeltest.Plain(80, 6),
		"decomposition":   modeltest.Plain(400, 40),
	}
	for name, p := range teams {
		if split := New(p, 0).groups(1) > 1; split != (name == "decomposition") {
			t.Fatalf("%s: split is %v", name, split)
		}
		for threads := 1; threads <= 3; threads++ {
			first, a := anneal(t, p, 7, threads, 600)
			_, b := anneal(t, p, 7, threads, 600)
			_, other := anneal(t, p, 8, threads, 600)
			if !reflect.DeepEqual(a, b) || reflect.DeepEqual(a, other) {
				t.Errorf("%s, %d threads: seed 7 gave %v and %v, seed 8 gave %v",
					name, threads, a.Cost, b.Cost, other.Cost)
			}
			if !a.Beats(first.Rank) {
				t.Errorf("%s, %d threads: nothing improved on %+v", name, threads, first.Rank)
			}
		}
	}
}

func TestDecompositionPlacesUnassignedRequests(t *testing.T) {
	p := modeltest.Plain(400, 40)
	got := New(p, 1).Anneal(t.Context(), p.Idle(), Run{
		Threads: 2, Heat: 1, Stride: 200, Progress: func(done int64) float64 { return float64(done) / 4000 },
	})
	if got.Unassigned > 0 {
		t.Errorf("%v left unassigned", got.Unassigned)
	}
}

func TestBuildKeepsWhatFitsOfADraft(t *testing.T) {
	p := modeltest.Plain(30, 5)
	_, good := anneal(t, p, 1, 1, 2000)
	if got, kept := New(p, 2).Build(t.Context(), good.Tours); kept != 30 || !modeltest.Near(got.Cost, good.Cost) {
		t.Errorf("a valid draft came back with %d kept, at %v for %v", kept, got.Cost, good.Cost)
	}
	var all model.Tour // far too much for one driver
	for _, tour := range good.Tours {
		all = append(all, tour...)
	}
	got, kept := New(p, 2).Build(t.Context(), []model.Tour{all, nil, nil, nil, nil})
	if kept == 0 || kept == 30 || got.Unassigned > 0 {
		t.Errorf("an invalid draft came back with %d kept and %v unassigned", kept, got.Unassigned)
	}
}

func TestBuildInAHurryStillServes(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, _ := New(modeltest.Plain(300, 60), 1).Build(ctx, nil); got.Unassigned > 0 {
		t.Errorf("%v left unassigned", got.Unassigned)
	}
}

func TestPinsDriversOnTheRoadAndMovePricesAgreeWithBruteForce(t *testing.T) {
	for seed := range modeltest.Seeds(200) {
		p := modeltest.UnderWay(t, seed, 1+int(seed/2%5), daytest.Mixed(seed))
		if seed%2 == 1 {
			first, _ := New(p, seed).Build(t.Context(), nil)
			slices.Reverse(first.Tours)
			p = p.HeldBy(first.Tours, 15)
		}
		_, got := anneal(t, p, seed, 1, 3000)
		if want := modeltest.BruteForce(p); !modeltest.Same(got.Rank, want) {
			t.Errorf("seed %d: got %+v, want %+v", seed, got.Rank, want)
		}
	}
}

func TestEachFeatureAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range modeltest.Seeds(300) {
		d := daytest.Varied(seed, 1+int(seed/10%5), daytest.AloneOrMixed(seed))
		p := modeltest.Compile(t, d)
		_, got := anneal(t, p, seed, 1, 3000)
		if want := modeltest.BruteForce(p); !modeltest.Same(got.Rank, want) {
			t.Errorf("seed %d: got %+v, want %+v", seed, got.Rank, want)
		}
	}
}

func TestAnOptionThatDoesNotBindChangesNothing(t *testing.T) {
	options := map[string]func(d *model.Driver){
		"capacity":    func(d *model.Driver) { d.Capacity = 1000 },
		"shift limit": func(d *model.Driver) { d.MaxShift = 1000 },
		"break":       func(d *model.Driver) { d.Break = timing.Break{Minutes: 30, From: 1300, Until: 1400} },
	}
	_, want := anneal(t, clinicDay(1, 60, 5, 0), 1, 1, 2000)
	for name, add := range options {
		p := clinicDay(1, 60, 5, 0)
		for k := range p.Drivers {
			add(&p.Drivers[k])
		}
		if _, got := anneal(t, p, 1, 1, 2000); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got.Rank, want.Rank)
		}
	}
}

// scrambled deals a problem's requests out at random, with deliveries and breaks
// anywhere.
func scrambled(p *model.Problem, seed uint64) []model.Tour {
	rng := rand.New(rand.NewPCG(seed, 3))
	draft := make([]model.Tour, len(p.Drivers))
	for j := 0; j < len(p.Requests) && len(draft) > 0; j++ {
		for _, v := range []model.Visit{model.Pickup(j), model.Delivery(rng.IntN(len(p.Labs))), model.Break} {
			if k := rng.IntN(len(draft) + 1); k < len(draft) {
				draft[k] = append(draft[k], v)
			}
		}
	}
	return draft
}

func TestBuildMendsAnyDraft(t *testing.T) {
	for seed := range modeltest.Seeds(1000) {
		p := modeltest.UnderWay(t, seed, 1+int(seed%12), daytest.Mixed(seed))
		got, _ := New(p, seed).Build(t.Context(), scrambled(p, seed))
		if want, valid := p.Score(got.Tours); !valid || want.Rank != got.Rank {
			t.Fatalf("seed %d: %+v is ranked %+v (valid: %v)", seed, got, want.Rank, valid)
		}
		for k, tour := range got.Tours {
			own, _ := p.Time(&p.Drivers[k], tour)
			if _, best, _ := p.PlaceBreak(&p.Drivers[k], tour); best.MissedBreaks < own.MissedBreaks {
				t.Errorf("seed %d: %v gives up its break needlessly", seed, tour)
			}
		}
	}
}

func TestWithNothingPricedItDrivesLeast(t *testing.T) {
	for seed := range modeltest.Seeds(30) {
		p := clinicDay(seed, 5, 2, capacity|twoLabs)
		for j := range p.Requests {
			p.Requests[j].Rate = 0
		}
		_, got := anneal(t, p, seed, 1, 1000)
		if want := modeltest.BruteForce(p); math.Abs(got.Driving-want.Driving) > 1e-5 {
			t.Errorf("seed %d: got %+v, want %+v", seed, got.Rank, want)
		}
	}
}

func TestShortenDrivingReachesTheLeastAtTheBestCost(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	shortened := 0
	for seed := range modeltest.Seeds(100) {
		p := modeltest.UnderWay(t, seed, 4, daytest.Mixed(seed)&^daytest.DrivingPrice)
		p.Requests[0].Rate = 0 // so that there are ties
		p.Requests[1].Rate = 0
		s := New(p, seed)
		first, _ := s.Build(t.Context(), nil)
		want := modeltest.BruteForce(p)
		if modeltest.Same(first.Rank, want) && want.Beats(first.Rank) {
			shortened++
		}
		if got := s.ShortenDriving(t.Context(), first); want.Beats(got.Rank) {
			t.Errorf("seed %d: got %+v, want %+v", seed, got.Rank, want)
		}
	}
	if shortened < 3 {
		t.Errorf("only %d days had nothing but driving to gain", shortened)
	}
}

func TestTightLimitsAreMetInTheEnd(t *testing.T) {
	for threads := 1; threads <= 2; threads++ {
		p := clinicDay(1, 200, 16, everyRule)
		first, got := anneal(t, p, 1, threads, 4000)
		if got.Shortfall != (model.Shortfall{}) || got.Cost > 0.9*first.Cost {
			t.Errorf("%d threads: from %+v to %+v", threads, first.Rank, got.Rank)
		}
	}
}

func TestNoTourHoldsAnUnservableRequest(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	unservable := 0
	for seed := range modeltest.Seeds(500) {
		p := modeltest.UnderWay(t, seed, 3, daytest.Mixed(seed))
		marked := 0
		for j, is := range precompute(p).unservable {
			if is {
				marked |= 1 << j
				unservable++
			}
		}
		for k := range p.Drivers {
			modeltest.EachTour(p, &p.Drivers[k], func(tour model.Tour, _ model.Timing, set int) {
				if set&marked != 0 {
					t.Fatalf("seed %d: %v is valid, but %b are marked", seed, tour, marked)
				}
			})
		}
	}
	if unservable < 50 {
		t.Errorf("only %d requests were unservable", unservable)
	}
}
