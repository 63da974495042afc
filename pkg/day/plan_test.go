package day_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

const fullPlan = `{"format":1,"date":"2026-12-21","status":"optimal","objective":150,"bound":150,"gap":0,` +
	`"tours":[{"driver":"d1","trips":[{"depart_min":530.5,"depart_at":"2026-12-21T08:50:30+01:00",` +
	`"arrive_min":555,"lab":"main",` +
	`"stops":[{"site":"A","arrive_min":540,"leave_min":544,"requests":["r1"]}]}]}],` +
	`"unassigned":[{"request":"r2","reason":"no_room","detail":"Full."}]}`

func TestParsePlanKeepsWhatItKnows(t *testing.T) {
	p, err := day.ParsePlan([]byte("\ufeff" + strings.Replace(fullPlan, `"status"`, `"version":3,"status"`, 1)))
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := json.Marshal(p); string(got) != fullPlan {
		t.Errorf("got %s", got)
	}
}

func TestANewPlanWritesEmptyListsAndNullBounds(t *testing.T) {
	got, _ := json.Marshal(day.NewPlan(&day.Day{Date: "2026-12-21"}))
	const want = `{"format":1,"date":"2026-12-21","status":"feasible","objective":0,"bound":null,"gap":null,` +
		`"tours":[],"unassigned":[]}`
	if string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestPlanFaultsNameTheirPlace(t *testing.T) {
	for _, c := range []struct{ old, with, place, says string }{
		{fullPlan, "", "", "empty"},
		{fullPlan, "null", "", "found null"},
		{fullPlan, "[]", "", "found a list"},
		{fullPlan, fullDay, "tours", "is this file a plan?"},
		{`"format":1`, `"format":2`, "format", "newer release"},
		{`"format":1,"date":"2026-12-21"`, `"format":2,"date":[]`, "format", "newer release"},
		{`"gap":0`, `"gap":NaN`, "", "line 1, column"},
		{"544", `"09:04"`, "tours[0].trips[0].stops[0].leave_min", "expected a number, found a string"},
		{"544", "1e999", "tours[0].trips[0].stops[0].leave_min", "too large"},
		{`["r1"]`, "[1]", "tours[0].trips[0].stops[0].requests[0]", "expected a string, found a number"},
		{`["r1"]`, `"r1"`, "tours[0].trips[0].stops[0].requests", "expected a list, found a string"},
		{"30+01:00", "30", "tours[0].trips[0].depart_at", "RFC 3339"},
	} {
		_, err := day.ParsePlan([]byte(strings.Replace(fullPlan, c.old, c.with, 1)))
		wantFault(t, err, c.place, c.says)
	}
}

func FuzzParsePlan(f *testing.F) {
	f.Add([]byte(fullPlan))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := day.ParsePlan(data)
		if faults, _ := errors.AsType[day.Faults](err); (p == nil) == (len(faults) == 0) {
			t.Fatalf("want a plan or faults, got %v and %#v", p, err)
		}
	})
}
