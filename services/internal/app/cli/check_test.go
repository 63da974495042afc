package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/check"
)

// foreignPlan answers twoTripDay with no more than a plan must have.
const foreignPlan = `{"status": "feasible", "objective": 150, "unassigned": [], "tours": [{"driver": "d1", "trips": [
	{"depart_min": 0, "arrive_min": 75, "stops": [
		{"site": "A", "arrive_min": 10, "leave_min": 10, "requests": ["r1"]},
		{"site": "B", "arrive_min": 45, "leave_min": 45, "requests": ["r2"]}]}]}]}`

func TestCheckPassesAValidPlan(t *testing.T) {
	plan := tempFile(t, foreignPlan)
	runLine(t, twoTripDay, "check", "-", plan).want(t, 0, "The plan is valid: 2 of 2 requests served, objective 150.0.")
	runLine(t, twoTripDay, "check", "-", plan, "--output=json").want(t, 0, `"valid": true`, `"violations": []`)
}

func TestCheckNamesEveryBrokenRule(t *testing.T) {
	plan := tempFile(t, strings.Replace(foreignPlan, "75", "70", 1))
	runLine(t, twoTripDay, "check", "-", plan).want(t, 1,
		"tours[0].trips[0].arrive_min: reaches", "[too_fast]\n", "[wrong_objective]\n", "not valid: 2 violations")

	o := runLine(t, twoTripDay, "check", "-", plan, "--output=json").want(t, 1, `"valid": false`)
	var verdict struct{ Violations []check.Violation }
	err := json.Unmarshal([]byte(o.stdout), &verdict)
	if err != nil || len(verdict.Violations) != 2 || verdict.Violations[0].Rule != "too_fast" || o.stderr != "" {
		t.Errorf("got %+v (%v)", o, err)
	}
}

func TestCheckTellsBadInputFromABadPlan(t *testing.T) {
	runLine(t, "{", "check", tempFile(t, twoTripDay), "-").want(t, 2, "standard input: not valid JSON")
	runLine(t, "{}", "check", "-", tempFile(t, foreignPlan)).want(t, 2, "at least one lab")
}

func TestADayWithNoDateTakesThePlans(t *testing.T) {
	// At noon UTC it is already the next day in Auckland.
	undated := tempFile(t, strings.Replace(twoTripDay, `"date": "2026-01-05"`, `"timezone": "Pacific/Auckland"`, 1))
	timed := strings.Replace(foreignPlan, `"depart_min": 0`, `"depart_min": 0, "depart_at": "2020-01-05T11:00:00Z"`, 1)
	for _, keys := range []string{
		``,
		`"date": "2020-01-06",`,
		`"date": "2020-01-06", "timezone": "Pacific/Auckland",`,
	} {
		runLine(t, "{"+keys+timed[1:], "check", undated, "-").want(t, 0)
	}
	ofAnotherDate := `{"date": "2020-01-06",` + foreignPlan[1:]
	runLine(t, ofAnotherDate, "check", tempFile(t, twoTripDay), "-").want(t, 1, "[wrong_day]")
}
