package check_test

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

// Every limit of this day is met exactly by tightPlan.
const tightDay = `{
	"date": "2026-07-06", "timezone": "Europe/London",
	"sites": [{"id": "L"}, {"id": "A", "service_minutes": 4}, {"id": "B"}, {"id": "C"}],
	"labs": [{"id": "main", "site": "L", "closes": 605, "unload_minutes": 5}],
	"drivers": [{"id": "d1", "available": ["08:50", "10:05"], "max_shift_minutes": 75}, {"id": "d2"}],
	"requests": [
		{"id": "r1", "site": "A", "ready": "08:30", "due": "09:00", "deliver_by": 560, "priority": "stat"},
		{"id": "r2", "site": "A", "ready": 545},
		{"id": "r3", "site": "B", "ready": 570},
		{"id": "r4", "site": "C", "ready": 0}
	],
	"travel": {"minutes": [[0, 10, 20, null], [11, 2, 9, null], [20, 9, 0, null], [null, null, null, 0]]}
}`

// The objective is 10 × (560 − 510) + (560 − 545) + (605 − 570) = 550.
const tightPlan = `{
	"date": "2026-07-06", "timezone": "Europe/London",
	"status": "feasible", "objective": 550, "bound": 495, "gap": 0.1,
	"tours": [{"driver": "d1", "trips": [
		{"depart_min": 530, "arrive_min": 560, "lab": "main",
		 "stops": [{"site": "A", "arrive_min": 540, "leave_min": 549, "requests": ["r1", "r2"]}]},
		{"depart_min": 565, "arrive_min": 605, "lab": "main",
		 "stops": [{"site": "B", "arrive_min": 585, "leave_min": 585, "requests": ["r3"]}]}
	]}],
	"unassigned": [{"request": "r4", "reason": "no_road", "detail": "No road leads to C."}]
}`

// fixture holds the tight day and plan, with short ways to their parts.
type fixture struct {
	day           *day.Day
	plan          *day.Plan
	first, second *day.Trip
	stop          *day.Stop // of the first trip
}

