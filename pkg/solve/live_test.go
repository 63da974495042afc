package solve_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/solve"
)

// line is a day on one road: the lab at 0, and A, B and C at 10, 20 and 30
// minutes from it. W is 10 minutes the other way.
func line(t *testing.T, drivers, requests, rest string) *day.Day {
	t.Helper()
	d, err := day.Parse(fmt.Appendf(nil, `{"date": "2027-03-01", "labs": [{"id": "main", "site": "L"}],
		"sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}, {"id": "C"}, {"id": "W"}],
		"travel": {"minutes": [[0,10,20,30,10], [10,0,10,20,20], [20,10,0,10,30], [30,20,10,0,40], [10,20,30,40,0]]},
		"drivers": [%s], "requests": [%s] %s}`, drivers, requests, rest), time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// sketch writes a plan's tours in one line. A stop is its requests and its
// arrival, with "!" and the minutes for each miss.
func sketch(p *day.Plan) string {
	var out []string
	late := func(misses []day.Miss) (text string) {
		for _, m := range misses {
			text += fmt.Sprintf("!%s%g", m.Limit, m.Minutes)
		}
		return text
	}
	for _, tour := range p.Tours {
		out = append(out, tour.Driver+":")
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				out = append(
					out,
					fmt.Sprintf("%s@%g%s", strings.Join(stop.Requests, "+"), stop.ArriveMin, late(stop.Late)),
				)
			}
			out = append(out, fmt.Sprintf("lab@%g%s", trip.ArriveMin, late(trip.Late)))
		}
	}
	for _, u := range p.Unassigned {
		out = append(out, u.Request+"="+string(u.Reason))
	}
	return strings.Join(out, " ")
}

func TestADayUnderWay(t *testing.T) {
	const (
		one, two = `{"id": "d1"}`, `{"id": "d1"}, {"id": "d2"}`
		a, b     = `{"id": "a", "site": "A", "ready": 100}`, `{"id": "b", "site": "B", "ready": 100}`
		hasA     = `"driver": "d1", "trips": [{"departed": 90, "stops": [{"at": 100, "requests": ["a"]}]}]`
	)
	for name, c := range map[string]struct{ drivers, requests, progress, want string }{
		"nothing is planned in the past": {one, a, `"now": 200`, "d1: a@210 lab@220"},
		// W first would deliver the STAT at 130, but the driver is bound for B.
		"the heading is kept": {
			one,
			a + "," + b + `, {"id": "s", "site": "W", "ready": 100, "priority": "stat"}`,
			`"now": 105, "drivers": [{` + hasA + `, "heading": ["b"]}]`,
			"d1: a@100 b@110 lab@130 s@140 lab@150",
		},
		"a trip under way takes a new stop": {
			one,
			a + `, {"id": "s", "site": "B", "ready": 100, "priority": "stat"}`,
			`"now": 100, "drivers": [{` + hasA + `, "to_lab": true}]`,
			"d1: a@100 s@110 lab@130",
		},
		"but not once it has turned for home": {
			one,
			a + `, {"id": "s", "site": "B", "ready": 100, "priority": "stat"}`,
			`"now": 101, "drivers": [{` + hasA + `, "to_lab": true}]`,
			"d1: a@100 lab@110 s@130 lab@150",
		},
		"cargo keeps its deadline": {
			one,
			`{"id": "a", "site": "A", "ready": 100, "deliver_by": 115}, ` + b,
			`"now": 100, "drivers": [{` + hasA + `, "heading": ["b"]}]`,
			"d1: a@100 lab@110 b@130 lab@150",
		},
		"a silent driver's estimates move on": {
			one,
			`{"id": "a", "site": "A", "ready": 100, "deliver_by": 140}, ` + b,
			`"now": 125, "drivers": [{` + hasA + `, "heading": ["b"]}]`,
			"d1: a@100!deliver_by5 b@125 lab@145",
		},
		"what cannot be on time is late": {
			one,
			`{"id": "a", "site": "A", "ready": 100, "due": 120, "deliver_by": 125}`,
			`"now": 130`,
			"d1: a@140!due20!deliver_by25 lab@150",
		},
		"unless it is firm": {
			one,
			`{"id": "a", "site": "A", "ready": 100, "due": 120}`,
			`"now": 130, "firm": ["a"]`,
			"a=due_out_of_reach",
		},
		"one late request makes no other late": {
			one,
			`{"id": "s", "site": "C", "ready": 100, "due": 110, "priority": "stat"},
				{"id": "w", "site": "W", "ready": 100, "due": 115}`,
			`"now": 100`,
			"d1: w@110 lab@120 s@150!due40 lab@180",
		},
		"of two that collide the lighter is late": {
			one,
			`{"id": "s", "site": "B", "ready": 100, "due": 120, "priority": "stat"},
				{"id": "w", "site": "W", "ready": 100, "due": 115}`,
			`"now": 100`,
			"d1: s@120 lab@140 w@150!due35 lab@160",
		},
		"a shift counts from its real start": {
			`{"id": "d1", "max_shift_minutes": 100}`,
			a + `, {"id": "b", "site": "B", "ready": 160}`,
			`"now": 110, "drivers": [{"driver": "d1",
				"trips": [{"departed": 70, "stops": [{"at": 100, "requests": ["a"]}], "arrived": 110}]}]`,
			"d1: a@100 lab@110 b=outside_driver_hours",
		},
		"cargo comes home in overtime": {
			`{"id": "d1", "available": [0, 104]}`,
			a,
			`"now": 100, "drivers": [{` + hasA + `}]`,
			"d1: a@100 lab@110!available6",
		},
		"a request that was not ready waits": {
			one,
			a,
			`"now": 100, "not_before": {"a": 130}, "drivers": [{"driver": "d1",
				"trips": [{"departed": 90}], "site": "A", "since": 100}]`,
			"d1: a@100 lab@140",
		},
		"a sick driver brings the cargo in": {
			two,
			a + "," + b,
			`"now": 100, "drivers": [{` + hasA + `, "off": true}]`,
			"d1: a@100 lab@110 d2: b@120 lab@140",
		},
		"a breakdown strands it, and frees even a pinned stop": {
			two,
			a + `, {"id": "b", "site": "B", "ready": 100, "driver": "d1"}`,
			`"now": 100, "drivers": [{` + hasA + `, "broken_down": true}]`,
			"d2: b@120 lab@140 a=stranded",
		},
		"a pin holds": {
			two,
			a + `, {"id": "w", "site": "W", "ready": 100, "driver": "d1"}`,
			`"now": 100, "drivers": [{` + hasA + `}]`,
			"d1: a@100 lab@110 w@120 lab@130",
		},
	} {
		for _, engine := range engines {
			d := line(t, c.drivers, c.requests, `, "progress": {`+c.progress+`}`)
			p := plan(t, d, solve.Options{Engine: engine})
			if got := sketch(p); got != c.want || (p.Status == day.Optimal) != (engine != solve.Search) {
				t.Errorf("%s, %s: %s\n got %s\nwant %s", name, engine, p.Status, got, c.want)
			}
		}
	}
}

