package daytest

import (
	"io/fs"
	"math"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestExhaustiveVariedGivesTheKnownAnswersWithBreaks(t *testing.T) {
	cases := BreakCases()
	entries, _ := fs.Glob(files, "cases/breaks/*.json")
	if len(entries) != len(cases) {
		t.Errorf("%d files for %d cases", len(entries), len(cases))
	}
	for _, c := range cases {
		if got := ExhaustiveVaried(c.Day); got != (Best{Objective: c.Objective}) {
			t.Errorf("%s: got %+v, want %g with nothing given up", c.Name, got, c.Objective)
		}
	}
}

func breakCase(t *testing.T, name string) *day.Day {
	t.Helper()
	for _, c := range BreakCases() {
		if c.Name == name {
			return c.Day
		}
	}
	t.Fatalf("there is no case %q", name)
	return nil
}

func TestTwoStopsAtOneSitePayServiceTwiceAndDriveTheDiagonal(t *testing.T) {
	d := breakCase(t, "between-pickups")
	d.Sites[1].ServiceMinutes = 8
	d.Travel.Minutes[1][1] = 4
	d.DrivingPrice = 1
	// Service ends at 728 and the break at 758. The second stop runs from 762 to
	// 770, and the lab is reached at 795: 75 + 35 of waiting, 25 + 4 + 25 of driving.
	if got := ExhaustiveVaried(d); got != (Best{Objective: 164}) {
		t.Errorf("got %+v, want 164", got)
	}

	// With no way from the site to itself, one stop runs from 720 to 768.
	d.Travel.Minutes[1][1] = math.Inf(1)
	if got := ExhaustiveVaried(d); got != (Best{MissedBreaks: 1, Objective: 73 + 33 + 50}) {
		t.Errorf("with no diagonal: got %+v, want 156 and the break given up", got)
	}
}

func TestWaitingPriceScalesOnlyTheWaiting(t *testing.T) {
	// The one request waits 55 minutes, and takes 50 of driving.
	for price, want := range map[float64]float64{0: 50, 0.5: 77.5, 2: 160} {
		d := breakCase(t, "after-last-stop")
		d.DrivingPrice = 1
		d.WaitingPrice = &price
		if got := ExhaustiveVaried(d); got != (Best{Objective: want}) {
			t.Errorf("at a price of %g: got %+v, want %g", price, got, want)
		}
	}
}

func TestVariedDaysAreValid(t *testing.T) {
	for seed := range uint64(2000) {
		if err := Varied(seed, int(seed%12), AloneOrMixed(seed)).Validate(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestBreaksOftenFallBetweenTwoPickupsAtOneSite(t *testing.T) {
	const days = 600
	split := 0
	for seed := range uint64(days) {
		d := Varied(seed, 3, Breaks)
		e := newTourEnumerator(d)
		for _, driver := range d.Drivers {
			with := e.bestTours(driver)[e.all]
			e.tours[e.all] = impossible
			e.extend(0, nil, false)
			if with != e.tours[e.all] {
				split++
				break
			}
		}
	}
	t.Logf("on %d of %d days", split, days)
	if split < days/50 {
		t.Errorf("a driver does best to split a stop on only %d of %d days", split, days)
	}
}
