package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

// Two trips deliver at 20 and 80, for 100. One trip would deliver both at 75.
const twoTripDay = `{
	"date": "2026-01-05",
	"sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}],
	"labs": [{"id": "lab", "site": "L"}],
	"drivers": [{"id": "d1"}],
	"requests": [{"id": "r1", "site": "A", "ready": 0}, {"id": "r2", "site": "B", "ready": 0}],
	"travel": {"minutes": [[0, 10, 30], [10, 0, 35], [30, 35, 0]]}
}`

// Each customer has a driver to itself, and is 5 and 10 minutes from the lab.
const twoCustomers = `TWO
VEHICLE
NUMBER CAPACITY
2 50
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 600 0
1 3 4 99 100 100 7
2 -6 -8 99 100 100 7
`

// searchLine runs a short search on the day in stdin.
func searchLine(t *testing.T, stdin string, flags ...string) outcome {
	t.Helper()
	args := []string{"solve", "-", "--engine=search", "--iterations=300", "--threads=1"}
	return runLine(t, stdin, append(args, flags...)...)
}

func (o outcome) plan(t *testing.T) *day.Plan {
	t.Helper()
	p, err := day.ParsePlan([]byte(o.want(t, 0).stdout))
	if err != nil {
		t.Fatalf("%v in:\n%s", err, o.stdout)
	}
	return p
}

func TestSolvePrintsATimetableAndNothingElse(t *testing.T) {
	if o := searchLine(t, twoTripDay).want(t, 0, "2 trips", "Objective: 100.0"); o.stderr != "" {
		t.Errorf("standard error is no terminal, but got %q", o.stderr)
	}
}

func TestSolveWithTheDefaultEngine(t *testing.T) {
	o := runLine(t, "", "solve", tempFile(t, twoTripDay), "--time-limit=500ms", "--output=json")
	if p := o.plan(t); len(p.Unassigned) != 0 {
		t.Errorf("got %+v", p)
	}
	runLine(t, o.stdout, "check", tempFile(t, twoTripDay), "-").want(t, 0, "is valid")
}

func TestSolveGivesAPlanEvenWithNoTime(t *testing.T) {
	o := searchLine(t, twoTripDay, "--time-limit=1ns", "--output=json").want(t, 0)
	runLine(t, o.stdout, "check", tempFile(t, twoTripDay), "-").want(t, 0, "is valid")
}

func TestAPartialPlanIsASuccess(t *testing.T) {
	searchLine(t, strings.Replace(twoTripDay, `[{"id": "d1"}]`, "[]", 1)).want(t, 0, "Served 0 of 2", "[no_drivers]")
}

func TestSolveRefusesBadInput(t *testing.T) {
	for _, c := range []struct{ stdin, flag, says string }{
		{"", "", "standard input: the input is empty"},
		{"id,name\n1,A\n", "", "is not a day file"},
		{`{"tours": []}`, "", "is a plan, where a day file belongs"},
		{strings.Replace(twoTripDay, `"site": "B"`, `"site": "C"`, 1), "",
			`standard input: requests[1].site: no site has the id "C"`},
		{strings.ReplaceAll(twoTripDay, "ready", "redy"), "", "has these faults:\n  requests[0]: unknown key"},
		{twoCustomers + "3 1 1\n", "", "standard input: line 10: expected 7 numbers"},
		{twoCustomers, "--first=3", "the file has 2"},
		{twoTripDay, "--first=1", "are for Solomon and VRPLIB files"},
		{twoTripDay, "--engine=magic", `"magic" is not one of`},
		{twoTripDay, "--form=magic", `"magic" is not one of`},
		{twoTripDay, "--warm-start=" + tempFile(t, twoTripDay), "is this file a plan?"},
	} {
		if o := searchLine(t, c.stdin, strings.Fields(c.flag)...).want(t, 2, c.says); o.stdout != "" {
			t.Errorf("standard output has %q", o.stdout)
		}
	}
}

func TestSolveReadsSolomonFiles(t *testing.T) {
	for flags, want := range map[string]struct {
		objective  float64
		unassigned int
	}{
		"":                 {5 + 10, 0},
		"--first=1":        {5, 0},
		"--drivers=1":      {5, 1},
		"--service-times":  {12 + 17, 0},
		"--max-shift=15":   {5, 1},
		"--max-shift=none": {5 + 10, 0},
	} {
		o := searchLine(t, twoCustomers, append(strings.Fields(flags), "--output=json")...).
			want(t, 0, "loads are ignored")
		if p := o.plan(t); p.Objective != want.objective || len(p.Unassigned) != want.unassigned {
			t.Errorf("%q: objective %g with %d unassigned, want %v", flags, p.Objective, len(p.Unassigned), want)
		}
		checkArgs := append([]string{"check", tempFile(t, twoCustomers), "-"}, strings.Fields(flags)...)
		runLine(t, o.stdout, checkArgs...).want(t, 0)
	}
}

