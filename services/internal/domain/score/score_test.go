package score

import (
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestASecondStopAtOneSiteDrivesTheDiagonal(t *testing.T) {
	d := &day.Day{
		Sites:   []day.Site{{ID: "L"}, {ID: "A"}},
		Labs:    []day.Lab{{ID: "main", Site: "L"}},
		Drivers: []day.Driver{{ID: "v"}},
		Travel:  &day.Travel{Minutes: day.Matrix{{0, 20}, {25, 3}}},
	}
	trip := day.Trip{Lab: "main", Stops: []day.Stop{{Site: "A"}, {Site: "A"}}}
	p := &day.Plan{Tours: []day.Tour{{Driver: "v", Trips: []day.Trip{trip}}}}
	if got := Driving(d, p); got != 20+3+25 {
		t.Errorf("got %g minutes, want 48", got)
	}
}
