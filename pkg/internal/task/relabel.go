package task

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// Relabel swaps tours among interchangeable drivers, so that each keeps as many as
// possible of the requests that they have in shown.
func (t *Task) Relabel(tours, shown []model.Tour) []model.Tour {
	relabelled := make([]model.Tour, len(tours))
	placed := make([]bool, len(tours))
	for _, o := range t.overlaps(tours, shown) {
		if !placed[o.tour] && relabelled[o.driver] == nil {
			relabelled[o.driver] = tours[o.tour]
			placed[o.tour] = true
		}
	}

	// The other tours go to the drivers of their type who are still free.
	for _, alike := range t.Problem.VehicleTypes() {
		free := slices.DeleteFunc(slices.Clone(alike), func(k int) bool { return relabelled[k] != nil })
		for _, n := range alike {
			if !placed[n] {
				relabelled[free[0]] = tours[n]
				free = free[1:]
			}
		}
	}
	return relabelled
}

// overlap counts the requests that a tour shares with a driver's shown tour.
type overlap struct{ tour, driver, shared int }

// overlaps lists those between each tour and the drivers who could take it over, the
// largest first.
func (t *Task) overlaps(tours, shown []model.Tour) []overlap {
	holders := map[int]int{} // by request
	for k, tour := range shown {
		for j := range tour.Requests() {
			holders[j] = k
		}
	}
	var overlaps []overlap
	for n, tour := range tours {
		shared := map[int]int{} // by driver
		for j := range tour.Requests() {
			if k, held := holders[j]; held && t.Problem.Drivers[k] == t.Problem.Drivers[n] {
				shared[k]++
			}
		}
		for k, count := range shared {
			overlaps = append(overlaps, overlap{tour: n, driver: k, shared: count})
		}
	}
	slices.SortFunc(overlaps, func(a, b overlap) int {
		return cmp.Or(b.shared-a.shared, a.tour-b.tour, a.driver-b.driver)
	})
	return overlaps
}
