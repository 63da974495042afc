package solve_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/solve"
)

func TestMain(m *testing.M) { highstest.Main(m) }

func TestExportedModelHasTheSameOptimum(t *testing.T) {
	published := 0
	for _, c := range daytest.Cases() {
		for _, form := range []solve.Form{solve.Working, solve.Published} {
			for _, name := range []string{"day.lp", "day.mps"} {
				path := filepath.Join(t.TempDir(), name)
				err := solve.Export(t.Context(), c.Day, path, solve.Options{Form: form})
				if _, refused := errors.AsType[day.Faults](err); refused && form == solve.Published {
					continue
				} else if err != nil {
					t.Fatalf("%s: %v", c.Name, err)
				}
				got, err := highstest.SolveFile(t, path, nil)
				if err != nil || got.Status != highs.Optimal || math.Abs(got.Objective-c.Objective) > 1e-3 {
					t.Errorf("%s, %s, %s: %+v, %v; want the objective %v", c.Name, form, name, got, err, c.Objective)
				}
				if form == solve.Published {
					published++
				}
			}
		}
	}
	if published == 0 {
		t.Error("the published form refused every case")
	}
}

// exportDay has a first request that is due before anyone can reach it.
func exportDay() *day.Day {
	return &day.Day{
		Date:    "2026-01-05",
		Sites:   []day.Site{{ID: "private-L"}, {ID: "private-A", Name: "private"}, {ID: "private-B"}},
		Labs:    []day.Lab{{ID: "private", Site: "private-L", UnloadMinutes: 5}},
		Drivers: []day.Driver{{ID: "private"}},
		Requests: []day.Request{
			{ID: "private-1", Site: "private-A", Ready: day.Minutes(0), Due: day.Minutes(1)},
			{ID: "private-2", Site: "private-A", Ready: day.Minutes(0)},
			{ID: "private-3", Site: "private-B", Ready: day.Minutes(0)},
		},
		Travel: &day.Travel{Minutes: day.Matrix{{0, 10, 10}, {10, 0, 5}, {10, 5, 0}}},
	}
}

func TestExportNamesRequestsByPosition(t *testing.T) {
	t.Setenv(highs.PathVariable, t.TempDir()) // no HiGHS is needed
	path := filepath.Join(t.TempDir(), "day.LP")
	if err := solve.Export(t.Context(), exportDay(), path, solve.Options{}); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	wanted := map[string]bool{
		"x_direct_2_3":    true,
		"x_replenish_3_2": true,
		"rule2_time_2_3":  true,
		"z_1":             false,
		"private":         false,
	}
	for word, want := range wanted {
		if strings.Contains(string(data), word) != want {
			t.Errorf("holds %q: want %v, in\n%s", word, want, data)
		}
	}
}

func TestExportRefusals(t *testing.T) {
	for _, c := range []struct {
		name, says string
		options    solve.Options
	}{
		{"day.txt", "neither .lp nor .mps", solve.Options{}},
		{"day.lp", "unloading", solve.Options{Form: solve.Published}},
		{"day.lp", "not one of", solve.Options{Form: "other"}},
		{"day.mps", "MiB", solve.Options{MemoryLimit: 1}},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		err := solve.Export(t.Context(), exportDay(), path, c.options)
		if _, ok := errors.AsType[day.Faults](err); !ok || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%v, want faults that say %q", err, c.says)
		}
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s was written", c.name)
		}
	}
	err := solve.Export(t.Context(), exportDay(), filepath.Join(t.TempDir(), "no", "day.lp"), solve.Options{})
	if !errors.Is(err, os.ErrNotExist) {
		t.Errorf("into a missing folder: %v", err)
	}
}
