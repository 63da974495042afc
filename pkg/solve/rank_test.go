package solve_test

import (
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/solve"
)

func TestBreaksAreKeptAndProven(t *testing.T) {
	for _, engine := range []solve.Engine{solve.Auto, solve.Search, solve.Routes} {
		for _, c := range daytest.BreakCases() {
			p := plan(t, c.Day, solve.Options{Engine: engine})
			proven := p.Status == day.Optimal
			if p.Objective != c.Objective || len(p.Unassigned) > 0 || strings.Contains(sketch(p), "!break") ||
				proven != (engine != solve.Search) {
				t.Errorf("%s, %s: %s at %v: %s", engine, c.Name, p.Status, p.Objective, sketch(p))
			}
		}
	}
}

// threeSites has two drivers. A is ready long before B, so fetching it early and
// alone costs least waiting, and one trip through both costs least driving.
func threeSites(t *testing.T, prices string) *day.Day {
	t.Helper()
	d, err := day.Parse([]byte(`{`+prices+`
		"sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}],
		"labs": [{"id": "lab", "site": "L"}],
		"drivers": [{"id": "d1"}, {"id": "d2"}],
		"requests": [{"id": "a", "site": "A", "ready": 100}, {"id": "b", "site": "B", "ready": 300}],
		"travel": {"minutes": [[0, 20, 20], [20, 0, 5], [20, 5, 0]]}}`), time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestWaitingPriceTradesWaitingForDriving(t *testing.T) {
	for prices, want := range map[string]day.Costs{
		// Two trips wait 20 each and drive 80. One waits 220 + 20 and drives 45.
		`"driving_price": 1, "waiting_price": 2,`:   {Waiting: 80, Driving: 80},
		`"driving_price": 1, "waiting_price": 0.1,`: {Waiting: 24, Driving: 45},
		`"driving_price": 1, "waiting_price": 0,`:   {Driving: 45},
	} {
		for _, engine := range engines {
			p := plan(t, threeSites(t, prices), solve.Options{Engine: engine})
			if p.Costs != want || p.Objective != want.Waiting+want.Driving {
				t.Errorf("%s with %s: %v from %+v", engine, prices, p.Objective, p.Costs)
			}
		}
	}
}

func TestAmongEqualPlansTheOneThatDrivesLeastWins(t *testing.T) {
	for _, engine := range engines {
		// Every plan costs nothing, and only one trip through both drives 45.
		p := plan(t, threeSites(t, `"waiting_price": 0,`), solve.Options{Engine: engine})
		if p.Objective != 0 || len(p.Tours) != 1 || len(p.Tours[0].Trips) != 1 || len(p.Unassigned) > 0 {
			t.Errorf("%s: %s", engine, sketch(p))
		}
	}
}
