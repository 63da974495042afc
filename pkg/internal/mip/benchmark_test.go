package mip

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/vrpfile"
)

func TestProvenOptimaMatchBestKnown(t *testing.T) {
	data := os.Getenv("LABROUTE_BENCH_DATA")
	if data == "" {
		t.Skip("LABROUTE_BENCH_DATA does not name the folder of benchmark days")
	}
	table, err := os.ReadFile(filepath.Join(data, "best-known.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for form, names := range map[Form][]string{
		Working:   {"C101", "C201", "R101", "R102", "R103", "RC101", "RC201"},
		Published: {"C101", "C201"},
	} {
		for _, name := range names {
			t.Run(fmt.Sprint(form, " ", name), func(t *testing.T) {
				var drivers int
				var want float64
				_, row, _ := strings.Cut(string(table), "\n"+name+",25,")
				if _, err := fmt.Sscanf(row, "%d,%g", &drivers, &want); err != nil {
					t.Fatal(err)
				}
				text, err := os.ReadFile(filepath.Join(data, "solomon", name+".txt"))
				if err != nil {
					t.Fatal(err)
				}
				d, err := vrpfile.Read(text, vrpfile.Options{Requests: 25, Drivers: drivers})
				if err != nil {
					t.Fatal(err)
				}
				p := modeltest.Compile(t, d)
				e, x := newEngine(t, p, p.Idle())
				if err := e.solve(t.Context(), form); err != nil {
					t.Fatal(err)
				}
				if math.Abs(x.best.Cost-want) > 1e-3 || x.best.Unassigned > 0 {
					t.Errorf("found %+v, want %v", x.best.Rank, want)
				}
				x.wantProven(t, p, x.best.Rank)
			})
		}
	}
}
