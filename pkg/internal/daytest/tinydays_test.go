package daytest

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// tinyDaysPath is the file of the benchmark suite "tiny", which cannot import
// this package.
const tinyDaysPath = "../../../services/internal/study/bench/tiny-days.jsonl"

var update = flag.Bool("update", false, "write the days of the benchmark suite tiny")

type tinyDay struct {
	Name    string `json:"name"`
	Optimum struct {
		Unassigned   int     `json:"unassigned_weight"`
		MissedBreaks int     `json:"missed_breaks"`
		Objective    float64 `json:"objective"`
	} `json:"optimum"`
	Day json.RawMessage `json:"day"`
}

func (tiny tinyDay) solve(t *testing.T) Best {
	d, err := day.Parse(tiny.Day, time.Time{})
	if err != nil {
		t.Fatalf("%s: %v", tiny.Name, err)
	}
	return ExhaustiveVaried(d)
}

func TestTheBenchmarksTinyDaysHaveTheExhaustiveOptima(t *testing.T) {
	if *update {
		writeTinyDays(t)
	}
	data, err := os.ReadFile(tinyDaysPath)
	if err != nil || len(data) == 0 {
		t.Fatalf("%d bytes: %v", len(data), err)
	}
	for line := range bytes.Lines(data) {
		var tiny tinyDay
		if err := json.Unmarshal(line, &tiny); err != nil {
			t.Fatal(err)
		}
		got := tiny.solve(t)
		stated := Best(tiny.Optimum)
		sameUndone := got.Unassigned == stated.Unassigned && got.MissedBreaks == stated.MissedBreaks
		if !sameUndone || math.Abs(got.Objective-stated.Objective) > 1e-5 {
			t.Errorf("%s: the optimum is %+v, not %+v; run this test with -update", tiny.Name, got, stated)
		}
	}
}

// writeTinyDays gives every other day all the features, and the rest breaks and a
// mixture. It passes over a day on which most of the requests cannot be served.
func writeTinyDays(t *testing.T) {
	const days = 160
	const allFeatures = Features(1<<featureCount - 1)
	var out bytes.Buffer
	written := 0
	for seed := uint64(0); written < days; seed++ {
		features := allFeatures
		if written%2 == 1 {
			features = Mixed(seed) | Breaks
		}
		d := Varied(seed, 3+written%3, features)
		tiny := tinyDay{Name: fmt.Sprint("tiny-", seed), Day: shortJSON(t, d)}
		best := tiny.solve(t)
		weight := 0
		for _, q := range d.Requests {
			weight += d.Weight(q.Priority)
		}
		if 2*best.Unassigned > weight {
			continue
		}
		tiny.Optimum.Unassigned = best.Unassigned
		tiny.Optimum.MissedBreaks = best.MissedBreaks
		tiny.Optimum.Objective = math.Round(best.Objective*1e6) / 1e6
		if err := json.NewEncoder(&out).Encode(tiny); err != nil {
			t.Fatal(err)
		}
		written++
	}
	if err := os.WriteFile(tinyDaysPath, out.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
}

var longNumber = regexp.MustCompile(`\d+\.\d{3,}`)

// shortJSON writes a day with its numbers rounded to two decimals.
func shortJSON(t *testing.T, d *day.Day) []byte {
	data, err := json.Marshal(d)
	if err != nil {
		t.Fatal(err)
	}
	return longNumber.ReplaceAllFunc(data, func(text []byte) []byte {
		number, _ := strconv.ParseFloat(string(text), 64) // the pattern admits numbers alone
		return strconv.AppendFloat(nil, number, 'f', 2, 64)
	})
}