func TestADriverAtAStopCollectsMoreThereThoughNoOtherRoadLeadsToIt(t *testing.T) {
	d, err := day.Parse([]byte(`{"date": "2027-03-01", "labs": [{"id": "main", "site": "L"}],
		"sites": [{"id": "L"}, {"id": "B"}, {"id": "A"}], "drivers": [{"id": "d1"}],
		"travel": {"minutes": [[0, 10, null], [10, 0, 10], [10, 10, null]]},
		"requests": [{"id": "b", "site": "B", "ready": 0}, {"id": "a", "site": "A", "ready": 0},
			{"id": "more", "site": "A", "ready": 0}],
		"progress": {"now": 15, "drivers": [{"driver": "d1", "heading": ["a"],
			"trips": [{"departed": 0, "stops": [{"at": 10, "requests": ["b"]}]}]}]}}`), time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	for _, engine := range engines {
		// All three reach the lab at minute 30.
		if p := plan(t, d, solve.Options{Engine: engine}); len(p.Unassigned) > 0 || p.Objective != 90 {
			t.Errorf("%s: %s", engine, sketch(p))
		}
	}
}

func TestOnlyAPublishedStopKeepsADriverPastTheirHours(t *testing.T) {
	const driver, a = `{"id": "d1", "available": [0, 120]}`, `{"id": "a", "site": "A", "ready": 100}`
	published := plan(t, line(t, driver, a, ""), solve.Options{})
	d := line(t, driver, a+`, {"id": "c", "site": "C", "ready": 100}`, `, "progress": {"now": 107}`)
	want := "d1: a@117 lab@127!available7 c=outside_driver_hours"
	if got := sketch(plan(t, d, solve.Options{Published: solve.WarmStart{Plan: published}})); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAStopMovesOnlyForMoreThanThePrice(t *testing.T) {
	// Alone, d1 delivers a at 110 and w at 130. A second driver would save w 20 minutes.
	const requests = `{"id": "a", "site": "A", "ready": 100, "priority": "stat"},
				{"id": "w", "site": "W", "ready": 100}`
	published := solve.WarmStart{Plan: plan(t, line(t, `{"id": "d1"}`, requests, ""), solve.Options{})}
	wants := map[int]string{
		19: "d1: a@100 lab@110 d2: w@100 lab@110",
		21: "d1: a@100 lab@110 w@120 lab@130",
	}
	for price, want := range wants {
		replanning := fmt.Sprintf(`, "replanning": {"move_price_minutes": %d}`, price)
		d := line(t, `{"id": "d1"}, {"id": "d2"}`, requests, replanning)
		p := plan(t, d, solve.Options{Published: published})
		// The bound is the same either way: it knows no price.
		if sketch(p) != want || *p.Bound != 110 || (p.Status == day.Optimal) != (price < 20) {
			t.Errorf("price %d: %s, bound %v: %s", price, p.Status, *p.Bound, sketch(p))
		}
	}
}

func TestARequestThatIsPutOffHoldsNobodyUpEvenWithNoTimeToSearch(t *testing.T) {
	const requests = `{"id": "a", "site": "A", "ready": 100},
				{"id": "s", "site": "B", "ready": 110, "priority": "stat"}`
	const onTheWay = `, "progress": {"now": 90, "drivers": [{"driver": "d1",
				"trips": [{"departed": 90}], "heading": ["a"]}]}`
	published := solve.WarmStart{Plan: plan(t, line(t, `{"id": "d1"}`, requests, onTheWay), solve.Options{})}
	d := line(t, `{"id": "d1"}`, requests,
		`, "progress": {"now": 100, "not_before": {"a": 200}, "drivers": [{"driver": "d1",
				"trips": [{"departed": 90}], "site": "A", "since": 100}]}`)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	p, err := solve.Day(ended, d, solve.Options{Published: published})
	if err != nil {
		t.Fatal(err)
	}
	before := sketch(published.Plan)
	after := sketch(p)
	if before != "d1: a@100 s@110 lab@130" || after != "d1: s@110 lab@130 a@200 lab@210" {
		t.Errorf("%s became %s", before, after)
	}
}

// someFeatures gives every other day a mixture of features.
func someFeatures(seed uint64) daytest.Features {
	if seed%2 == 1 {
		return 0
	}
	return daytest.Mixed(seed)
}

// midway returns a moment during a plan.
func midway(p *day.Plan, seed uint64) float64 {
	times := []float64{0}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			times = append(
				times,
				trip.DepartMin,
				trip.Stops[0].LeaveMin,
				(trip.DepartMin+trip.ArriveMin)/2,
				trip.ArriveMin,
			)
		}
	}
	return times[rand.New(rand.NewPCG(seed, 0)).IntN(len(times))]
}

