//go:build linux

package main

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// benchData writes a folder of made-up benchmark files. Every customer is 5
// from the depot and has a driver to spare, so each costs 5.
func benchData(t *testing.T, bestKnown string) string {
	solomon := func(customers int) string {
		text := "VEHICLE NUMBER 25\nCUST NO.\n0 0 0 0 0 9000 0\n"
		for i := 1; i <= customers; i++ {
			y, x := math.Sincos(float64(i))
			text += fmt.Sprintln(i, 5*x, 5*y, 0, 20*i, 20*i+5, 0)
		}
		return text
	}
	const cases = "../../pkg/internal/daytest/cases/"
	dir := t.TempDir()
	for name, text := range map[string]string{
		"best-known.csv":           "instance,requests,drivers,objective\n" + bestKnown,
		"solomon/R299.txt":         solomon(100),
		"homberger/made.txt":       solomon(400),
		"multitrip/best-known.csv": "instance,driving,optimal\nrow,40,yes\n",
		"multitrip/row.vrp":        multitripRow,
		"clinic/own.json":          string(must(os.ReadFile(cases + "breaks/after-last-stop.json"))),
		"roads/=sum.json":          string(must(os.ReadFile(cases + "stat-goes-first.json"))),
	} {
		writeBenchFile(t, dir, name, text)
	}
	return dir
}

// benchBeMain stands for beMain in the servers that a suite starts, which get no
// LABROUTE_ variable. Without it each would run these tests again.
const benchBeMain = "BENCH_TEST_BE_MAIN"

func init() {
	if os.Getenv(benchBeMain) != "" && os.Setenv(beMain, "1") != nil {
		os.Exit(1)
	}
}

func bench(t *testing.T, args ...string) (output string, code int) {
	cmd := exec.CommandContext(t.Context(), os.Args[0], append([]string{"bench"}, args...)...)
	cmd.Env = append(os.Environ(), benchBeMain+"=1")
	out, _ := cmd.CombinedOutput()
	return string(out), cmd.ProcessState.ExitCode()
}

func TestBenchReportsAndWritesResults(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	data := benchData(t, "R299,25,10,125\nR299,100,25,500\n")
	out := t.TempDir()
	report, code := bench(t, data, "--suite", "days,mip,baseline,long,roads,homberger,warm", "--out", out)
	for _, want := range []string{
		"met     all proven optimal: 2 of 2", "proven optima equal the best known: 0 differ",
		"met     long tours: all served", "met     roads: all served", "met     400 requests: all served",
		"warm reaches", "auto is 50 times faster",
	} {
		if code != 0 || !strings.Contains(report, want) {
			t.Fatalf("exit %d, and no %q in:\n%s", code, want, report)
		}
	}
	rows := must(csv.NewReader(must(os.Open(filepath.Join(out, "days.csv")))).ReadAll())
	got := strings.Join(rows[2][:8], " ")
	if len(rows) != 3 || got != "R299-100 100 auto 60.0 optimal 500.0000 500.0000 0.0000000" {
		t.Errorf("days.csv has %d rows, the last %q", len(rows), got)
	}
	if rows := must(csv.NewReader(must(os.Open(filepath.Join(out, "roads.csv")))).ReadAll()); rows[1][0] != "'=sum" {
		t.Errorf("a day's name is written as %q", rows[1][0])
	}
	var plot struct {
		Ends []struct{} `xml:"circle"`
	}
	err := xml.Unmarshal(must(os.ReadFile(filepath.Join(out, "days.svg"))), &plot)
	if err != nil || len(plot.Ends) != 2 {
		t.Errorf("the plot has %d days: %v", len(plot.Ends), err)
	}
}

func TestBenchTellsAMissFromAFalseBound(t *testing.T) {
	data := benchData(t, "R299,100,25,490\n")
	report, code := bench(t, data, "--suite", "search", "--time-limit", "200ms")
	if code != 0 || !strings.Contains(report, "MISSED  within 0.2 %") {
		t.Errorf("exit %d:\n%s", code, report)
	}
	report, code = bench(t, data, "--suite", "days")
	if code != 1 || !strings.Contains(report, "R299-100 (auto): the bound is above") {
		t.Errorf("exit %d:\n%s", code, report)
	}
}

// One driver's shift covers a quarter of the customers, so the objective is far below
// the published ones, and for no good reason.
func TestBenchGivesNoCreditForLeavingRequestsOut(t *testing.T) {
	report, code := bench(t, benchData(t, "R299,100,1,500\n"), "--suite", "search", "--time-limit", "200ms")
	if code != 0 || !strings.Contains(report, "MISSED  below every published average") {
		t.Errorf("exit %d:\n%s", code, report)
	}
}

func TestBenchRunsMadeUpDaysWithNoFiles(t *testing.T) {
	report, code := bench(t, t.TempDir(), "--suite", "limits,scale", "--match", "city-100$", "--time-limit", "100ms")
	if code != 0 || !strings.Contains(report, " of 8 late") || !strings.Contains(report, "No day matches.") {
		t.Errorf("exit %d:\n%s", code, report)
	}
}

func TestBenchRunsTheServicesWithNoFolder(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	report, code := bench(t, "--suite", "services", "--size", "0.01", "--time-limit", "200ms")
	for _, want := range []string{
		"of a bare publish", "2 networks of 100 requests have final plans", "a late STAT request reaches",
		"times as fast as one",
		"with 60 streams open", "99 % of 10 updates", "phones that read nothing", "with ten times the days",
	} {
		if code != 0 || !strings.Contains(report, want) {
			t.Fatalf("exit %d, and no %q in:\n%s", code, want, report)
		}
	}
}

func TestBenchRefusesBadInput(t *testing.T) {
	for want, args := range map[string][]string{
		"row 2":           {benchData(t, "R299,many,10,125\n")},
		"NaN":             {benchData(t, "R299,25,10,NaN\n")},
		"best-known.csv":  {t.TempDir()},
		"is not a folder": {"no-such-folder"},
		"needs DIR":       {},
		"--size":          {"--suite", "night", "--size", "0"},
		"no suite":        {t.TempDir(), "--suite", "fast"},
		"--match":         {t.TempDir(), "--match", "("},
	} {
		if report, code := bench(t, args...); code != 2 || !strings.Contains(report, want) {
			t.Errorf("exit %d, and no %q in: %s", code, want, report)
		}
	}
}
