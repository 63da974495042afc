package published

import (
	"fmt"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

// trip has a stop every ten minutes for each word: a site, then its requests.
func trip(stops string) []day.Trip {
	var t day.Trip
	for i, word := range strings.Fields(stops) {
		t.ArriveMin = float64(10*i + 10)
		t.Stops = append(
			t.Stops,
			day.Stop{Site: word[:1], Requests: strings.Split(word[1:], ""), LeaveMin: float64(10 * i)},
		)
	}
	return []day.Trip{t}
}

func TestTourChanges(t *testing.T) {
	for after, want := range map[string]string{
		"A1 B23 C4":    "",
		"A1 N5 B23 C4": "retimed A[1] 0, added N[5] before B, retimed B[2 3] 10, retimed C[4] 10",
		"A1 B2 C4":     "removed B[3]",
		"A1 B23 D4":    "removed C[4], added D[4]",
		"C4 A1 B23":    "reordered C[4] before A, retimed A[1] 10, retimed B[2 3] 10",
	} {
		var got []string
		before := &Tour{Version: 1, Tour: day.Tour{Trips: trip("A1 B23 C4")}}
		for _, c := range before.ChangesTo(trip(after), nil) {
			line := fmt.Sprint(c.Kind, " ", c.Site, c.Requests)
			if c.Kind == "retimed" {
				line += fmt.Sprint(" ", c.Minutes)
			} else if c.Before != "" {
				line += " before " + c.Before
			}
			got = append(got, line)
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q, want %s", after, got, want)
		}
	}
}

func TestEveryDifferenceIsAChange(t *testing.T) {
	tour := func() *Tour {
		trips := trip("A1 B23")
		trips[0].Then = &day.Leg{Site: "G"}
		return &Tour{Version: 1, Tour: day.Tour{Trips: trips}, Details: &TourDetails{
			Sites: []TourSite{
				{Site: day.Site{ID: "B"}},
			},
			Requests: []TourRequest{{ID: "1"}, {ID: "2"}, {ID: "3"}},
		}}
	}
	for name, c := range map[string]struct {
		change func(*day.Trip, *TourDetails)
		want   string
	}{
		"priority": {func(_ *day.Trip, d *TourDetails) { d.Requests[2].Priority = day.Stat }, "amended B[3];"},
		"note":     {func(_ *day.Trip, d *TourDetails) { d.Sites[0].Notes = "Ring" }, "amended B[2 3];"},
		"lab":      {func(_ *day.Trip, d *TourDetails) { d.Lab.Address = "1 Quay" }, "amended A[1];amended B[2 3];"},
		"name":     {func(_ *day.Trip, d *TourDetails) { d.DriverName = "Van" }, "amended [];"},
		"lockbox":  {func(t *day.Trip, _ *TourDetails) { t.Stops[0].Lockbox = true }, "amended A[1];"},
		"end":      {func(t *day.Trip, _ *TourDetails) { t.Then.Site = "H" }, "rerouted A[1];rerouted B[2 3];"},
		"split": {func(t *day.Trip, _ *TourDetails) {
			t.Stops = append(t.Stops, t.Stops[1])
			t.Stops[1].Requests, t.Stops[2].Requests = []string{"2"}, []string{"3"}
		}, "reordered B[2];reordered B[3];"},
	} {
		after := tour()
		c.change(&after.Trips[0], after.Details)
		var got strings.Builder
		for _, change := range tour().ChangesTo(after.Trips, after.Details) {
			fmt.Fprintf(&got, "%s %s%v;", change.Kind, change.Site, change.Requests)
		}
		if got.String() != c.want {
			t.Errorf("%s: got %q, want %q", name, got.String(), c.want)
		}
		back := after.ChangesTo(tour().Trips, tour().Details)
		if len(back) == 0 || back[0].Kind != c.want[:len(back[0].Kind)] {
			t.Errorf("%s, taken back: got %v", name, back)
		}
	}
}

func TestATripIsNotReroutedByLearningWhereItStarts(t *testing.T) {
	for oldStart, want := range map[string]bool{"": false, "L": false, "garage": true} {
		if got := isRerouted(&day.Trip{From: oldStart, Lab: "main"}, &day.Trip{From: "L", Lab: "main"}); got != want {
			t.Errorf("from %q to L: rerouted is %v, want %v", oldStart, got, want)
		}
	}
}
