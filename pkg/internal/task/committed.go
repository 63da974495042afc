package task

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// A driver who has left one site for another is committed to that drive. They get there
// somehow, even where the day has no direct road.

// committedMinutes is the length of such a drive. Where there is no direct road it
// passes through other sites. With no way at all it is 0, as nothing better is known.
func (t *Task) committedMinutes(from, to int) float64 {
	if from == to {
		return 0
	}
	if direct := t.travel[from][to]; !math.IsInf(direct, 1) {
		return direct
	}
	fastest := slices.Clone(t.travel[from])
	sites := make([]int, len(t.travel))
	for site := range sites {
		sites[site] = site
	}
	model.Dijkstra(fastest, sites, func(a, b int) float64 { return t.travel[a][b] })
	if math.IsInf(fastest[to], 1) {
		return 0
	}
	return fastest[to]
}

// roadOf returns a road of some length under the day's rules of travel.
func (t *Task) roadOf(minutes float64) timing.Road { return t.travelRules.Detour(minutes) }

// committedArrival returns when such a drive ends.
func (t *Task) committedArrival(from, to int, depart float64) float64 {
	return t.roadOf(t.committedMinutes(from, to)).Arrive(depart)
}

// committedDeparture returns when such a drive began.
func (t *Task) committedDeparture(from, to int, arrive float64) float64 {
	return t.roadOf(t.committedMinutes(from, to)).Depart(arrive)
}

// billedMinutes is what a drive adds to a plan's driving. One with no road, which
// only a committed driver makes, adds nothing.
func (t *Task) billedMinutes(from, to int) float64 {
	if minutes := t.travel[from][to]; !math.IsInf(minutes, 1) {
		return minutes
	}
	return 0
}
