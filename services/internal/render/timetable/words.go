package timetable

import (
	"fmt"
	"math"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// This file holds the phrases that the timetable shares with the exports.

// Count writes "1 trip" or "2 trips".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Duration writes "45 min" or "2 h 05 min".
func Duration(minutes float64) string {
	m := int(math.Round(minutes))
	if m < 60 {
		return fmt.Sprintf("%d min", m)
	}
	return fmt.Sprintf("%d h %02d min", m/60, m%60)
}

// State writes "done" or "under way", and "" for what is only planned.
func State(s day.State) string { return Escape(strings.ReplaceAll(string(s), "_", " ")) }

// Costs says in one sentence how p's objective is split, or nothing if it is all waiting.
func Costs(p *day.Plan) string {
	if p.Costs == (day.Costs{}) {
		return ""
	}
	return fmt.Sprintf("Of the objective, %.1f is waiting, %.1f is drivers' fixed costs and %.1f is driving.",
		p.Costs.Waiting, p.Costs.Fixed, p.Costs.Driving)
}

// BreakLimit is the Limit of a miss that flags a break given up. Such a miss is
// not lateness.
const BreakLimit = "break"

// BreakAfter counts the stops that come before a trip's break, which it must have.
// The arrival at the lab counts as one more.
func BreakAfter(trip day.Trip) (n int) {
	const slack = 1e-3
	start := trip.Break.StartMin + slack
	for _, stop := range trip.Stops {
		if stop.ArriveMin <= start && trip.DepartMin <= start {
			n++
		}
	}
	if trip.ArriveMin <= start {
		n++
	}
	return n
}

var limitPhrases = map[string]string{
	"due":               "late for pickup",
	"deliver_by":        "late at the lab",
	"closes":            "after the lab closes",
	"available":         "past the driver's hours",
	"max_shift_minutes": "over the shift limit",
	BreakLimit:          "break given up",
}

// Late describes a miss, without its request: "12 min late for pickup". The
// minutes are rounded up, so that no miss reads as none.
func Late(m day.Miss) string {
	what, known := limitPhrases[m.Limit]
	if !known {
		what = "past " + Escape(m.Limit)
	}
	return Duration(max(1, math.Ceil(m.Minutes-1e-3))) + " " + what
}