func TestTheSameSeedGivesTheSamePlan(t *testing.T) {
	var text strings.Builder
	text.WriteString("CUST NO.\n0 50 50 0 0 2000 0\n")
	for i := 1; i <= 40; i++ {
		fmt.Fprintln(&text, i, i*37%100, i*61%100, 0, i*53%300, 1500, 0)
	}
	plan := func(seed string) string {
		return searchLine(t, text.String(), "--drivers=4", "--iterations=30", "--seed="+seed).want(t, 0).stdout
	}
	if one := plan("1"); one != plan("1") || one == plan("2") {
		t.Error("want the same plan for one seed, and another for another")
	}
}

func TestSolveTakesAWarmStart(t *testing.T) {
	earlier := tempFile(t, searchLine(t, twoTripDay, "--output=json").stdout)
	tomorrow := strings.NewReplacer("01-05", "01-06", `"r1"`, `"x1"`, `"r2"`, `"x2"`).Replace(twoTripDay)
	got := searchLine(t, tomorrow, "--warm-start", earlier, "--output=json").plan(t).WarmStart
	if want := (day.WarmStart{Source: "file", Date: "2026-01-05", Kept: 2}); got == nil || *got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	searchLine(t, twoCustomers, "--warm-start", earlier).want(t, 0, "warning: the warm start was not used")
}

func TestExportWritesTheModelAndNoPlan(t *testing.T) {
	for name, holds := range map[string]string{"model.lp": "subject to", "model.mps": "columns"} {
		for _, form := range []string{"working", "published"} {
			path := filepath.Join(t.TempDir(), name)
			o := searchLine(t, twoCustomers, "--export", path, "--form", form).want(t, 0, "wrote the "+form)
			model, err := os.ReadFile(path)
			if err != nil || !strings.Contains(strings.ToLower(string(model)), holds) || o.stdout != "" {
				t.Errorf("%s, %s: %v; printed %q and wrote:\n%s", name, form, err, o.stdout, model)
			}
		}
	}
	searchLine(t, twoTripDay, "--export", filepath.Join(t.TempDir(), "model.txt")).want(t, 2, "neither .lp nor .mps")
}

func TestVariablesStandInForFlags(t *testing.T) {
	for _, v := range solveVariables {
		if v.flag == "highs-path" {
			continue // any text is a path
		}
		t.Run(v.name, func(t *testing.T) {
			t.Setenv(v.name, "nonsense")
			runLine(t, twoTripDay, "solve", "-").want(t, 2, `"nonsense"`)
			searchLine(t, twoTripDay, "--time-limit=1m", "--memory-limit=1GiB").want(t, 0) // the flag wins
		})
	}
	t.Setenv("LABROUTE_SOLVER_ENGINE", "search")
	t.Setenv("LABROUTE_SOLVER_THREADS", "0")
	t.Setenv("LABROUTE_SOLVER_TIME_LIMIT", "50ms")
	// Only the variable's limit can end this many iterations.
	if p := runLine(t, twoTripDay, "solve", "-", "--iterations=2000000000", "--output=json").plan(t); p.Bound != nil {
		t.Errorf("search proves nothing, but got %+v", p)
	}
}

func TestCancellingEndsAWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, w := io.Pipe()
	defer w.CloseWithError(io.EOF)
	var out strings.Builder
	outcome{
		Run(ctx, []string{"solve", "-"}, silent, &out, &out),
		out.String(),
		"",
	}.want(t, 1,
		"interrupted while reading")
}

func TestAPlanThatCannotBeWrittenIsAFailure(t *testing.T) {
	r, broken := io.Pipe()
	r.CloseWithError(io.ErrShortWrite)
	for _, format := range []string{"text", "json"} {
		var stderr strings.Builder
		args := []string{"solve", "-", "--engine=search", "--iterations=1", "--output", format}
		outcome{
			Run(t.Context(), args, strings.NewReader(twoTripDay), broken, &stderr),
			"",
			stderr.String(),
		}.want(t, 1,
			"short write")
	}
}

func TestABreakOutsideItsDriversHoursIsPlannedWithAWarning(t *testing.T) {
	driver := `{"id": "v", "available": ["08:00", "11:00"], "break": {"minutes": 30, "window": ["12:00", "14:00"]}}`
	text := strings.Replace(twoClinics, `{"id": "v\u001b"}`, driver, 1)
	searchLine(t, text).want(t, 0, "Served 2 of 2", "warning: standard input: drivers[0].break.window: the break")
}