// withoutDetours makes every direct road the fastest way, as the way home of a
// driver on the road is taken to be.
func withoutDetours(m day.Matrix) {
	for via := range m {
		m[via][via] = 0
		for i := range m {
			for j := range m {
				m[i][j] = min(m[i][j], m[i][via]+m[via][j], 300)
			}
		}
	}
}

// The rest of an optimal plan is optimal for the rest of the day, so each engine
// must come to the same objective, unaided.
func TestADayThatKeepsToItsOptimumStaysOptimal(t *testing.T) {
	for seed := range modeltest.Seeds(160) {
		d := daytest.Varied(seed, 2+int(seed%7), someFeatures(seed)&^daytest.Breaks)
		withoutDetours(d.Travel.Minutes)
		best := plan(t, d, solve.Options{})
		live := daytest.OnTime(d, best, midway(best, seed))
		engine := []solve.Engine{solve.Auto, solve.MIP, solve.Auto, solve.Auto}[seed%4]
		p := plan(t, live, solve.Options{Engine: engine})
		if p.Gap == nil || *p.Gap > 1e-6 || !modeltest.Near(p.Objective, best.Objective) {
			t.Errorf("seed %d, %s: %s at %v, want %v\n got %s\nwant %s",
				seed, engine, p.Status, p.Objective, best.Objective, sketch(p), sketch(best))
		}
	}
}

func order(p *day.Plan) map[string][]string {
	tours := map[string][]string{}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				tours[tour.Driver] = append(tours[tour.Driver], slices.Sorted(slices.Values(stop.Requests))...)
			}
		}
	}
	return tours
}

// Every plan here passes the checker, which holds it to the day's progress.
func TestUpsetDaysGetValidPlansThatThenStandStill(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	late := 0
	for seed := range modeltest.Seeds(400) {
		d := daytest.Varied(seed, 2+int(seed%25), someFeatures(seed))
		o := solve.Options{Engine: solve.Search, Iterations: 2000, Threads: 1}
		o.Published.Plan = plan(t, d, o)
		live := daytest.Upset(daytest.OnTime(d, o.Published.Plan, midway(o.Published.Plan, seed)), seed)
		first := plan(t, live, o)
		if strings.Contains(sketch(first), "!") {
			late++
			continue
		}
		o.Published.Plan, o.Steady = first, true
		live.Replanning.MovePriceMinutes = new(10_000.0)
		again := plan(t, live, o)
		if len(again.Unassigned) == len(first.Unassigned) && len(first.Unassigned) == 0 &&
			!reflect.DeepEqual(order(again), order(first)) {
			t.Errorf("seed %d: with no change\n%s became\n%s", seed, sketch(first), sketch(again))
		}
	}
	if late < 50 {
		t.Errorf("only %d days ran late", late)
	}
}
