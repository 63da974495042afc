package daytest

import (
	"math"
	"reflect"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestRandomDaysAreValidAndRepeatable(t *testing.T) {
	for seed := range uint64(820) {
		n := int(seed % 41)
		d := Random(seed, n)
		if err := d.Validate(); err != nil || len(d.Requests) != n {
			t.Fatalf("seed %d: %d requests of %d: %v", seed, len(d.Requests), n, err)
		}
		if !reflect.DeepEqual(d, Random(seed, n)) {
			t.Fatalf("seed %d gave two different days", seed)
		}
	}
}

// A rule binds on a day if lifting it changes the optimum.
func TestEveryRuleBindsOnSomeRandomDays(t *testing.T) {
	requests := func(lift func(*day.Request)) func(*day.Day) {
		return func(d *day.Day) {
			for i := range d.Requests {
				lift(&d.Requests[i])
			}
		}
	}
	drivers := func(lift func(*day.Driver)) func(*day.Day) {
		return func(d *day.Day) {
			for i := range d.Drivers {
				lift(&d.Drivers[i])
			}
		}
	}
	cells := func(lift func(m day.Matrix, i, j int)) func(*day.Day) {
		return func(d *day.Day) {
			for i := range d.Sites {
				for j := range d.Sites {
					lift(d.Travel.Minutes, i, j)
				}
			}
		}
	}
	rules := map[string]func(*day.Day){
		"due":        requests(func(q *day.Request) { q.Due = day.Time{} }),
		"deliver_by": requests(func(q *day.Request) { q.DeliverBy = day.Time{} }),
		"priority":   requests(func(q *day.Request) { q.Priority = "" }),
		"start":      drivers(func(d *day.Driver) { d.Available[0] = day.Time{} }),
		"end":        drivers(func(d *day.Driver) { d.Available[1] = day.Time{} }),
		"shift":      drivers(func(d *day.Driver) { d.MaxShiftMinutes = nil }),
		"closes":     func(d *day.Day) { d.Labs[0].Closes = day.Time{} },
		"unload":     func(d *day.Day) { d.Labs[0].UnloadMinutes = 0 },
		"weights":    func(d *day.Day) { d.Weights = nil },
		"drivers":    func(d *day.Day) { d.Drivers = append(d.Drivers, day.Driver{ID: "extra"}) },
		"service": func(d *day.Day) {
			for i := range d.Sites {
				d.Sites[i].ServiceMinutes = 0
			}
		},
		"diagonal":  cells(func(m day.Matrix, i, _ int) { m[i][i] = 0 }),
		"asymmetry": cells(func(m day.Matrix, i, j int) { m[i][j] = min(m[i][j], m[j][i]) }),
		"no road":   cells(func(m day.Matrix, i, j int) { m[i][j] = min(m[i][j], 250) }),
		"detour": cells(func(m day.Matrix, i, j int) {
			for k := range m {
				m[i][j] = min(m[i][j], m[i][k]+m[k][j])
			}
		}),
	}
	const days, requestsEach = 400, 5
	binds := map[string]int{}
	complete := 0
	for seed := range uint64(days) {
		left, objective := Exhaustive(Random(seed, requestsEach))
		if left == 0 {
			complete++
		}
		for name, lift := range rules {
			d := Random(seed, requestsEach)
			lift(d)
			if l, o := Exhaustive(d); l != left || math.Abs(o-objective) > 1e-6 {
				binds[name]++
			}
		}
	}
	t.Logf("of %d days, %d serve every request; rules bind on %v", days, complete, binds)
	for name := range rules {
		if binds[name] < days/50 {
			t.Errorf("%s binds on only %d of %d days", name, binds[name], days)
		}
	}
	if complete < days/3 || complete > days*4/5 {
		t.Errorf("%d of %d days serve every request; want a mix", complete, days)
	}
}
