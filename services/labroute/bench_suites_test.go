//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// multitripRow has customers 5 and 15 from the depot, in a row. One trip would
// drive 30, but their loads need a trip each, which drives 40.
const multitripRow = `VEHICLES: 1
CAPACITY: 10
SERVICE_TIME: 2
NODE_COORD_SECTION
1 0 0
2 3 4
3 9 12
DEMAND_SECTION
1 0
2 6
3 6
TIME_WINDOW_SECTION
1 0 100
2 0 50
3 20 80
RELEASE_TIME_SECTION
1 0
2 0
3 10
EOF
`

func writeBenchFile(t *testing.T, data, name, text string) {
	t.Helper()
	path := filepath.Join(data, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
}

// wantBench runs bench, and requires an exit code and some parts of its report.
func wantBench(t *testing.T, args []string, wantCode int, parts ...string) {
	t.Helper()
	report, code := bench(t, args...)
	for _, part := range parts {
		if code != wantCode || !strings.Contains(report, part) {
			t.Fatalf("exit %d, want %d with %q in:\n%s", code, wantCode, part, report)
		}
	}
}

func TestBenchTakesClinicDaysFromWhatTheFolderHas(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	data := benchData(t, "")
	wantBench(t, []string{data, "--suite", "clinic,clinic-warm"}, 0, "The days are those of", "55.0",
		"met     at 10 s within 0.5 %", "met     every day: all served", "met     and on every day: 1 of 1")

	quick := []string{"--suite", "clinic", "--match", "c30-full", "--time-limit", "200ms"}
	wantBench(t, quick, 0, "The places are made up", "c30-full", "at 1 s within 3 %")
	writeBenchFile(t, data, "clinics/manchester.csv", "name,lon,lat\na,-2.23,53.47\nb,,\nc,-2.24,53.46\n")
	wantBench(t, append(quick, data), 0, "The places are those of", "at 1 s within 3 %")
	writeBenchFile(t, data, "clinics/manchester.csv", "name,lon,lat\na,west,53.47\n")
	wantBench(t, append(quick, data), 2, "row 2")
}

func TestBenchHoldsTinyDaysToTheirOptima(t *testing.T) {
	wantBench(t, []string{"--suite", "tiny", "--match", `^tiny-1?\d$`}, 0, "met     all reach", "met     all proven")
}

func TestBenchHoldsMultitripInstancesToTheirPublishedDriving(t *testing.T) {
	data := benchData(t, "")
	args := []string{data, "--suite", "multitrip"}
	wantBench(t, args, 0, "met     2 customers: within 0.2 % of the best known on average: +0.000 %")
	writeBenchFile(t, data, "multitrip/best-known.csv", "instance,driving\nrow,30\n")
	wantBench(t, args, 1, "row (auto): the bound is above")
	writeBenchFile(t, data, "multitrip/row.vrp", strings.Replace(multitripRow, "3 10\n", "", 1))
	wantBench(t, args, 2, "RELEASE_TIME_SECTION must have 3 rows")
}

func TestBenchAddsOptionsThatChangeNoPlan(t *testing.T) {
	report, code := bench(t, benchData(t, ""), "--suite", "idle", "--match", "roads", "--time-limit", "200ms")
	// There is a row with no option, one for each of six, and one with all.
	if code != 0 || strings.Count(report, "+0.000") != 8 || !strings.Contains(report, "no idle option takes") {
		t.Errorf("exit %d:\n%s", code, report)
	}
}

// searchOnly is a program that stands for an older release. It runs this one with
// the engine search in place of auto, and so proves nothing.
const searchOnly = `#!/bin/sh
for argument; do
	shift
	[ "$argument" = auto ] && argument=search
	set -- "$@" "$argument"
done
exec %q "$@"
`

func TestBenchComparesWithAnotherProgram(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	data := benchData(t, "R299,25,10,125\n")
	writeBenchFile(t, data, "other", fmt.Sprintf(searchOnly, os.Args[0]))
	other := filepath.Join(data, "other")
	wantBench(t, []string{data, "--suite", "days", "--time-limit", "2s", "--against", other}, 0,
		"1.00000", "100.000", "met     no row's plans are", "met     no row proves less")
	wantBench(t, []string{data, "--suite", "tiny", "--against", other}, 2, "--against is for the suites")
	wantBench(t, []string{data, "--against", "no-such-program"}, 2, "--against")
}
