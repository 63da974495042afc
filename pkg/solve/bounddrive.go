package solve

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/timing"
)

// A driver who is already bound from one site for another gets there somehow, even
// where the day has no direct road.

// boundMinutes is the length of such a drive. Where there is no direct road it
// passes through other sites. With no way at all it is 0, as nothing better is known.
func (t *task) boundMinutes(from, to int) float64 {
	if from == to {
		return 0
	}
	if direct := t.travel[from][to]; !math.IsInf(direct, 1) {
		return direct
	}
	reach := slices.Clone(t.travel[from])
	settled := make([]bool, len(t.travel))
	for {
		nearest := to
		for s, minutes := range reach {
			if !settled[s] && minutes < reach[nearest] {
				nearest = s
			}
		}
		if math.IsInf(reach[nearest], 1) {
			return 0
		}
		if nearest == to {
			return reach[to]
		}
		settled[nearest] = true
		for s, minutes := range t.travel[nearest] {
			reach[s] = min(reach[s], reach[nearest]+minutes)
		}
	}
}

// roadOf returns a road of some length. The day's rules of travel need no table.
func (*task) roadOf(minutes float64) timing.Road { return new(timing.Travel).Detour(minutes) }

// arriveBound returns when such a drive ends.
func (t *task) arriveBound(from, to int, depart float64) float64 {
	return t.roadOf(t.boundMinutes(from, to)).Arrive(depart)
}

// departBound returns when such a drive began.
func (t *task) departBound(from, to int, arrive float64) float64 {
	return t.roadOf(t.boundMinutes(from, to)).Depart(arrive)
}

// billedMinutes is what a drive adds to a plan's driving. One with no road, which
// only a driver who is bound to it makes, adds nothing.
func (t *task) billedMinutes(from, to int) float64 {
	if minutes := t.travel[from][to]; !math.IsInf(minutes, 1) {
		return minutes
	}
	return 0
}
