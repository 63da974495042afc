package check_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

// d1 has delivered z, has a aboard and is heading for b, which will be late.
const (
	liveDay = `{"date": "2027-03-01", "labs": [{"id": "main", "site": "L"}],
		"sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}],
		"travel": {"minutes": [[0,10,20], [10,0,10], [20,10,0]]}, "drivers": [{"id": "d1"}, {"id": "d2"}],
		"requests": [{"id": "z", "site": "A", "ready": 50}, {"id": "a", "site": "A", "ready": 100},
			{"id": "b", "site": "B", "ready": 100, "due": 107}, {"id": "c", "site": "A", "ready": 100}],
		"progress": {"now": 105, "drivers": [{"driver": "d1", "heading": ["b"], "trips": [
			{"departed": 45, "stops": [{"at": 50, "requests": ["z"]}], "arrived": 55},
			{"departed": 90, "stops": [{"at": 100, "requests": ["a"]}]}]}, {"driver": "d2"}]}}`
	livePlan = `{"status": "feasible", "objective": 90, "unassigned": [], "tours": [
		{"driver": "d1", "trips": [
			{"depart_min": 45, "arrive_min": 55, "state": "done",
				"stops": [{"site": "A", "arrive_min": 50, "leave_min": 50, "requests": ["z"], "state": "done"}]},
			{"depart_min": 90, "arrive_min": 130, "state": "under_way", "stops": [
				{"site": "A", "arrive_min": 100, "leave_min": 100, "requests": ["a"], "state": "done"},
				{"site": "B", "arrive_min": 110, "leave_min": 110, "requests": ["b"],
					"late": [{"request": "b", "limit": "due", "late_minutes": 3}]}]}]},
		{"driver": "d2", "trips": [{"depart_min": 105, "arrive_min": 125,
			"stops": [{"site": "A", "arrive_min": 115, "leave_min": 115, "requests": ["c"]}]}]}]}`
)

func TestADayUnderWayHoldsAPlanToItsProgress(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"", "", "[]"},
		{`"now": 105`, `"now": 106`, "[in_the_past]"},
		{`"now": 105`, `"now": 111`, "[in_the_past in_the_past]"},
		{`"at": 100`, `"at": 99`, "[wrong_past]"},
		{`"arrived": 55`, `"arrived": 56`, "[wrong_past]"},
		{`"heading": ["b"]`, `"heading": ["c"]`, "[wrong_heading]"},
		{`"heading": ["b"]`, `"to_lab": true`, "[wrong_heading]"},
		{`"heading": ["b"]`, `"heading": ["b"], "since": 101`, "[too_fast]"},
		{`{"driver": "d2"}]`, `{"driver": "d2", "off": true}]`, "[driver_off]"},
		{`{"driver": "d2"}]`, `{"driver": "d2", "trips": [{"departed": 100}], "site": "B"}]`, "[too_fast]"},
		{`{"driver": "d2"}]`, `{"driver": "d2"}], "not_before": {"c": 120}`, "[left_too_soon]"},
		{`"id": "c",`, `"id": "c", "driver": "d1",`, "[wrong_driver]"},
		{`"late_minutes": 3`, `"late_minutes": 2`, "[wrong_lateness]"},
		{`"limit": "due"`, `"limit": "closes"`, "[late_pickup wrong_lateness]"},
		{`{"id": "d1"}`, `{"id": "d1", "max_shift_minutes": 80}`, "[shift_too_long]"},
		{`"requests": ["c"]}`, `"requests": ["c"], "state": "done"}`, "[wrong_past]"},
		{`"heading": ["b"]`, `"broken_down": true`, "[wrong_past driver_off in_the_past wrong_past wrong_past]"},
	} {
		d, err := day.Parse([]byte(strings.Replace(liveDay, c.old, c.new, 1)), time.Time{})
		if err != nil {
			t.Fatal(c.new, err)
		}
		plan, err := day.ParsePlan([]byte(strings.Replace(livePlan, c.old, c.new, 1)))
		if err != nil {
			t.Fatal(c.new, err)
		}
		rules := []check.Rule{}
		violations := check.Plan(d, plan)
		for _, v := range violations {
			rules = append(rules, v.Rule)
		}
		if fmt.Sprint(rules) != c.want {
			t.Errorf("with %s: got %v, want %s", c.new, violations, c.want)
		}
	}
}

func TestNoFlagExcusesADayThatIsNotUnderWay(t *testing.T) {
	d, _ := day.Parse([]byte(liveDay), time.Time{})
	plan, _ := day.ParsePlan([]byte(livePlan))
	d.Progress = nil
	got := fmt.Sprint(check.Plan(d, plan))
	if !strings.Contains(got, "late_pickup") || !strings.Contains(got, "wrong_lateness") {
		t.Error(got)
	}
}
