package fleet

import (
	"context"
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/score"
)

// star has three sites, each 10 minutes from the lab and 20 from each other, with
// a request ready at 09:00. A driver delivers one after 10 minutes, a second after
// 30 and a third after 50, and drives 20 for each.
func star(t *testing.T) *day.Day {
	d, err := day.Parse([]byte(`{"date": "2026-12-21",
		"sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}, {"id": "C"}],
		"labs": [{"id": "main", "site": "L"}], "drivers": [{"id": "v"}],
		"requests": [{"id": "a", "site": "A", "ready": 540}, {"id": "b", "site": "B", "ready": 540},
			{"id": "c", "site": "C", "ready": 540}],
		"travel": {"minutes": [[0, 10, 10, 10], [10, 0, 20, 20], [10, 20, 0, 20], [10, 20, 20, 0]]}}`), time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func proving(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error) {
	return solve.Day(ctx, d, solve.Options{Threads: 1, WarmStarts: []solve.WarmStart{{Plan: warm}}})
}

func searching(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error) {
	return solve.Day(ctx, d, solve.Options{
		Engine: solve.Search, Iterations: 100, Threads: 1, WarmStarts: []solve.WarmStart{{Plan: warm}},
	})
}

// sweep also requires what holds of every report.
func sweep(t *testing.T, d *day.Day, o Options) *Report {
	t.Helper()
	if o.Solve == nil {
		o.Solve = proving
	}
	r, err := Sweep(t.Context(), d, o)
	if err != nil {
		t.Fatal(err)
	}
	for i, s := range r.Sizes {
		if violations := check.Plan(s.Day, s.Plan); violations != nil {
			t.Errorf("size %d: %v", s.Drivers, violations)
		}
		if before := r.Sizes[max(0, i-1)]; s.UnservedWeight > before.UnservedWeight ||
			s.UnservedWeight == before.UnservedWeight && s.Objective > before.Objective+0.01 {
			t.Errorf("size %d is worse than the one before:\n%s", s.Drivers, r.Text())
		}
	}
	if err := xml.Unmarshal([]byte(r.SVG()), new(struct{})); err != nil || strings.Contains(r.SVG(), "NaN") {
		t.Errorf("%v in:\n%s", err, r.SVG())
	}
	return r
}

func verdicts(r *Report) string {
	var all []Verdict
	for _, s := range r.Sizes {
		all = append(all, s.Verdict)
	}
	return fmt.Sprint(all, " ", r.Ending, " ", r.Answer.Proven)
}

func TestEachSizeIsMeasured(t *testing.T) {
	d := star(t)
	// None of these may change a figure.
	d.DrivingPrice = 3
	d.Drivers[0].FixedCostMinutes = 500
	d.Requests[0].Driver = "v"
	d.Requests[1].Driver = "v"
	r := sweep(t, d, Options{})
	want := []score.Turnaround{
		{Mean: 30, WeightedMean: 30, P90: 46, Worst: 50},
		{Mean: 16.6667, WeightedMean: 16.6667, P90: 26, Worst: 30},
		{Mean: 10, WeightedMean: 10, P90: 10, Worst: 10},
	}
	if len(r.Sizes) != 3 || r.Ending != AtBest || len(r.Notes) != 2 {
		t.Fatal(r.Text())
	}
	for i, s := range r.Sizes {
		if *s.Turnaround != want[i] || s.Driving != 60 || s.Status != day.Optimal || *s.MeanBound != want[i].Mean ||
			s.Added != []string{"v", "v+1", "v+2"}[i] {
			t.Errorf("size %d is wrong:\n%s", i+1, r.Text())
		}
	}
	if d.DrivingPrice != 3 || d.Drivers[0].FixedCostMinutes != 500 || d.Requests[0].Driver != "v" {
		t.Error("the caller's day was changed")
	}
}

func TestASizeIsTooSmallOnlyWithAProof(t *testing.T) {
	tight := func(d *day.Day, _ *Options) {
		for i := range d.Requests {
			d.Requests[i].Due = day.Minutes(565) // time for two a driver
		}
	}
	for _, c := range []struct {
		target string
		change func(*day.Day, *Options)
		want   string
	}{
		{"30", nil, "[met] target_met true"},
		{"20", nil, "[too_small met] target_met true"},
		{"9", nil, "[too_small too_small too_small] proven_no_gain true"},
		{"p90=20", nil, "[not_found not_found met] proven_no_gain false"},
		{"worst=20", nil, "[too_small not_found met] proven_no_gain false"},
		{"1h", tight, "[too_small met] target_met true"},
		{"20", func(_ *day.Day, o *Options) { o.Solve = searching }, "[not_found met] target_met false"},
		{"9", func(_ *day.Day, o *Options) {
			o.Solve = searching
		}, "[not_found not_found not_found not_found] no_gain_found false"},
		{"20", func(_ *day.Day, o *Options) { o.Min = 2 }, "[met] target_met false"},
		{"12", func(_ *day.Day, o *Options) { o.Max = 2 }, "[too_small too_small] max_drivers false"},
		// One driver's objective is 10 × 10 + 30 + 50, so the weighted mean is 15, and the mean 30.
		{"15", func(d *day.Day, _ *Options) { d.Requests[2].Priority = day.Stat }, "[met] target_met true"},
		{"mean=17", func(d *day.Day, _ *Options) {
			d.Requests[2].Priority = day.Stat
		}, "[not_found met] target_met false"},
		// No fleet can serve c, and one driver gives the others a mean of 20.
		{"20", func(d *day.Day, _ *Options) { d.Requests[2].DeliverBy = day.Minutes(545) }, "[met] target_met true"},
		// Only the second driver can serve c.
		{"1h", func(d *day.Day, _ *Options) {
			d.Requests[2].Needs = day.ListOf("frozen")
			d.Drivers = append(d.Drivers, day.Driver{ID: "w", Abilities: day.ListOf("frozen")})
		}, "[too_small met] target_met true"},
	} {
		d, o := star(t), Options{}
		o.Target, _ = ParseTarget(c.target)
		if c.change != nil {
			c.change(d, &o)
		}
		if r := sweep(t, d, o); verdicts(r) != c.want {
			t.Errorf("target %s: got %s, want %s:\n%s", c.target, verdicts(r), c.want, r.Text())
		}
	}
}

func TestAFleetIsTheFirstDriversAndThenCopies(t *testing.T) {
	d := star(t)
	d.Drivers = []day.Driver{{ID: "v", Capacity: new(2.0)}, {ID: "off"}, {ID: "v+1"}}
	d.Requests[0].Driver, d.Schedule = "off", &day.Schedule{
		Roster: []day.Duty{{Driver: "off", Weekdays: []string{"sun"}}},
	}
	f, err := newFleetDays(d, "v")
	if err != nil {
		t.Fatal(err)
	}
	want := []day.Driver{d.Drivers[0], d.Drivers[2], {ID: "v+2", Capacity: d.Drivers[0].Capacity}}
	for k := 1; k <= 3; k++ {
		if got := f.withDrivers(k).Drivers; !slices.Equal(got, want[:k]) {
			t.Errorf("size %d is %+v", k, got)
		}
	}
}

func TestAWorsePlanGivesWayToTheOneBefore(t *testing.T) {
	r := sweep(t, star(t), Options{Solve: func(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error) {
		if len(d.Drivers) != 2 {
			return proving(ctx, d, warm)
		}
		if warm == nil {
			t.Error("size 2 has no warm start")
		}
		idle := *d
		idle.Drivers = nil
		return searching(ctx, &idle, nil)
	}})
	if s := r.Sizes[1]; s.Objective != 90 || s.Bound != nil || s.Status != day.Feasible || r.Ending != NoGain {
		t.Error(r.Text())
	}
}

func TestAnInterruptedSweepKeepsItsSizes(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := Sweep(ctx, star(t), Options{Solve: searching, OnSize: func(*Size) error {
		cancel()
		return nil
	}})
	if err != nil || len(r.Sizes) != 1 || r.Ending != Interrupted {
		t.Fatalf("%+v, %v", r, err)
	}
}

// A size that is called too small is planned again for the target itself: with
// equal weights for a mean, and with deadlines for the worst.
func TestNoPlanMeetsATargetThatIsRuledOut(t *testing.T) {
	refutable := 0
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 1))
		d := star(t)
		for i, row := range d.Travel.Minutes {
			for j := range row {
				if i != j {
					row[j] = float64(5 + rng.IntN(20))
				}
			}
		}
		d.Requests = nil
		d.Weights = map[day.Priority]int{day.Urgent: 2}
		for i := range 6 {
			d.Requests = append(d.Requests, day.Request{
				ID:       fmt.Sprint("r", i),
				Site:     d.Sites[1+rng.IntN(3)].ID,
				Ready:    day.Minutes(float64(540 + rng.IntN(30))),
				Priority: []day.Priority{day.Routine, day.Urgent}[rng.IntN(2)],
			})
		}
		target := &Target{[]Measure{Mean, Worst}[seed%2], float64(12 + rng.IntN(12))}
		for _, s := range sweep(t, d, Options{Target: target, Max: 3}).Sizes {
			if s.Verdict != TooSmall {
				continue
			}
			refutable++
			aimed := *s.Day
			aimed.Requests = slices.Clone(aimed.Requests)
			aimed.Weights = map[day.Priority]int{day.Urgent: 1}
			clock, _ := d.Clock()
			for i, q := range aimed.Requests {
				if target.Measure == Worst {
					aimed.Requests[i].DeliverBy = day.Minutes(clock.Minutes(q.Ready, 0) + target.Minutes)
				}
			}
			plan, err := searching(t.Context(), &aimed, nil)
			if err != nil || len(plan.Unassigned) == 0 && plan.Objective/6 <= target.Minutes {
				t.Errorf("seed %d: %d drivers meet %s (%v)", seed, s.Drivers, target, err)
			}
		}
	}
	if refutable < 5 {
		t.Errorf("only %d sizes were called too small", refutable)
	}
}

func TestThePriceOfWaitingChangesNoFigureOfASize(t *testing.T) {
	for _, price := range []float64{0, 2} {
		d := star(t)
		d.WaitingPrice = &price
		r := sweep(t, d, Options{Max: 1})
		if s := r.Sizes[0]; s.Turnaround.Mean != 30 || *s.MeanBound != 30 || len(r.Notes) != 1 {
			t.Errorf("at a price of %g:\n%s", price, r.Text())
		}
	}
}
