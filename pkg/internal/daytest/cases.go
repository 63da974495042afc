// Package daytest gives tests days to plan and the right answers: fixed cases,
// seeded random days, and an exhaustive search that shares no code with the
// engines.
package daytest

import (
	"embed"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

//go:embed cases/*.json cases/breaks/*.json
var files embed.FS

// Case is a small day with a known optimum.
type Case struct {
	// Name is the name of the file in cases/ or cases/breaks/, without ".json".
	Name string
	// JSON is the day file, and Day is the same, parsed.
	JSON []byte
	Day  *day.Day
	// Objective and Unassigned, which holds request ids, are the optimum's.
	Objective  float64
	Unassigned []string
}

// Cases returns the days that every engine must solve. Each call makes new
// copies, which the caller may change.
func Cases() []Case {
	cases := []Case{
		// The shortest drive is not the earliest delivery.
		{Name: "two-trips-beat-one", Objective: 100},
		// Weight changes the order.
		{Name: "stat-goes-first", Objective: 680},
		// One site is cut off; the rest are planned.
		{Name: "no-road", Objective: 100, Unassigned: []string{"r3"}},
		// C is on time only by way of A and B.
		{Name: "detour-is-faster", Objective: 120},
		// The same without the request at B.
		{Name: "detour-cancelled", Objective: 70, Unassigned: []string{"r2"}},
		// Service is paid once.
		{Name: "one-stop-three-requests", Objective: 75},
		// Zero-length arcs must not form a loop that no driver serves.
		{Name: "same-spot", Objective: 110},
		// The earliest arrival is 80.
		{Name: "deadline-out-of-reach", Objective: 0, Unassigned: []string{"r1"}},
		// An idle driver is used.
		{Name: "only-late-driver-fits", Objective: 50},
		// The first specimen goes home before the late stop.
		{Name: "no-waiting-with-cargo", Objective: 40},
		// The driver starts at 50 so that one shift covers both.
		{Name: "late-start-fits-shift", Objective: 100},
		// The heavier request is served, though it costs more.
		{Name: "too-few-drivers", Objective: 90, Unassigned: []string{"r1"}},
	}
	return load("cases/", cases)
}

// BreakCases is [Cases] for breaks and night shifts. In each optimum every
// request is served and the break is kept.
func BreakCases() []Case {
	cases := []Case{
		// The break is taken at a trip's last stop, 730 to 760.
		{Name: "after-last-stop", Objective: 55},
		// The same place is cheapest, though not the only one.
		{Name: "costs-waiting", Objective: 55},
		// The break falls between two pickups at one site, which makes them two stops.
		{Name: "between-pickups", Objective: 90},
		// The driver waits at a stop for the break's window to open.
		{Name: "wait-for-the-window", Objective: 70},
		// In a shift of 22:00 to 06:00, a break at 01:00 is on the next date.
		{Name: "night-shift", Objective: 85},
		// Hours of 00:00 to 24:00 do not close at midnight. It has no break.
		{Name: "open-all-night", Objective: 40},
	}
	return load("cases/breaks/", cases)
}

// load reads each case's day from a folder.
func load(folder string, cases []Case) []Case {
	for i := range cases {
		c := &cases[i]
		var err error
		c.JSON, err = files.ReadFile(folder + c.Name + ".json")
		if err == nil {
			c.Day, err = day.Parse(c.JSON, time.Time{})
		}
		if err != nil {
			panic("daytest: case " + c.Name + ": " + err.Error())
		}
	}
	return cases
}
