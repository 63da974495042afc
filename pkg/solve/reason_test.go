package solve_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
	"github.com/labroute/labroute/pkg/solve"
)

func TestReasonsGiveTheNumbers(t *testing.T) {
	// The one site is 40 minutes from the lab, each way.
	for _, c := range []struct {
		edit    func(d *day.Day)
		reason  day.Reason
		numbers []string
	}{
		{
			func(d *day.Day) { d.Requests[0].DeliverBy = day.Minutes(60) },
			day.DeadlineOutOfReach,
			[]string{"minute 80", "minute 60"},
		},
		{
			func(d *day.Day) { d.Requests[0].Due = day.Minutes(30) },
			day.DueOutOfReach,
			[]string{"minute 40", "minute 30"},
		},
		{
			func(d *day.Day) { d.Labs[0].Closes = day.Minutes(70) },
			day.LabClosed,
			[]string{"minute 80", "minute 70"},
		},
		{
			func(d *day.Day) { d.Drivers[0].MaxShiftMinutes = new(75.0) },
			day.OutsideDriverHours,
			[]string{"80 minutes", "75"},
		},
		{
			func(d *day.Day) { d.Drivers[0].Available[1] = day.Minutes(79) },
			day.OutsideDriverHours,
			[]string{"minute 80", "minute 79"},
		},
		{
			func(d *day.Day) { d.Drivers = nil },
			day.NoDrivers,
			[]string{"0 drivers"},
		},
		{
			func(d *day.Day) { d.Travel.Minutes[0][1] = math.Inf(1) },
			day.NoRoad,
			[]string{`from the lab to site "A"`},
		},
		{
			func(d *day.Day) { d.Travel.Minutes[1][0] = math.Inf(1) },
			day.NoRoad,
			[]string{`from site "A" to the lab`},
		},
		{
			func(d *day.Day) { *d = *known("too-few-drivers") },
			day.NoRoom,
			[]string{"drivers: 1", "minute 30", "minute 40"},
		},
	} {
		d := known("deadline-out-of-reach")
		d.Requests[0].DeliverBy = day.Time{}
		c.edit(d)
		got := plan(t, d, solve.Options{Engine: solve.Search}).Unassigned
		if len(got) != 1 || got[0].Reason != c.reason ||
			slices.ContainsFunc(c.numbers, func(n string) bool { return !strings.Contains(got[0].Detail, n) }) {
			t.Errorf("got %+v, want %s with %q", got, c.reason, c.numbers)
		}
	}
}

// A request that is called impossible stays unassigned even when it outweighs
// all the others together.
func TestImpossibleMeansImpossible(t *testing.T) {
	modeltest.NeedAllSeeds(t)
	tried := 0
	for seed := range modeltest.Seeds(600) {
		d := daytest.Random(seed, 5)
		for _, u := range plan(t, d, solve.Options{Engine: solve.Search, Iterations: 1}).Unassigned {
			if u.Reason == day.NoRoom {
				continue
			}
			d.Weights = map[day.Priority]int{day.Stat: 100}
			for at := range d.Requests {
				d.Requests[at].Priority = day.Routine
				if d.Requests[at].ID == u.Request {
					d.Requests[at].Priority = day.Stat
				}
			}
			if weight, _ := daytest.Exhaustive(d); weight < 100 {
				t.Errorf("seed %d: %+v can be served", seed, u)
			}
			tried++
		}
	}
	if tried < 100 {
		t.Errorf("only %d requests were called impossible", tried)
	}
}

func TestAMisspeltNeedIsPointedOut(t *testing.T) {
	p := plan(
		t,
		line(
			t,
			`{"id": "d1", "abilities": ["frozen"]}`,
			`{"id": "a", "site": "A", "ready": 0, "needs": ["Frozen "]}`,
			"",
		),
		solve.Options{Engine: solve.Search},
	)
	if len(p.Unassigned) != 1 || !strings.HasSuffix(p.Unassigned[0].Detail, `driver "d1" has "frozen".`) {
		t.Errorf("%+v", p.Unassigned)
	}
}
