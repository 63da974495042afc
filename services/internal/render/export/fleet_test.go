package export

import (
	"bytes"
	"context"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// twoLabs has Asha start at a garage, rest after a lockbox, change labs and drive
// back. Ben gives up his break. No trip uses the third lab.
func twoLabs(t *testing.T) (*day.Day, *day.Plan) {
	t.Helper()
	d, err := day.Parse([]byte(`{"date": "2026-07-06",
		"sites": [{"id": "N", "name": "North", "lat": 2, "lon": 1}, {"id": "S", "name": "South", "lat": 1, "lon": 1},
			{"id": "W", "name": "West", "lat": 1, "lon": 0},
			{"id": "G", "name": "Garage", "lat": 1, "lon": 3},
				{"id": "A", "lat": 2, "lon": 2, "hours": [["08:00", "09:00"]], "lockbox": true}],
		"labs": [{"id": "n", "site": "N"}, {"id": "s", "site": "S"}, {"id": "w", "site": "W"}],
			"drivers": [{"id": "asha"}, {"id": "ben"}],
		"requests": [{"id": "r1", "site": "A", "ready": 600, "needs": ["frozen"], "size": 2},
			{"id": "r2", "site": "A", "ready": 700}, {"id": "r3", "site": "A", "ready": 500}]
	}`), time.Time{})
	must(t, err)
	p, err := day.ParsePlan(
		[]byte(
			`{"date": "2026-07-06", "status": "feasible", "objective": 210,
				"costs": {"waiting": 60, "fixed": 120, "driving": 30}, "tours": [
		{"driver": "asha", "trips": [
			{"from": "G", "lab": "n", "depart_min": 590, "arrive_min": 640,
				"break": {"site": "A", "start_min": 600, "end_min": 630},
			 "stops": [{"site": "A", "arrive_min": 600, "leave_min": 630, "requests": ["r1"], "lockbox": true}]},
			{"from": "N", "lab": "s", "depart_min": 690, "arrive_min": 710,
				"then": {"site": "G", "depart_min": 715, "arrive_min": 735},
			 "stops": [{"site": "A", "arrive_min": 700, "leave_min": 700, "requests": ["r2"]}]}]},
		{"driver": "ben", "trips": [{"lab": "s", "depart_min": 490, "arrive_min": 510,
			"late": [{"limit": "break", "late_minutes": 45}],
			"stops": [{"site": "A", "arrive_min": 500, "leave_min": 500, "requests": ["r3"]}]}]}], "unassigned": []}`,
		),
	)
	must(t, err)
	return d, p
}

func TestEveryOutputShowsLabsBreaksAndEnds(t *testing.T) {
	const costs = "60.0 is waiting, 120.0 is drivers' fixed costs and 30.0 is driving"
	d, p := twoLabs(t)
	oneLine := func(text string) string { return strings.Join(strings.Fields(text), " ") }

	var text strings.Builder
	must(t, timetable.WritePlan(&text, d, p))
	wantParts(t,
		oneLine(text.String()),
		"asha: 09:50 to 12:15",
		"1 09:50 Garage 10:00 10:30 A (lockbox) r1 10:00 10:30 A break, 30 min 10:40 North deliver 1 2 11:30 North",
		"11:50 South deliver 1 11:55 South 12:15 Garage end of tour",
		"NO BREAK: 45 min break given up",
		costs,
	)

	wantParts(t,
		strings.ReplaceAll(render(t, "csv", d, p, Options{}), "2026-07-06 ", ""),
		"UTC,G,Garage,n,North,yes,frozen,2,,A,10:00:00,10:30:00,,,,\r",
		"UTC,N,North,s,South,,,,,,,,,G,11:55:00,12:15:00\r",
		",10,,,,,,,,UTC,S,South,s,South,,,,,,,,45,,,\r",
	)

	book, err := excelize.OpenReader(bytes.NewReader([]byte(render(t, "xlsx", d, p, Options{}))))
	must(t, err)
	var cells []string
	for _, name := range []string{summaryName, "asha", "ben"} {
		rows, err := book.GetRows(name)
		must(t, err)
		for _, row := range rows {
			cells = append(cells, row...)
		}
	}
	wantParts(
		t, oneLine(strings.Join(cells, " ")), costs, "ben has no break", "1 09:50 Garage",
		"Lockbox. Needs frozen. 1 10:00 10:30 A Break 30 min 1 10:40 North", "2 12:15 Garage End of tour",
		"45 min break given up")

	bend := Options{Road: func(_ context.Context, points [][2]float64) ([][2]float64, error) {
		return append([][2]float64{points[0], {9, 9}}, points[1:]...), nil
	}}
	geo := render(t, "geojson", d, p, bend)
	wantParts(t, geo,
		`"costs":{"waiting":60,"fixed":120,"driving":30}`,
		"[[3,1],[9,9],[2,2],[1,2]]",
		"[[1,2],[9,9],[2,2],[1,1]]",
		"[[1,1],[9,9],[3,1]]",
		`"kind":"lab","labs":["w"]`,
		`"kind":"then"`,
		`"kind":"break"`,
		`"lockbox":true`,
		`"break_given_up_minutes":45`,
	)
	if strings.Contains(geo, "late") {
		t.Errorf("a break given up is shown as late: %s", geo)
	}

	wantParts(
		t, pageText(t, d, p, Options{}), costs, "ben has no break", "Leave Garage 09:50", "reach North 10:40",
		"Break of 30 min at A", "A lockbox", "reach Garage 12:15")
	for driver, labs := range map[string]int{"": 3, "ben": 1} {
		if n := strings.Count(render(t, "svg", d, p, Options{Driver: driver}), `<rect class="lab"`); n != labs {
			t.Errorf("the map of %q has %d labs, want %d", driver, n, labs)
		}
	}
}
