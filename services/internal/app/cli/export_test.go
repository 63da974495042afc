package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

const exportedDay = `{
	"date": "2026-12-21",
	"sites": [{"id": "L", "lat": 53.46, "lon": -2.22}, {"id": "A", "name": "Canal Street", "lat": 53.47, "lon": -2.23}],
	"labs": [{"id": "main", "site": "L"}], "drivers": [{"id": "d1"}],
	"requests": [{"id": "r1", "site": "A", "ready": "09:00"}], "travel": {"minutes": [[0, 10], [10, 0]]}
}`

const exportedPlan = `{
	"date": "2026-12-21", "status": "optimal", "objective": 10, "bound": 10, "unassigned": [],
	"tours": [{"driver": "d1", "trips": [{"depart_min": 530, "arrive_min": 550,
		"stops": [{"site": "A", "arrive_min": 540, "leave_min": 540, "requests": ["r1"]}]}]}]
}`

func TestOutNamesTheFormat(t *testing.T) {
	folder := t.TempDir()
	for name, start := range map[string]string{
		"p.txt":     "Plan for",
		"p.json":    "{\n",
		"p.CSV":     "\ufeffdate,",
		"p.xlsx":    "PK",
		"p.geojson": `{"type":"FeatureCollection"`,
		"p.html":    "<!doctype html>", "p.htm": "<!doctype html>", "p.svg": "<svg",
	} {
		path := filepath.Join(folder, name)
		o := searchLine(t, exportedDay, "--out", path).want(t, 0, "wrote "+path)
		if data, err := os.ReadFile(path); err != nil || !strings.HasPrefix(string(data), start) || o.stdout != "" {
			t.Errorf("%s holds %.40q, %v; printed %q", name, data, err, o.stdout)
		}
	}
	path := filepath.Join(folder, "p.json")
	searchLine(t, exportedDay, "--warm-start", path, "--out", path).want(t, 0)
	searchLine(t, exportedDay, "--output", "geojson", "--out", path).want(t, 0)
	if data, _ := os.ReadFile(path); !strings.Contains(string(data), "FeatureCollection") {
		t.Errorf("--output did not win over the extension: %s", data)
	}
	searchLine(t, exportedDay, "--output", "csv", "--out", "-").want(t, 0, ",r1,assigned,")
}

func TestABadOutputIsRefusedAndChangesNothing(t *testing.T) {
	dayFile := tempFile(t, exportedDay)
	kept := tempFile(t, "kept")
	folder := t.TempDir()
	for says, flags := range map[string][]string{
		"name the format with --output": {"--out", filepath.Join(folder, "p.pdf")},
		"there is no folder":            {"--out", filepath.Join(folder, "none", "p.csv")},
		"that is a folder":              {"--out", folder, "-o", "csv"},
		"would write over it":           {"--out", dayFile, "-o", "json"},
		"--driver needs":                {"--driver", "d1"},
		`has the driver "d9"`:           {"--driver", "d9", "-o", "csv", "--out", kept},
	} {
		runLine(t, exportedPlan, append([]string{"export", dayFile, "-"}, flags...)...).want(t, 2, says)
	}
	for path, want := range map[string]string{dayFile: exportedDay, kept: "kept"} {
		if data, _ := os.ReadFile(path); string(data) != want {
			t.Errorf("a file now holds %q", data)
		}
	}
}

func TestExportRepeatsAProofOnlyForAPlanThatPasses(t *testing.T) {
	planFile := tempFile(t, exportedPlan)
	valid := runLine(t, exportedDay, "export", "-", planFile, "-o", "html").want(t, 0, "Proven optimal", "Canal Street")
	if valid.stderr != "" {
		t.Errorf("a valid plan drew %q", valid.stderr)
	}
	changed := strings.Replace(exportedDay, `"r1"`, `"r2"`, 1)
	for format, says := range map[string]string{
		"html":    "This plan breaks",
		"geojson": `"bound":null`,
		"text":    "Not proven",
		"csv":     ",r2,unplanned,",
	} {
		o := runLine(t, changed, "export", "-", planFile, "-o", format).want(t, 0, says, "warning: the plan breaks")
		if strings.Contains(o.stdout, "optimal") {
			t.Errorf("%s repeats the proof", format)
		}
	}
	nextDay := strings.Replace(exportedDay, "12-21", "12-22", 1)
	runLine(t, nextDay, "export", "-", planFile).want(t, 2, "the day is 2026-12-22")
}

func TestDatesInWordsAreInTheNetworksZone(t *testing.T) {
	now := time.Date(2026, 12, 31, 11, 30, 0, 0, time.UTC) // 00:30 on New Year's Day in Auckland
	for date, want := range map[string]string{
		"":           "2027-01-01",
		"today":      "2027-01-01",
		"Tomorrow":   "2027-01-02",
		"yesterday":  "2026-12-31",
		"2026-03-04": "2026-03-04",
	} {
		if got := (&remoteFlags{date: date}).dateAt(now, &day.Day{Timezone: "Pacific/Auckland"}); got != want {
			t.Errorf("%q is %s, want %s", date, got, want)
		}
	}
	runLine(t, "", "plan", "--date", "monday").want(t, 2, "YYYY-MM-DD, today, tomorrow")
}
