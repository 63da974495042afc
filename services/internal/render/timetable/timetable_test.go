package timetable_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

func sample(t *testing.T) (*day.Day, *day.Plan) {
	t.Helper()
	d, err := day.Parse([]byte(`{
		"date": "2026-07-06", "timezone": "Asia/Tokyo",
		"sites": [{"id": "L", "name": "Lab"}, {"id": "A", "name": "中央病院"}, {"id": "B"}],
		"labs": [{"id": "main", "site": "L"}],
		"drivers": [{"id": "d1", "name": "Asha"}],
		"requests": [
			{"id": "r1", "site": "A", "ready": "09:00", "priority": "stat"},
			{"id": "r2", "site": "A", "ready": "08:00"},
			{"id": "r3", "site": "B", "ready": "23:50"},
			{"id": "r4", "site": "B", "ready": "10:00", "priority": "urgent"}
		],
		"travel": {"minutes": [[0, 10, 20], [10, 0, 9], [20, 9, 0]]}
	}`), time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := day.ParsePlan([]byte(`{
		"date": "2026-07-06", "timezone": "Asia/Tokyo", "status": "feasible", "objective": 190, "bound": 180,
		"travel_source": "estimate", "warm_start": {"source": "redis", "date": "2026-07-05", "kept": 2},
		"tours": [{"driver": "d1", "trips": [
			{"depart_min": 530, "arrive_min": 550,
				"stops": [{"site": "A", "arrive_min": 540, "leave_min": 540, "requests": ["r2", "r1"]}]},
			{"depart_min": 1410, "arrive_min": 1450,
				"stops": [{"site": "B", "arrive_min": 1430, "leave_min": 1430, "requests": ["r3"]}]}
		]}],
		"unassigned": [{"request": "r4", "reason": "no_room", "detail": "No driver had room."}]
	}`))
	if err != nil {
		t.Fatal(err)
	}
	return d, p
}

func planText(t *testing.T, d *day.Day, p *day.Plan) string {
	t.Helper()
	var out strings.Builder
	if err := timetable.WritePlan(&out, d, p); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func tourText(t *testing.T, d *day.Day, tour day.Tour) string {
	t.Helper()
	var out strings.Builder
	if err := timetable.WriteTour(&out, d, tour); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func TestWritePlan(t *testing.T) {
	// Routine turnarounds are 70 and 20. The gap, 10/190 = 5.263%, is rounded up.
	const want = `Plan for Monday 6 July 2026 (Asia/Tokyo)

Driver Asha (d1): 08:50 to 00:10+1, 2 trips, 3 requests
  Trip  Arrive   Leave  Site      Requests
  1              08:50  Lab
        09:00    09:00  中央病院  r1 (STAT), r2
        09:10           Lab       deliver 2
  2              23:30  Lab
        23:50    23:50  B         r3
        00:10+1         Lab       deliver 1

Unassigned: 1 request
  r4 (urgent) at B, ready 10:00 [no_room]
    No driver had room.

Served 3 of 4 requests with 1 driver in 2 trips.
Turnaround, from ready to arrival at the lab:
  Priority  Requests  Mean    Longest
  STAT      1         10 min  10 min
  routine   2         45 min  1 h 10 min
Objective: 190.0 weighted minutes. Proven: no plan that serves as much is more than 5.27% lower.
Warm start: 2 requests took a place in the plan for 2026-07-05 (redis).
Travel times are estimates from straight-line distance, not road times.
`
	d, p := sample(t)
	if got := planText(t, d, p); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestProofInPlainWords(t *testing.T) {
	d, p := sample(t)
	p.Unassigned, p.Objective = nil, 200
	wantParts(t, planText(t, d, p), "no plan is more than 10.00% better")
	p.Bound = nil
	wantParts(t, planText(t, d, p), "Not proven")
	p.Status = day.Optimal
	wantParts(t, planText(t, d, p), "Proven optimal")
}

func TestWhatTheDayLacksIsLeftOut(t *testing.T) {
	d, p := sample(t)
	d.Requests = d.Requests[1:] // r1 was cancelled after the plan was made
	for _, d := range []*day.Day{d, nil} {
		text := planText(t, d, p)
		wantParts(t, text, "08:50 to 00:10+1", " r2, r1\n", "Served 3 of 4")
		if strings.Contains(text, "Turnaround") {
			t.Errorf("a turnaround from only some requests:\n%s", text)
		}
	}
}

func TestATourWithNoDateIsTimedByItsInstants(t *testing.T) {
	d, p := sample(t)
	wantParts(t, tourText(t, nil, p.Tours[0]), "Driver d1: 08:50 to 00:10+1")

	// London's clocks go forward at minute 60 of this date.
	clock, err := day.NewClock("2026-03-29", "Europe/London")
	if err != nil {
		t.Fatal(err)
	}
	for i := range p.Tours[0].Trips {
		trip := &p.Tours[0].Trips[i]
		trip.DepartAt, trip.ArriveAt = clock.At(trip.DepartMin), clock.At(trip.ArriveMin)
	}
	d.Date = ""
	wantParts(t, tourText(t, d, p.Tours[0]), "Driver Asha (d1): 09:50 to 01:10+1")
}

func TestAnEmptyTour(t *testing.T) {
	if got := tourText(t, nil, day.Tour{Driver: "d1"}); got != "Driver d1: no trips\n" {
		t.Errorf("got %q", got)
	}
}

func TestALongStopWraps(t *testing.T) {
	ids := strings.Fields("specimen-0001 specimen-0002 specimen-0003")
	text := tourText(t, nil, day.Tour{Trips: []day.Trip{{Stops: []day.Stop{{Site: "A", Requests: ids}}}}})
	wantParts(t, text, "A     specimen-0001, specimen-0002,\n"+strings.Repeat(" ", 29)+"specimen-0003\n")
}

func TestUsersTextCannotDriveTheTerminal(t *testing.T) {
	const hostile = "\x1b[2J"
	d, p := sample(t)
	d.Sites[0].Name = hostile
	d.Sites[1].Name = hostile
	d.Drivers[0].Name = hostile
	p.Tours[0].Trips[1].Stops[0] = day.Stop{Site: hostile, Requests: []string{hostile}}
	p.Tours = append(p.Tours, day.Tour{Driver: hostile})
	p.Unassigned[0] = day.Unassigned{Request: hostile, Reason: hostile, Detail: hostile}
	p.WarmStart.Source = hostile
	p.WarmStart.Date = hostile
	if text := planText(t, d, p); strings.Contains(text, "\x1b") || !strings.Contains(text, `\x1b[2J`) {
		t.Errorf("got %q", text)
	}
}

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		`Zoë's "lab" \ 病院`:     `Zoë's "lab" \ 病院`,
		"a\tb\r\n\x00\x7f":     `a\tb\r\n\x00\x7f`,
		"\u009b\u202e\u2028":   `\u009b\u202e\u2028`,
		"caf\xe9 \ufffd\u200c": `caf\xe9 ` + "\ufffd\u200c",
	} {
		if got := timetable.Escape(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	d, p := sample(t)
	r, w := io.Pipe()
	r.CloseWithError(io.ErrShortWrite)
	for _, err := range []error{timetable.WritePlan(w, d, p), timetable.WriteTour(w, d, p.Tours[0])} {
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAProofSaysWhichPlansItCoversWhenABreakIsGivenUp(t *testing.T) {
	tired := day.Trip{Late: []day.Miss{{Limit: timetable.BreakLimit, Minutes: 30}}}
	p := &day.Plan{Objective: 100, Bound: new(99.0), Tours: []day.Tour{{Trips: []day.Trip{tired}}}}
	if got := timetable.Proof(p); !strings.Contains(got, "keeps as many breaks is more than 1.00% lower") {
		t.Error(got)
	}
}