func newFixture(t *testing.T) fixture {
	t.Helper()
	d, err := day.Parse([]byte(tightDay), time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := day.ParsePlan([]byte(tightPlan))
	if err != nil {
		t.Fatal(err)
	}
	trips := p.Tours[0].Trips
	return fixture{d, p, &trips[0], &trips[1], &trips[0].Stops[0]}
}

// departure is minute 530 of the day: 08:50 in British Summer Time.
var departure = time.Date(2026, 7, 6, 7, 50, 0, 0, time.UTC)

func TestValidPlansPass(t *testing.T) {
	for name, change := range map[string]func(fixture){
		"every limit met exactly": func(fixture) {},
		"within the slack":        func(f fixture) { f.second.ArriveMin += 0.0009 },
		"only what is required": func(f fixture) {
			f.plan.Date = ""
			f.plan.Timezone = ""
			f.plan.Bound = nil
			f.plan.Gap = nil
			f.first.Lab = ""
		},
		"an instant in another zone":  func(f fixture) { f.first.DepartAt = departure },
		"an instant cut to a second":  func(f fixture) { f.first.DepartAt = departure.Add(-900 * time.Millisecond) },
		"a tour with no trips":        func(f fixture) { f.plan.Tours = append(f.plan.Tours, day.Tour{Driver: "d2"}) },
		"a reason of another program": func(f fixture) { f.plan.Unassigned[0].Reason = "flooded" },
		"a slower drive":              func(f fixture) { f.day.Travel.Minutes[0][1] = 1 },
		"optimal": func(f fixture) {
			f.plan.Status = day.Optimal
			*f.plan.Bound = 550
			*f.plan.Gap = 0
		},
		"the day's own weights": func(f fixture) {
			f.day.Weights = map[day.Priority]int{day.Stat: 21} // 21 × 50 + 50
			f.plan.Objective = 1100
			*f.plan.Gap = 0.55
		},
	} {
		f := newFixture(t)
		change(f)
		if got := check.Plan(f.day, f.plan); got != nil {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestEachRuleFailsAlone(t *testing.T) {
	const trip0, trip1 = "tours[0].trips[0].", "tours[0].trips[1]."
	manual, err := os.ReadFile("../../docs/integrator/day-file.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		rule        check.Rule
		place, says string
		change      func(fixture)
	}{
		{"invalid_day", "labs", "at least one lab", func(f fixture) { f.day.Labs = nil }},
		{"wrong_day", "date", `"2026-07-07"`, func(f fixture) { f.plan.Date = "2026-07-07" }},
		{"wrong_day", "timezone", `the day is in "Europe/London"`, func(f fixture) { f.plan.Timezone = "UTC" }},
		{"not_a_number", trip0 + "depart_min", "NaN", func(f fixture) { f.first.DepartMin = math.NaN() }},
		{"not_a_number", trip0 + "arrive_min", "NaN", func(f fixture) { f.first.ArriveMin = math.NaN() }},
		{"not_a_number", trip0 + "stops[0].arrive_min", "NaN", func(f fixture) { f.stop.ArriveMin = math.NaN() }},
		{"not_a_number", trip0 + "stops[0].leave_min", "NaN", func(f fixture) { f.stop.LeaveMin = math.NaN() }},
		{"not_a_number", "objective", "NaN", func(f fixture) { f.plan.Objective = math.NaN() }},
		{"not_a_number", "bound", "-Inf", func(f fixture) { *f.plan.Bound = math.Inf(-1) }},
		{"not_a_number", "gap", "NaN", func(f fixture) { *f.plan.Gap = math.NaN() }},
		{"unknown_driver", "tours[0].driver", `"\x1b[2J"`, func(f fixture) { f.plan.Tours[0].Driver = "\x1b[2J" }},
		{"duplicate_driver", "tours[1].driver", `"d1"`,
			func(f fixture) { f.plan.Tours = append(f.plan.Tours, day.Tour{Driver: "d1"}) }},
		{"unknown_site", trip0 + "stops[0].site", `"Z"`, func(f fixture) { f.stop.Site = "Z" }},
		{"unknown_request", trip0 + "stops[0].requests[2]", `"r9"`,
			func(f fixture) { f.stop.Requests = append(f.stop.Requests, "r9") }},
		{"duplicate_request", trip0 + "stops[0].requests[2]", `"r1"`,
			func(f fixture) { f.stop.Requests = append(f.stop.Requests, "r1") }},
		{"duplicate_request", "unassigned[1]", `"r3"`, func(f fixture) {
			f.plan.Unassigned = append(f.plan.Unassigned,
				day.Unassigned{Request: "r3", Reason: day.NoRoom, Detail: "Full."})
		}},
		{"missing_request", "unassigned", `"r4"`, func(f fixture) { f.plan.Unassigned = nil }},
		{"missing_reason", "unassigned[0]", `"r4"`, func(f fixture) { f.plan.Unassigned[0].Reason = "" }},
		{"missing_reason", "unassigned[0]", `"r4"`, func(f fixture) { f.plan.Unassigned[0].Detail = "" }},
		{"empty_trip", "tours[1].trips[0].stops", "no stop", func(f fixture) {
			f.plan.Tours = append(f.plan.Tours, day.Tour{Driver: "d2", Trips: []day.Trip{{}}})
		}},
		{"empty_stop", trip1 + "stops[1].requests", `"B"`, func(f fixture) {
			f.second.Stops = append(f.second.Stops, day.Stop{Site: "B", ArriveMin: 585, LeaveMin: 585})
		}},
		{"wrong_site", trip1 + "stops[0].requests[0]", `waits at "A", not at "B"`,
			func(f fixture) { f.day.Requests[2].Site = "A" }},
		{"wrong_lab", trip0 + "lab", `no lab has the id "L"`, func(f fixture) { f.first.Lab = "L" }},
		{"no_road", trip0 + "arrive_min", `from "A" to "L"`,
			func(f fixture) { f.day.Travel.Minutes[1][0] = math.Inf(1) }},
		{"too_fast", trip0 + "stops[0].arrive_min", "0.002 min too soon",
			func(f fixture) { f.stop.ArriveMin -= 0.002 }},
		{"too_fast", trip0 + "arrive_min", "the drive takes 11 min", func(f fixture) { f.stop.LeaveMin++ }},
		{"too_fast", trip0 + "stops[1].arrive_min", "the drive takes 2 min", func(f fixture) { // the diagonal
			f.first.Stops = []day.Stop{
				{Site: "A", ArriveMin: 540, LeaveMin: 544, Requests: []string{"r1"}},
				{Site: "A", ArriveMin: 545, LeaveMin: 549, Requests: []string{"r2"}},
			}
		}},
		{"late_pickup", trip0 + "stops[0].requests[0]", "3 min after it is due at 09:00 (minute 540)",
			func(f fixture) { f.stop.ArriveMin += 3 }},
		{"left_too_soon", trip0 + "stops[0].leave_min", "the last pickup is at 09:05",
			func(f fixture) { f.stop.LeaveMin = 548 }},
		{"late_delivery", trip0 + "stops[0].requests[0]", "1.5 min after",
			func(f fixture) { f.day.Requests[0].DeliverBy = day.Minutes(558.5) }},
		{"lab_closed", trip1 + "arrive_min", "5 min after it closes at 10:00",
			func(f fixture) { f.day.Labs[0].Closes = day.Minutes(600) }},
		{"short_unload", trip1 + "depart_min", "2 min too soon", func(f fixture) { f.second.DepartMin -= 2 }},
		{"driver_hours", trip0 + "depart_min", "1 min before",
			func(f fixture) { f.day.Drivers[0].Available[0] = day.Minutes(531) }},
		{"driver_hours", trip0 + "depart_min", "1 min before", func(f fixture) {
			f.plan.Tours[0].Driver = "d2"
			f.first.DepartMin = -1
		}},
		{"driver_hours", trip1 + "arrive_min", "1 min after",
			func(f fixture) { f.day.Drivers[0].Available[1] = day.Minutes(604) }},
		{"shift_too_long", trip1 + "arrive_min", "works 75 min",
			func(f fixture) { *f.day.Drivers[0].MaxShiftMinutes = 74 }},
		{"wrong_instant", trip0 + "depart_at", "is minute 590",
			func(f fixture) { f.first.DepartAt = departure.Add(time.Hour) }},
		{"wrong_instant", trip0 + "arrive_at", "is minute 530", func(f fixture) { f.first.ArriveAt = departure }},
		{"wrong_instant", trip0 + "stops[0].arrive_at", "is minute 530",
			func(f fixture) { f.stop.ArriveAt = departure }},
		{"wrong_instant", trip0 + "stops[0].leave_at", "is minute 530", func(f fixture) { f.stop.LeaveAt = departure }},
		{"wrong_objective", "objective", "550, not 550.02", func(f fixture) { f.plan.Objective += 0.02 }},
		{"wrong_bound", "bound", "551", func(f fixture) { *f.plan.Bound, f.plan.Gap = 551, nil }},
		{"wrong_gap", "gap", "0.1, not 10", func(f fixture) { *f.plan.Gap = 10 }},
		{"wrong_gap", "gap", "no bound", func(f fixture) { f.plan.Bound = nil }},
		{"wrong_status", "status", `"best"`, func(f fixture) { f.plan.Status = "best" }},
		{"wrong_status", "status", "495", func(f fixture) { f.plan.Status = day.Optimal }},
		{"wrong_status", "status", "no bound", func(f fixture) {
			f.plan.Status = day.Optimal
			f.plan.Bound = nil
			f.plan.Gap = nil
		}},
	} {
		f := newFixture(t)
		c.change(f)
		got := check.Plan(f.day, f.plan)
		if len(got) != 1 || got[0].Rule != c.rule || got[0].Place != c.place ||
			!strings.Contains(got[0].Message, c.says) {
			t.Errorf("want %s at %s, saying %s; got %v", c.rule, c.place, c.says, got)
		}
		if !strings.Contains(string(manual), "`"+string(c.rule)+"`") {
			t.Errorf("docs/integrator/day-file.md does not list %s", c.rule)
		}
	}
}

func TestEveryBrokenRuleIsNamed(t *testing.T) {
	f := newFixture(t)
	f.stop.ArriveMin = 547
	f.second.ArriveMin = 606
	f.plan.Unassigned = nil
	var got []check.Rule
	for _, v := range check.Plan(f.day, f.plan) {
		got = append(got, v.Rule)
	}
	want := []check.Rule{
		"late_pickup", "left_too_soon", "lab_closed", "driver_hours", "shift_too_long", "missing_request",
		"wrong_objective",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestACheckerKeepsNothingBetweenPlans(t *testing.T) {
	good := newFixture(t)
	bad := newFixture(t)
	bad.first.Lab = "other"
	checker := check.New(good.day)
	for range 2 {
		if got := checker.Plan(bad.plan); len(got) != 1 {
			t.Errorf("the bad plan: %v", got)
		}
		if got := checker.Plan(good.plan); got != nil {
			t.Errorf("the good plan: %v", got)
		}
	}
}

func FuzzPlan(f *testing.F) {
	d, err := day.Parse([]byte(tightDay), time.Time{})
	if err != nil {
		f.Fatal(err)
	}
	checker := check.New(d)
	f.Add(tightPlan)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := day.ParsePlan([]byte(text))
		if err != nil {
			return
		}
		for _, v := range checker.Plan(p) {
			if v.Place == "" || strings.ContainsFunc(v.String(), func(r rune) bool { return r < ' ' }) {
				t.Fatalf("unfit to print: %q", v)
			}
		}
	})
}
