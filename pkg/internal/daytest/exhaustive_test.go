package daytest

import (
	"io/fs"
	"math"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

func TestExhaustiveGivesTheKnownAnswers(t *testing.T) {
	cases := Cases()
	if entries, _ := fs.Glob(files, "cases/*.json"); len(entries) != len(cases) {
		t.Errorf("%d files for %d cases", len(entries), len(cases))
	}
	for _, c := range cases {
		want := 0
		for _, q := range c.Day.Requests {
			if slices.Contains(c.Unassigned, q.ID) {
				want += c.Day.Weight(q.Priority)
			}
		}
		if left, objective := Exhaustive(c.Day); left != want || objective != c.Objective {
			t.Errorf("%s: got (%d, %g), want (%d, %g)", c.Name, left, objective, want, c.Objective)
		}
	}
}

func TestExhaustiveAgreesWithTryingEveryPlan(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	for seed := range uint64(500) {
		d := Random(seed, int(seed%5))
		wantLeft, want := tryEveryPlan(d)
		if left, got := Exhaustive(d); left != wantLeft || math.Abs(got-want) > 1e-6 {
			t.Errorf("seed %d: got (%d, %g), want (%d, %g)", seed, left, got, wantLeft, want)
		}
	}
}

// tryEveryPlan is the slow twin of Exhaustive. It writes out every plan and
// leaves it to the checker to say which are valid.
func tryEveryPlan(d *day.Day) (bestLeft int, best float64) {
	checker := check.New(d)
	sites := d.SiteIndex()
	clock, _ := d.Clock()
	lab := d.Labs[0]
	requests := map[string]day.Request{}
	for _, q := range d.Requests {
		requests[q.ID] = q
	}
	// run times the trips from start, and returns their end and their cost.
	run := func(trips []day.Trip, start float64) (end, cost float64) {
		now := start
		for i := range trips {
			trip := &trips[i]
			at := sites[lab.Site]
			trip.DepartMin = now
			for k := range trip.Stops {
				stop := &trip.Stops[k]
				now += d.Travel.Minutes[at][sites[stop.Site]]
				stop.ArriveMin = now
				at = sites[stop.Site]
				for _, id := range stop.Requests {
					now = max(now, clock.Minutes(requests[id].Ready, 0))
				}
				now += d.Sites[at].ServiceMinutes
				stop.LeaveMin = now
			}
			end = now + d.Travel.Minutes[at][sites[lab.Site]]
			trip.ArriveMin = end
			now = end + lab.UnloadMinutes
			for _, stop := range trip.Stops {
				for _, id := range stop.Requests {
					cost += float64(d.Weight(requests[id].Priority)) * (end - clock.Minutes(requests[id].Ready, 0))
				}
			}
		}
		return end, cost
	}

	bestLeft = math.MaxInt
	used := make([]bool, len(d.Requests))
	plan := day.NewPlan(d)
	for _, driver := range d.Drivers {
		plan.Tours = append(plan.Tours, day.Tour{Driver: driver.ID})
	}
	judge := func() {
		left := 0
		plan.Objective = 0
		plan.Unassigned = nil
		for i, q := range d.Requests {
			if !used[i] {
				left += d.Weight(q.Priority)
				unassigned := day.Unassigned{Request: q.ID, Reason: day.NoRoom, Detail: "left out"}
				plan.Unassigned = append(plan.Unassigned, unassigned)
			}
		}
		for i, driver := range d.Drivers {
			start := clock.Minutes(driver.Available[0], 0)
			end, cost := run(plan.Tours[i].Trips, start)
			if shift := driver.MaxShiftMinutes; shift != nil && end-*shift > start {
				_, cost = run(plan.Tours[i].Trips, end-*shift)
			}
			plan.Objective += cost
		}
		if (left < bestLeft || left == bestLeft && plan.Objective < best) && checker.Plan(plan) == nil {
			bestLeft, best = left, plan.Objective
		}
	}
	// grow gives one more request to a driver from first on: in a new trip, in
	// a new stop, or in the last stop.
	var grow func(first int)
	grow = func(first int) {
		judge()
		for k := first; k < len(d.Drivers); k++ {
			before := plan.Tours[k].Trips
			for i, q := range d.Requests {
				if used[i] {
					continue
				}
				try := func(trips []day.Trip, stops []day.Stop, with []string) {
					stop := day.Stop{Site: q.Site, Requests: slices.Concat(with, []string{q.ID})}
					trip := day.Trip{Stops: slices.Concat(stops, []day.Stop{stop})}
					plan.Tours[k].Trips = slices.Concat(trips, []day.Trip{trip})
					used[i] = true
					grow(k)
					plan.Tours[k].Trips = before
					used[i] = false
				}
				try(before, nil, nil)
				if n := len(before) - 1; n >= 0 {
					stops := before[n].Stops
					try(before[:n], stops, nil)
					if last := len(stops) - 1; stops[last].Site == q.Site {
						try(before[:n], stops[:last], stops[last].Requests)
					}
				}
			}
		}
	}
	grow(0)
	return bestLeft, best
}

func BenchmarkExhaustive(b *testing.B) {
	for seed := uint64(0); b.Loop(); seed++ {
		Exhaustive(Random(seed, 7))
	}
}

func TestBothExhaustiveSearchesAgree(t *testing.T) {
	for seed := range uint64(400) {
		d := Random(seed, int(seed%6))
		left, objective := Exhaustive(d)
		if got := ExhaustiveVaried(d); got.Unassigned != left || math.Abs(got.Objective-objective) > 1e-6 {
			t.Errorf("seed %d: got %+v, want (%d, %g)", seed, got, left, objective)
		}
	}
}
