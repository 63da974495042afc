package check_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

// A night driver collects twice at A, with the break between. Waiting is 70 + 30
// at a price of 2, and driving is 20 + 3 + 20.
const (
	splitDay = `{"date": "2026-12-21", "waiting_price": 2, "driving_price": 1,
		"sites": [{"id": "L"}, {"id": "A", "service_minutes": 5}], "labs": [{"id": "main", "site": "L"}],
		"drivers": [{"id": "d", "available": ["22:00", "06:00"],
			"break": {"minutes": 30, "window": ["00:00", "01:30"]}}],
		"requests": [{"id": "a", "site": "A", "ready": 1490}, {"id": "b", "site": "A", "ready": 1530}],
		"travel": {"minutes": [[0, 20], [20, 3]]}}`
	splitBreak = `"break": {"site": "A", "start_min": 1500, "end_min": 1530}`
	splitPlan  = `{"status": "feasible", "objective": 243, "unassigned": [], "tours": [{"driver": "d", "trips": [
		{"depart_min": 1430, "arrive_min": 1560, ` + splitBreak + `, "stops": [
			{"site": "A", "arrive_min": 1490, "leave_min": 1495, "requests": ["a"]},
			{"site": "A", "arrive_min": 1533, "leave_min": 1538, "requests": ["b"]}]}]}]}`
)

func TestABreakBetweenTwoStopsAtOneSite(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"", "", "[]"},
		{`"leave_min": 1495`, `"leave_min": 1530`, "[]"},
		{`"objective": 243`, `"objective": 240`, "[wrong_objective]"},
		{`"waiting_price": 2`, `"waiting_price": 0`, "[wrong_objective]"},
		{`"arrive_min": 1533`, `"arrive_min": 1532`, "[too_fast]"},
		{`"leave_min": 1538`, `"leave_min": 1537`, "[left_too_soon]"},
		{`"start_min": 1500`, `"start_min": 1494`, "[wrong_break]"},
		{splitBreak + ",", "", "[wrong_break]"},
		// A trip that has departed is on the road.
		{splitBreak, `"break": {"site": "L", "start_min": 1440, "end_min": 1470}`, "[wrong_break]"},
	} {
		d, err := day.Parse([]byte(strings.Replace(splitDay, c.old, c.new, 1)), time.Time{})
		if err != nil {
			t.Fatal(err)
		}
		p, err := day.ParsePlan([]byte(strings.Replace(splitPlan, c.old, c.new, 1)))
		if err != nil {
			t.Fatal(err)
		}
		violations := check.Plan(d, p)
		var rules []check.Rule
		for _, v := range violations {
			rules = append(rules, v.Rule)
		}
		if fmt.Sprint(rules) != c.want {
			t.Errorf("%s for %s: want %s, got %v", c.new, c.old, c.want, violations)
		}
	}
}

func TestMoreAtAStopThatIsDoneIsNotADrive(t *testing.T) {
	underWay := strings.Replace(splitDay, `"travel"`, `"progress": {"now": 1492, "drivers": [{"driver": "d", "trips": [
		{"departed": 1430, "stops": [{"at": 1490, "requests": ["a"]}]}]}]}, "travel"`, 1)
	d, err := day.Parse([]byte(underWay), time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := day.ParsePlan([]byte(splitPlan))
	if err != nil {
		t.Fatal(err)
	}
	trip := &p.Tours[0].Trips[0]
	trip.State = day.UnderWay
	trip.Stops[0].State = day.Done
	trip.Stops[1].ArriveMin = 1530
	p.Objective = 240
	if violations := check.Plan(d, p); violations != nil {
		t.Error(violations)
	}
}
