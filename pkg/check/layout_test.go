package check_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

// Every drive takes 10 minutes, and fullPlan meets each limit exactly.
const fullDay = `{
	"date": "2026-07-06",
	"sites": [{"id": "N"}, {"id": "S"}, {"id": "G"}, {"id": "A", "hours": [[0, 5], [20, 20]]},
		{"id": "B", "hours": [[0, 30]], "lockbox": true}],
	"labs": [{"id": "north", "site": "N", "unload_minutes": 2},
		{"id": "south", "site": "S", "opens": 35, "unload_minutes": 5}],
	"drivers": [{"id": "d", "start": "G", "end": "G", "available": [0, 92], "fixed_cost_minutes": 7,
		"abilities": ["frozen"],
		"capacity": 3, "break": {"minutes": 20, "window": [50, 70]}}],
	"driving_price": 0.5,
	"requests": [
		{"id": "r1", "site": "A", "ready": 10, "labs": ["south"], "needs": ["frozen"], "size": 3},
		{"id": "r2", "site": "B", "ready": 40, "windows": [[0, 10], [50, 50]]}
	],
	"travel": {"minutes": [[0, 10, 10, 10, 10], [10, 0, 10, 10, 10], [10, 10, 0, 10, 10], [10, 10, 10, 0, 10],
		[10, 10, 10, 10, 0]]}
}`

const fullPlan = `{
	"status": "feasible", "objective": 97, "costs": {"waiting": 65, "fixed": 7, "driving": 25},
	"tours": [{"driver": "d", "trips": [
		{"from": "G", "depart_min": 0, "arrive_min": 35, "lab": "south",
		 "stops": [{"site": "A", "arrive_min": 10, "leave_min": 20, "requests": ["r1"]}]},
		{"from": "S", "depart_min": 40, "arrive_min": 80, "lab": "north",
		 "stops": [{"site": "B", "arrive_min": 50, "leave_min": 50, "requests": ["r2"], "lockbox": true}],
		 "break": {"site": "B", "start_min": 50, "end_min": 70},
		   "then": {"site": "G", "depart_min": 82, "arrive_min": 92}}
	]}],
	"unassigned": []
}`

func TestEachRuleBeyondOneLabFailsAlone(t *testing.T) {
	manual, err := os.ReadFile("../../docs/integrator/day-file.md")
	if err != nil {
		t.Fatal(err)
	}
	const rest = `"break": {"site": "B", "start_min": 50, "end_min": 70}`
	for _, c := range []struct {
		rule     check.Rule
		old, new string
	}{
		{"", `"from": "S", `, ""},
		{"", rest, `"late": [{"limit": "break", "late_minutes": 20}]`},
		{"wrong_break", rest + ",", ""},
		{"wrong_break", `"end_min": 70`, `"end_min": 69`},
		{"wrong_break", `"window": [50, 70]`, `"window": [51, 80]`},
		{"wrong_break", `"window": [50, 70]`, `"window": [40, 69]`},
		{"", `"leave_min": 50`, `"leave_min": 70`},
		{"too_fast", `"leave_min": 50`, `"leave_min": 71`},
		{"wrong_break", `{"site": "B", "start_min"`, `{"site": "A", "start_min"`},
		{"wrong_break", `, "break": {"minutes": 20, "window": [50, 70]}`, ""},
		{"wrong_lab", `"labs": ["south"]`, `"labs": ["north"]`},
		{"wrong_end", `"from": "S"`, `"from": "N"`},
		{"wrong_end", `"start": "G", `, ""},
		{"wrong_driver", `"abilities": ["frozen"]`, `"abilities": ["Frozen"]`},
		{"over_capacity", `"capacity": 3`, `"capacity": 2.9`},
		{"lab_closed", `"opens": 35`, `"opens": 36`},
		{"site_closed", `[[0, 5], [20, 20]]`, `[[0, 5]]`},
		{"site_closed", `"ready": 40`, `"ready": 40, "no_lockbox": true`},
		{"left_too_soon", `[20, 20]`, `[21, 30]`},
		{"late_pickup", `[50, 50]`, `[45, 49]`},
		{"short_unload", `"unload_minutes": 5`, `"unload_minutes": 6`},
		{"short_unload", `"unload_minutes": 2`, `"unload_minutes": 3`},
		{"too_fast", `"arrive_min": 92`, `"arrive_min": 91`},
		{"driver_hours", `[0, 92]`, `[0, 91]`},
		{"shift_too_long", `"capacity": 3`, `"capacity": 3, "max_shift_minutes": 91`},
		{"wrong_objective", `"fixed_cost_minutes": 7`, `"fixed_cost_minutes": 8`},
		{"wrong_objective", `"driving_price": 0.5`, `"driving_price": 0.6`},
		{"wrong_objective", `"waiting": 65, "fixed": 7`, `"waiting": 66, "fixed": 6`},
	} {
		if n := strings.Count(fullDay+fullPlan, c.old); n != 1 {
			t.Fatalf("%s occurs %d times", c.old, n)
		}
		d, err := day.Parse([]byte(strings.Replace(fullDay, c.old, c.new, 1)), time.Time{})
		if err != nil {
			t.Fatal(err)
		}
		p, err := day.ParsePlan([]byte(strings.Replace(fullPlan, c.old, c.new, 1)))
		if err != nil {
			t.Fatal(err)
		}
		got := check.Plan(d, p)
		right := (len(got) == 0) == (c.rule == "")
		for _, v := range got {
			right = right && v.Rule == c.rule && strings.Contains(string(manual), "`"+string(v.Rule)+"`")
		}
		if !right {
			t.Errorf("%s for %s: want %q alone, and in the manual; got %v", c.new, c.old, c.rule, got)
		}
	}
}
