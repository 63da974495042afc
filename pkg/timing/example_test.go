package timing_test

import (
	"fmt"

	"github.com/labroute/labroute/pkg/timing"
)

// A driver leaves the lab at 12:50 for a practice that is closed from 13:00 to
// 14:00, and takes their break there after the pickup.
func Example() {
	const lab, practice = 0, 1
	travel := timing.NewTravel([][]float64{{0, 20}, {25, 0}})
	lunch := timing.Closed{{780, 840}}
	rest := timing.Break{Minutes: 30, From: 750, Until: 900}

	arrive := travel.Arrive(lab, practice, 770)
	pickup := lunch.Open(arrive, 0)
	leave := rest.Begin(pickup) + rest.Minutes
	fmt.Println(arrive, pickup, rest.Fits(pickup, leave, 0), travel.Arrive(practice, lab, leave))
	// Output: 790 840 true 895
}
