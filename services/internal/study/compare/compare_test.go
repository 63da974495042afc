package compare

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/domain/score"
)

// street is the sites L, A, B and M in a row, 10 minutes apart, with the lab at L.
// A stop at A takes 2 minutes. Request a is ready at 09:00, and b at 09:05.
func street(t *testing.T) *day.Day {
	d, err := day.Parse([]byte(`{"date": "2026-12-21",
		"sites": [{"id": "L"}, {"id": "A", "service_minutes": 2}, {"id": "B"}, {"id": "M"}],
		"labs": [{"id": "main", "site": "L", "unload_minutes": 5}], "drivers": [{"id": "v"}, {"id": "w"}],
		"requests": [{"id": "a", "site": "A", "ready": "09:00"}, {"id": "b", "site": "B", "ready": "09:05"}],
		"travel": {"minutes": [[0, 10, 20, 30], [10, 0, 10, 20], [20, 10, 0, 10], [30, 20, 10, 0]]}}`), time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func searching(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error) {
	return solve.Day(ctx, d, solve.Options{
		Engine: solve.Search, Iterations: 200, Threads: 1, WarmStarts: []solve.WarmStart{{Plan: warm}},
	})
}

func run(t *testing.T, d *day.Day, rows string, allDrivers bool) *Report {
	t.Helper()
	text := "driver,site,time\n" + strings.ReplaceAll(rows, " ", "\n")
	_, reading := table.Read(table.Routes, []byte(text), d, table.Options{})
	if err := d.Validate(); err != nil || reading.Refused() {
		t.Fatal(err, reading.Faults)
	}
	r, err := Run(t.Context(), d, reading.Routes, Options{AllDrivers: allDrivers, Solve: searching})
	if err != nil {
		t.Fatal(err)
	}
	if violations := check.Plan(r.Day, r.Plan); violations != nil {
		t.Error(violations)
	}
	return r
}

// fixedSide writes each request's turnaround and lateness, or its reason, and then
// the driving and the breaches.
func fixedSide(r *Report) string {
	var parts []string
	for _, q := range r.Requests {
		text := string(q.Fixed.Reason)
		if q.Fixed.Turnaround != nil {
			text = fmt.Sprint(*q.Fixed.Turnaround)
		}
		for _, m := range q.Fixed.Late {
			text += fmt.Sprint(" ", m.Limit, "+", m.Minutes)
		}
		parts = append(parts, text)
	}
	parts = append(parts, fmt.Sprint("drives ", r.Fixed.Driving))
	for _, b := range r.Fixed.Breaches {
		parts = append(parts, fmt.Sprint(b.Limit, "+", b.Minutes))
	}
	return strings.Join(parts, ", ")
}

func span(from, until float64) [2]day.Time { return [2]day.Time{day.Minutes(from), day.Minutes(until)} }

func TestFixedRoutesAreDrivenAsWritten(t *testing.T) {
	// This round leaves L at 08:50 and A at 09:02, is at B at 09:12, and is back at 09:32.
	const round = "v,A,09:00 v,B,"
	twoLabs := func(d *day.Day) {
		d.Labs, d.Requests[0].Labs = append(d.Labs, day.Lab{ID: "far", Site: "M"}), day.ListOf("main")
	}
	for name, c := range map[string]struct {
		rows   string
		change func(*day.Day)
		want   string
	}{
		"one trip":        {round, nil, "32, 27, drives 40"},
		"two trips":       {"v,A,09:00 v,L, v,B,09:30", nil, "12, 52, drives 60, timetable+7"},
		"a time to leave": {"v,L,09:00 v,A, v,L,10:00 v,B,", nil, "22, 95, drives 60"},
		"no times":        {"v,B, v,A,", nil, "27, 22, drives 40"},
		"too early":       {"v,A,08:59 v,B,", nil, "not_ready, 26, drives 40"},
		"first to come":   {"v,A,10:00 w,A,09:30", nil, "42, not_visited, drives 40"},
		"both wait":       {"v,A, w,A, w,B,", nil, "12, 27, drives 60"},
		"late": {round, func(d *day.Day) {
			d.Requests[0].DeliverBy = day.Minutes(570)
			d.Requests[1].Due = day.Minutes(545)
		}, "32 deliver_by+2, 27 due+7, drives 40"},
		"lab closed": {round, func(d *day.Day) {
			d.Labs[0].Closes = day.Minutes(571)
		}, "32 closes+1, 27 closes+1, drives 40"},
		"lab not open": {round, func(d *day.Day) { d.Labs[0].Opens = day.Minutes(600) }, "60, 55, drives 40"},
		"site closed": {round, func(d *day.Day) {
			d.Sites[2].Hours = day.ListOf(span(600, 700))
		}, "32, site_closed, drives 40"},
		"lockbox": {round, func(d *day.Day) {
			d.Sites[2].Hours = day.ListOf(span(600, 700))
			d.Sites[2].Lockbox = true
		}, "32, 27, drives 40"},
		"full": {round, func(d *day.Day) { d.Drivers[0].Capacity = new(1.0) }, "32, full, drives 40"},
		"frozen": {round, func(d *day.Day) {
			d.Requests[0].Needs = day.ListOf("frozen")
		}, "no_ability, 27, drives 40"},
		"pinned": {round + " w,B,12:00", func(d *day.Day) {
			d.Requests[0].Driver = "w"
		}, "pinned, 27, drives 80"},
		"a pin that lapses": {round, func(d *day.Day) { d.Requests[0].Driver = "w" }, "32, 27, drives 40"},
		"at the lab":        {round, func(d *day.Day) { d.Requests[0].Site = "L" }, "32, 27, drives 40"},
		"the wrong lab":     {round + " v,M,", twoLabs, "no_lab, 17, drives 60"},
		"on to its lab":     {round + " v,M, v,L,", twoLabs, "52, 17, drives 60"},
		"a garage": {round + " v,L, v,M,", func(d *day.Day) {
			d.Drivers[0].Start = "M"
			d.Drivers[0].End = "M"
		}, "32, 27, drives 80"},
		"a break at the lab": {"v,A,09:00 v,L,10:00 v,B,", func(d *day.Day) {
			d.Drivers[0].Break = day.Break{Minutes: 30, Window: span(540, 600)}
		}, "12, 95, drives 60"},
		"overworked": {round, func(d *day.Day) {
			d.Drivers[0] = day.Driver{
				ID:              "v",
				Available:       span(535, 570),
				MaxShiftMinutes: new(40.0),
				Break:           day.Break{Minutes: 20, Window: span(530, 580)},
			}
		}, "32, 27, drives 40, available+7, max_shift_minutes+2, break+20"},
	} {
		d := street(t)
		if c.change != nil {
			c.change(d)
		}
		if got := fixedSide(run(t, d, c.rows, false)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestLikeIsComparedWithLike(t *testing.T) {
	says := func(r *Report, parts ...string) {
		t.Helper()
		for _, part := range parts {
			if !strings.Contains(r.Text(), part) {
				t.Errorf("no %q in:\n%s", part, r.Text())
			}
		}
	}
	// One driver does best by B and then A, for 27 and 22. Two give 12 and 20.
	d := street(t)
	says(run(t, d, "v,A,09:00 v,B,", false), "29.5 → 24.5", "5.0 min shorter", "driving is the same",
		"does without the 1 driver")
	says(run(t, d, "v,A,09:00 v,B,", true), "29.5 → 16.0", "driving is 20.0 min more")
	says(run(t, d, "v,A,09:00", false), "the 1 request that both deliver", "12.0 → 27.0", "also delivers 1 request")
	says(run(t, d, "v,M,09:00", false), "cannot be compared")
	says(run(t, d, "v,A,", false), "Give times")
	if r := run(t, d, "v,A,09:00 v,L, v,M,", true); len(r.Notes) > 0 {
		t.Errorf("nothing waits at M, so nothing is guessed: %q", r.Notes)
	}

	// No plan gets b to the lab by 09:15. It must not be spared the drive for that.
	d.Requests[1].DeliverBy = day.Minutes(555)
	says(run(t, d, "v,A,09:00 v,B,", false), "29.5 → 24.5", "17 min late at the lab", "12 min late at the lab")
	d.Drivers[0].MaxShiftMinutes = new(30.0)
	says(run(t, d, "v,A,09:00 v,B,", false), "the 1 request that both deliver", "over the shift limit",
		"flatter the plan")
}

// A checked plan that is written out as a timetable, and driven, breaks no limit,
// drives as far and has the same objective.
func TestAPlanAsFixedRoutesScoresAsThePlan(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 1))
		d := street(t)
		for i, row := range d.Travel.Minutes {
			for j := range row {
				if i != j {
					row[j] = float64(5 + rng.IntN(20))
				}
			}
		}
		d.Requests = nil
		d.Drivers[1].Abilities = day.ListOf("frozen")
		d.Drivers[1].Available = span(500, 1000)
		d.Sites[2].Hours = day.ListOf(span(480, 600), span(660, 900))
		for i := range 12 {
			ready := float64(540 + rng.IntN(180))
			q := day.Request{
				ID:        fmt.Sprint("r", i),
				Site:      d.Sites[1+rng.IntN(3)].ID,
				Ready:     day.Minutes(ready),
				DeliverBy: day.Minutes(ready + 240),
			}
			if q.Site == "M" && seed%2 == 0 {
				q.Needs = day.ListOf("frozen")
			}
			d.Requests = append(d.Requests, q)
		}
		plan, err := searching(t.Context(), d, nil)
		if err != nil {
			t.Fatal(err)
		}
		clock, _ := d.Clock()
		var rows []string
		for _, tour := range plan.Tours {
			for _, trip := range tour.Trips {
				for _, stop := range trip.Stops {
					pickup := stop.LeaveMin - d.Sites[d.SiteIndex()[stop.Site]].ServiceMinutes
					rows = append(rows, tour.Driver+","+stop.Site+","+clock.Format(pickup))
				}
				rows = append(rows, tour.Driver+",L,")
			}
		}
		r := run(t, d, strings.Join(rows, " "), false)
		total := 0.0
		if r.Fixed.OnTime != 12 || len(r.Fixed.Breaches) > 0 || r.Fixed.Driving != score.Driving(d, plan) {
			t.Fatalf("seed %d:\n%s", seed, r.Text())
		}
		for _, q := range r.Requests {
			total += *q.Fixed.Turnaround
		}
		if math.Abs(total-plan.Objective) > 1e-6 || r.Plan.Objective > total+1e-6 {
			t.Errorf("seed %d: the plan has %g, its routes %g, and the plan made from those %g",
				seed, plan.Objective, total, r.Plan.Objective)
		}
	}
}

func TestANightRouteIsHeldToItsBreakOnTheNextDate(t *testing.T) {
	clockTimes := func(from, until string) [2]day.Time {
		starts, _ := day.ParseTime(from)
		ends, _ := day.ParseTime(until)
		return day.Hours(starts, ends)
	}
	d := street(t)
	d.Drivers[0].Available = clockTimes("22:00", "06:00")
	d.Drivers[0].Break = day.Break{Minutes: 30, Window: clockTimes("01:00", "01:30")}
	d.Requests[0].Ready = day.Minutes(1500)
	d.Requests[1].Ready = day.Minutes(1505)
	// The round runs from 00:50 to 01:32 with no pause.
	if got := fixedSide(run(t, d, "v,A,25:00 v,B,", false)); got != "32, 27, drives 40, break+30" {
		t.Error(got)
	}
}

func TestThePriceOfWaitingDoesNotScaleTurnaround(t *testing.T) {
	for _, price := range []float64{0, 2} {
		d := street(t)
		d.Requests = d.Requests[:1]
		d.WaitingPrice = &price
		r := run(t, d, "v,A,09:00", false)
		noted := strings.Contains(r.Text(), "waiting_price is 0")
		if r.Both[0].Fixed.WeightedMean != 12 || r.Both[0].Planned.WeightedMean != 12 || noted != (price == 0) {
			t.Errorf("at a price of %g:\n%s", price, r.Text())
		}
	}
}
