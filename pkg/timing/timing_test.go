package timing_test

import (
	"math"
	"testing"

	"github.com/labroute/labroute/pkg/timing"
)

var never = math.Inf(1)

func TestADriveGoesFromRowToColumn(t *testing.T) {
	matrix := [][]float64{{2, 10}, {never, 0}}
	travel := timing.NewTravel(matrix)
	matrix[0][1] = 99 // the copy must not notice
	for _, c := range []struct {
		from, to              int
		arrive, depart, least float64
	}{
		{0, 1, 110, 90, 10},
		{0, 0, 102, 98, 2},
		{1, 0, never, -never, never},
	} {
		got := [3]float64{
			travel.Arrive(c.from, c.to, 100),
			travel.Depart(c.from, c.to, 100),
			travel.Least(c.from, c.to),
		}
		if want := [3]float64{c.arrive, c.depart, c.least}; got != want {
			t.Errorf("%d to %d: Arrive, Depart and Least are %v, want %v", c.from, c.to, got, want)
		}
	}
}

func TestADoorOpensAfterAllClosedTimesThatOverlap(t *testing.T) {
	closed := timing.Closed{{-never, 10}, {20, 30}, {25, 40}, {40, 45}, {50, never}}
	opens := map[float64]float64{
		0:    10,
		10:   10,
		20:   20,
		20.5: 20.5,
		21:   40,
		41:   45,
		50:   50,
		51:   never,
	}
	for arrive, want := range opens {
		if got := closed.Open(arrive, 0.5); got != want {
			t.Errorf("from %g: got %g, want %g", arrive, got, want)
		}
	}
	if got := timing.Closed(nil).Open(7, 0); got != 7 {
		t.Errorf("with no closed times: got %g, want 7", got)
	}
}

func TestABreakLiesWhollyInItsWindowAndInIdleTime(t *testing.T) {
	rest := timing.Break{Minutes: 30, From: 100, Until: 150}
	for _, c := range []struct {
		idleFrom, idleUntil, begin float64
		fits                       bool
	}{
		{-never, 130, 100, true}, {0, 129.5, 100, true}, {0, 129, 100, false}, {120, never, 120, true},
		{121, never, 121, false},
	} {
		begin := rest.Begin(c.idleFrom)
		fits := rest.Fits(c.idleFrom, c.idleUntil, 0.5)
		if begin != c.begin || fits != c.fits {
			t.Errorf("%+v: it begins at %g, and fits: %v", c, begin, fits)
		}
	}
}

func TestADetourIsTimedAsARoadOfItsLength(t *testing.T) {
	travel := timing.NewTravel([][]float64{{0, 20}, {25, 0}})
	if travel.Detour(25) != travel.Road(1, 0) || travel.Detour(7).Arrive(100) != 107 ||
		travel.Detour(7).Depart(100) != 93 {
		t.Errorf("a detour of 25 minutes is %+v, and the road %+v", travel.Detour(25), travel.Road(1, 0))
	}
	if got := (timing.Road{}).Arrive(100); got != 100 {
		t.Errorf("the zero road ends at %v", got)
	}
}
