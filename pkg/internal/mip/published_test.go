package mip

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

// publishable returns a random day of only the rules that the published form
// states. Site 0 is the lab.
func publishable(seed uint64, requests int) *day.Day {
	random := rand.New(rand.NewPCG(seed, 0))
	d := &day.Day{Date: "2026-01-05", Labs: []day.Lab{{ID: "lab", Site: "s0"}}, Travel: &day.Travel{}}
	var x, y []float64
	for i := range requests + 1 {
		id := fmt.Sprint("s", i)
		x = append(x, 30*random.Float64())
		y = append(y, 30*random.Float64())
		d.Sites = append(d.Sites, day.Site{ID: id, ServiceMinutes: float64(random.IntN(3))})
		ready := 200 * random.Float64()
		r := day.Request{ID: id, Site: id, Ready: day.Minutes(ready)}
		if random.IntN(2) == 0 {
			r.Due = day.Minutes(ready + 40 + 100*random.Float64())
		}
		d.Requests = append(d.Requests, r)
	}
	d.Requests = d.Requests[1:]
	for a := range x {
		row := make([]float64, len(x))
		for b := range x {
			row[b] = math.Hypot(x[a]-x[b], y[a]-y[b])
		}
		d.Travel.Minutes = append(d.Travel.Minutes, row)
	}
	driver := day.Driver{Available: [2]day.Time{day.Minutes(20 * random.Float64())}}
	if seed%2 == 0 {
		driver.MaxShiftMinutes = new(60 + 120*random.Float64())
	}
	if seed%3 == 0 {
		d.Labs[0].Closes = day.Minutes(260)
	}
	for k := range 1 + random.IntN(3) {
		driver.ID = fmt.Sprint("d", k)
		d.Drivers = append(d.Drivers, driver)
	}
	return d
}

func TestPublishedAgreesWithExhaustiveSearch(t *testing.T) {
	eachSeed(t, 40, func(t *testing.T, seed uint64) {
		d := publishable(seed, int(seed%5)+1)
		if seed%7 == 0 {
			d.Weights = map[day.Priority]int{day.Routine: 3}
		}
		d.WaitingPrice = anyWaitingPrice(seed)
		p := modeltest.Compile(t, d)
		optimum := optimumOf(t, d)
		start := p.Idle()
		if seed%4 > 1 {
			start = greedy(p)
		}
		e, x := newEngine(t, p, start)
		switch err := e.solve(t.Context(), Published); {
		case optimum.Unassigned == 0 && err == nil:
			x.wantProven(t, p, optimum)
		case optimum.Unassigned > 0 && errors.Is(err, ErrNotAllServed):
			x.wantTrue(t, optimum)
		default:
			t.Errorf("%v, where the optimum is %+v", err, optimum)
		}
	})
}

// What CheckPublished lets through, the published form must get right.
func TestPublishedIsRightOnWhatItAccepts(t *testing.T) {
	eachSeed(t, 600, func(t *testing.T, seed uint64) {
		d := daytest.Random(seed, int(seed%5))
		if seed%2 == 1 {
			d = daytest.Varied(seed, int(seed%5), daytest.AloneOrMixed(seed/2))
		}
		p := modeltest.Compile(t, d)
		e, x := newEngine(t, p, p.Idle())
		err := e.solve(t.Context(), Published)
		switch refusal := CheckPublished(p); {
		case refusal != nil:
			if fmt.Sprint(err) != refusal.Error() || len(x.proofs) > 0 {
				t.Errorf("%v with %v, want %v", err, x.proofs, refusal)
			}
		case err == nil:
			x.wantProven(t, p, modeltest.VariedOptimum(d))
		case !errors.Is(err, ErrNotAllServed) || modeltest.VariedOptimum(d).Unassigned == 0:
			t.Error(err)
		}
	})
}

func TestCheckPublishedNamesTheRule(t *testing.T) {
	for says, change := range map[string]func(d *day.Day){
		"different hours": func(d *day.Day) { d.Drivers = append(d.Drivers, day.Driver{ID: "early"}) },
		"unloading":       func(d *day.Day) { d.Labs[0].UnloadMinutes = 5 },
		"weights":         func(d *day.Day) { d.Requests[1].Priority = day.Stat },
		"deliver_by":      func(d *day.Day) { d.Requests[1].DeliverBy = day.Minutes(250) },
		"missing road":    func(d *day.Day) { d.Travel.Minutes[1][2] = math.Inf(1) },
		"one site":        func(d *day.Day) { d.Requests[1].Site = "s1" },
		"detour":          func(d *day.Day) { d.Travel.Minutes[2][0] = 500 },
		"several labs":    func(d *day.Day) { d.Labs = append(d.Labs, day.Lab{ID: "other", Site: "s1"}) },
		"opens after":     func(d *day.Day) { d.Labs[0].Opens = day.Minutes(100) },
		"on driving":      func(d *day.Day) { d.DrivingPrice = 1 },
		"fixed cost":      func(d *day.Day) { d.Drivers[0].FixedCostMinutes = 1 },
		"capacity":        func(d *day.Day) { d.Drivers[0].Capacity = new(2.0) },
		"ability":         func(d *day.Day) { d.Requests[0].Needs = day.ListOf("frozen") },
		"starts or ends":  func(d *day.Day) { d.Drivers[0].End = "s1" },
		"pinned":          func(d *day.Day) { d.Requests[0].Driver = "d0" },
		"no time apart": func(d *day.Day) {
			d.Travel.Minutes[1][2] = 0
			d.Sites[1].ServiceMinutes = 0
		},
		"breaks": func(d *day.Day) {
			d.Drivers[0].Break = day.Break{Minutes: 30, Window: [2]day.Time{day.Minutes(60), day.Minutes(120)}}
		},
	} {
		d := publishable(1, 3)
		change(d)
		if err := CheckPublished(modeltest.Compile(t, d)); !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("%v, want it to say %q", err, says)
		}
	}
}

func TestPublishedHasEveryRowOfThePaper(t *testing.T) {
	const n = 4
	p := modeltest.Compile(t, publishable(2, n))
	f, err := buildPublished(newParameters(p), []string{"1", "2", "3", "4"}, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	rows := map[string]int{}
	for _, name := range f.RowNames {
		rows[name[:len("rule1")]]++
	}
	const pairs = n * (n - 1)
	for rule, want := range map[string]int{
		"rule1": 2 + 2*n, "rule2": 2 * pairs, "rule3": n + pairs*(n-1), "rule4": n * n, "rule5": 2*n + 2*pairs,
	} {
		if rows[rule] != want {
			t.Errorf("%s has %d rows, want %d", rule, rows[rule], want)
		}
	}
}
