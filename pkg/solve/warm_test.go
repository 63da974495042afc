package solve_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
)

// clinics is a day of two pickups at each of 15 sites, with ids and an order
// that belong to its date.
func clinics(t *testing.T, date string) *day.Day {
	d := &day.Day{
		Date: date, Timezone: "Europe/London", Labs: []day.Lab{{ID: "lab", Site: "s0", UnloadMinutes: 5}},
		Drivers: []day.Driver{{ID: "a" + date}, {ID: "b" + date}},
	}
	for s := range 16 {
		lat := 53.4 + 0.011*float64(s*7%16)
		lon := -2.3 + 0.013*float64(s*5%16)
		d.Sites = append(d.Sites, day.Site{ID: fmt.Sprint("s", s), Lat: &lat, Lon: &lon, ServiceMinutes: 3})
	}
	for j := range 30 {
		at := func(hour int) day.Time {
			parsed, err := day.ParseTime(fmt.Sprintf("%d:%02d", hour+j/15*5, j*13%60))
			if err != nil {
				t.Fatal(err)
			}
			return parsed
		}
		d.Requests = append(
			d.Requests,
			day.Request{ID: fmt.Sprint(date, "/", j), Site: d.Sites[1+j%15].ID, Ready: at(8), Due: at(12)},
		)
	}
	if date[len(date)-1]%2 == 0 {
		slices.Reverse(d.Requests)
	}
	return d
}

// repaired returns the first plan of a solve, before any search.
func repaired(t *testing.T, d *day.Day, warm ...solve.WarmStart) (first *day.Plan) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := solve.Day(ctx, d, solve.Options{Engine: solve.Search, WarmStarts: warm, OnPlan: func(p *day.Plan) {
		cancel()
		if first == nil {
			first = p
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	return first
}

func searched(t *testing.T, d *day.Day) *day.Plan {
	return plan(t, d, solve.Options{Engine: solve.Search, Iterations: 5000, Threads: 1})
}

func TestWarmStartMatchesBySiteAndTimeOfDay(t *testing.T) {
	// The clocks go forward on the 29th, so its 09:00 is minute 480, not 540.
	yesterday := searched(t, clinics(t, "2026-03-28"))
	for _, date := range []string{"2026-03-29", "2026-03-30"} {
		d := clinics(t, date)
		cold := repaired(t, d)
		warm := repaired(t, d, solve.WarmStart{Plan: yesterday, Source: "redis"})
		if *warm.WarmStart != (day.WarmStart{Source: "redis", Date: "2026-03-28", Kept: 30}) ||
			warm.FoundBy != "warm-start" {
			t.Errorf("%s: %+v, found by %s", date, warm.WarmStart, warm.FoundBy)
		}
		if warm.Objective-yesterday.Objective > 1e-4 || cold.Objective < yesterday.Objective+1 ||
			cold.WarmStart.Source != "none" {
			t.Errorf("%s: yesterday %v, warm %v, cold %v from %+v",
				date, yesterday.Objective, warm.Objective, cold.Objective, cold.WarmStart)
		}
	}
}

func TestWarmStartIsRepaired(t *testing.T) {
	yesterday := solve.WarmStart{Plan: searched(t, clinics(t, "2026-03-02"))}
	d := clinics(t, "2026-03-03")
	d.Requests = append(d.Requests[3:], day.Request{ID: "new", Site: "s0", Ready: day.Minutes(1200)})
	d.Drivers = append(d.Drivers, day.Driver{ID: "extra"})
	d.Drivers[0].Available[1] = day.Minutes(600)
	if got := repaired(t, d, yesterday); got.WarmStart.Kept != 27 || len(got.Unassigned) > 0 {
		t.Errorf("the driver who has to leave early should hand over: %+v, %v", got.WarmStart, got.Unassigned)
	}

	// Without B, the way to C is too slow, and C has to go.
	detour := solve.WarmStart{Plan: plan(t, known("detour-is-faster"), solve.Options{})}
	for _, engine := range engines {
		got := plan(t, known("detour-cancelled"), solve.Options{Engine: engine, WarmStarts: []solve.WarmStart{detour}})
		if got.Objective != 70 || !slices.Equal(unassigned(got), []string{"r2"}) || got.WarmStart.Kept != 1 {
			t.Errorf("%s: %v with %v unassigned, from %+v", engine, got.Objective, unassigned(got), got.WarmStart)
		}
	}
}

func TestTheBestWarmStartIsUsed(t *testing.T) {
	d := clinics(t, "2026-03-09")
	earlier := clinics(t, "2026-03-02")
	poor := solve.WarmStart{Plan: repaired(t, earlier), Source: "poor"}
	good := solve.WarmStart{Plan: searched(t, earlier), Source: "good"}
	foreign := solve.WarmStart{Plan: plan(t, known("no-road"), solve.Options{}), Source: "foreign"}
	doubled := *good.Plan
	doubled.Tours = slices.Concat(doubled.Tours, doubled.Tours, []day.Tour{{Driver: "x", Trips: []day.Trip{{}}}})
	for want, starts := range map[string][]solve.WarmStart{
		"good":    {poor, good, {Plan: good.Plan, Source: "tie"}},
		"none":    {foreign, {}},
		"invalid": {{Plan: &doubled, Source: "invalid"}},
	} {
		if got := repaired(t, d, starts...); got.WarmStart.Source != want {
			t.Errorf("got %+v, want %s", got.WarmStart, want)
		}
	}
}
