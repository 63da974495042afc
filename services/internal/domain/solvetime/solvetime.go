// Package solvetime decides how the solvers' time is shared among the days that wait
// for their final plans.
package solvetime

import "time"

const (
	// horizonInLimits is how long a day should wait for its final plan, in time limits.
	// That is four minutes by default.
	horizonInLimits = 24
	// minShareDivisor divides the time limit into the least that a solve is given.
	minShareDivisor = 10
)

// Share returns how long to refine a day that has waited for some time, with more
// days waiting behind it. The aim is that the workers of all solvers get through those
// days within the horizon. Time that a quick proof leaves unused goes to the days that follow.
func Share(limit, waited time.Duration, waiting, workers int) time.Duration {
	if waiting == 0 {
		return limit
	}
	roundsBehind := (waiting + workers - 1) / workers
	timeLeft := horizonInLimits*limit - waited
	share := timeLeft / time.Duration(1+roundsBehind)
	return min(limit, max(limit/minShareDivisor, share))
}

// MaxWaitForDrafts is how long the refining of a first plan may be held back while other
// days have no plan at all. It is a quarter of the horizon.
func MaxWaitForDrafts(limit time.Duration) time.Duration {
	return horizonInLimits / 4 * limit
}
