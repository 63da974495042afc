package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// twoClinics has two sites, 10 minutes either side of the lab. One driver delivers
// after 10 and 30 minutes, and two after 10 each.
const twoClinics = `{"date": "2026-12-21", "sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}, {"id": "X"}],
	"labs": [{"id": "main", "site": "L"}], "drivers": [{"id": "v\u001b"}],
	"requests": [{"id": "a", "site": "A", "ready": "09:00"}, {"id": "b", "site": "B", "ready": "09:00"}],
	"travel": {"minutes": [[0, 10, 10, null], [10, 0, 20, null], [10, 20, 0, null], [null, null, null, 0]]}}`

func TestFleetWritesEachForm(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	plot := filepath.Join(t.TempDir(), "fleet.svg")
	text := runLine(t, twoClinics, "fleet", "-", "--target=15", "--save", folder, "--plot", plot).
		want(t, 0, "2 drivers meet the target, and it is proven that fewer cannot.", `v\x1b+1`)
	svg, err := os.ReadFile(plot)
	if err != nil || !strings.Contains(string(svg), "2 drivers: worst 10.0") || strings.Contains(text.stdout, "\x1b") {
		t.Errorf("%v:\n%s%s", err, svg, text.stdout)
	}
	runLine(t, "", "check", filepath.Join(folder, "day-2.json"), filepath.Join(folder, "plan-2.json")).
		want(t, 0, "objective 20.0")
	runLine(t, twoClinics, "fleet", "-", "--save", folder).want(t, 2, "is not empty")
	runLine(t, twoClinics, "fleet", "-", "--target=15", "-o", "csv").
		want(t, 0, "\n1,1,0,0,0,20,20,28,30,40,40,40,20,0,optimal,too_small\n")

	var report struct {
		Target struct {
			Smallest int `json:"smallest_found"`
			Proven   bool
		}
	}
	out := runLine(t, twoClinics, "fleet", "-", "--target=worst=25", "-o", "json").want(t, 0).stdout
	if err := json.Unmarshal([]byte(out), &report); err != nil || report.Target.Smallest != 2 || report.Target.Proven {
		t.Errorf("%v:\n%s", err, out)
	}
}

func TestFleetWritesEachFormOfPrices(t *testing.T) {
	// One driver delivers both requests after 14 minutes and drives 24. Two deliver
	// them after 10 and drive 40.
	text := strings.NewReplacer(
		"[10, 0, 20,", "[10, 0, 4,",
		"[10, 20, 0,", "[10, 4, 0,",
		`"drivers": [`, `"drivers": [{"id": "w"}, `,
	).Replace(twoClinics)
	folder := filepath.Join(t.TempDir(), "new")
	plot := filepath.Join(t.TempDir(), "prices.svg")

	runLine(t, text, "fleet", "-", "--prices", "0,3", "--target=15", "--save", folder, "--plot", plot).
		want(t, 0, "-40.0% for +40.0%", "Of these prices, 3 meets the target with the least driving.")
	svg, err := os.ReadFile(plot)
	if err != nil || !strings.Contains(string(svg), "price 3: mean 14.0, driving 24") {
		t.Errorf("%v:\n%s", err, svg)
	}
	runLine(t, "", "check", filepath.Join(folder, "day-price-3.json"), filepath.Join(folder, "plan-price-3.json")).
		want(t, 0, "objective 100.0")
	runLine(t, text, "fleet", "-", "--prices", "0,3", "-o", "csv").
		want(t, 0, "driving_price,drivers_used,", "\n3,1,0,0,0,14,14,14,14,24,100,100,0,optimal,\n")
	runLine(t, text, "fleet", "-", "--prices", "auto", "-o", "json").
		want(t, 0, `"driving_price": 20`, `"driving_minutes": 24`)
}

func TestFleetAndCompareRefuseBadInput(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"island.csv": "site\nA\nX", "typo.csv": "site\nA\nQ"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for line, says := range map[string]string{
		"fleet - --target soon":                   "such as 45",
		"fleet - --target NaN":                    "such as 45",
		"fleet - --target median=5":               "p90=",
		"fleet - --copy nobody":                   `--copy: no driver on duty has the id "nobody"`,
		"fleet - --min-drivers 3 --max-drivers 2": "3 to 2",
		"fleet - --plot fleet.png":                ".svg",
		"fleet - --plot nowhere/fleet.svg":        "no folder nowhere",
		"fleet - -o xlsx":                         "text, json or csv",
		"fleet - --prices 3":                      "one price draws no curve",
		"fleet - --prices 0-5":                    "such as 0,0.5,3",
		"fleet - --prices 0,-1":                   "from 0 to 1000",
		"fleet - --prices=":                       "expected auto",
		"fleet - --prices auto --max-drivers 3":   "does not go with --max-drivers",
		"fleet - --prices auto --waiting-price 0": "give --waiting-price 1",
		"compare -":                               "a table of routes",
		"compare - -":                             "only one file",
		"compare - typo.csv":                      `typo.csv: row 3, column "site"`,
		"compare - island.csv":                    `island.csv: row 3: there is no road from "A" to "X"`,
		"compare - typo.csv --map lat=x":          "routes have driver",
	} {
		if o := runLine(t, twoClinics, strings.Fields(line)...).want(t, 2, says); o.stdout != "" {
			t.Errorf("%s wrote to standard output: %s", line, o.stdout)
		}
	}
}

func TestTheDocumentedRoutesGiveTheDocumentedComparison(t *testing.T) {
	page := manualPage(t, "integrator/command-line.md")
	routes := codeBlocks(page, "csv")[0]
	shown := codeBlocks(page, "text")[2]
	line := append([]string{"compare", "-", "--date=2026-12-21"}, inStarterFolder(t)...)
	runLine(t, routes, line...).want(t, 0, shown)
	renamed := strings.Replace(routes, "time", "when", 1)
	runLine(t, renamed, append(line, "--map=time=when", "--dry-run")...).want(t, 0, `from "when"`)
}
