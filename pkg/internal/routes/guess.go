package routes

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/master"
)

// firstDuals guesses each request's dual. For the cost, that is what a solution
// saves without the request.
func (s *stage) firstDuals(best model.Solution) []float64 {
	duals := make([]float64, len(s.Requests))
	for j := range s.Requests {
		switch r := &s.Requests[j]; s.Goal {
		case master.Unassigned:
			duals[j] = r.Weight / 2
		case master.Cost:
			duals[j] = r.Rate * s.LeastWait(j)
		}
	}
	if s.Goal != master.Cost {
		return duals
	}
	for k, tour := range best.Tours {
		d := &s.Drivers[k]
		with, _ := s.Time(d, tour)
		for j := range tour.Requests() {
			others := tour.Keeping(d, func(other int) bool { return other != j })
			if without, valid := s.Time(d, others); valid {
				duals[j] = max(duals[j], with.Cost-without.Cost)
			}
		}
	}
	return duals
}

// floor is a bound that needs no pricing: the waiting if every request had a
// driver to itself, and the weight that may go unassigned were the dearest. If all
// are served, each site must be driven to as well.
func (s *stage) floor() (bound float64) {
	if s.Goal != master.Cost {
		return 0
	}
	type load struct{ weight, costPerWeight float64 }
	loads := make([]load, len(s.Requests))
	for j := range s.Requests {
		r := &s.Requests[j]
		loads[j] = load{r.Weight, r.Rate * s.LeastWait(j) / r.Weight}
	}
	slices.SortFunc(loads, func(a, b load) int { return cmp.Compare(b.costPerWeight, a.costPerWeight) })
	spare := s.Limit.Unassigned
	for _, l := range loads {
		left := min(spare, l.weight)
		spare -= left
		bound += (l.weight - left) * l.costPerWeight
	}
	if s.Limit.Unassigned == 0 && s.DrivingPrice > 0 {
		bound += s.DrivingPrice * s.leastDriving()
	}
	return bound
}

// leastDriving sums the shortest drive to each place that has a request, unless a
// driver is already making a stop there.
func (s *stage) leastDriving() (minutes float64) {
	for _, to := range s.StopPlaces() {
		if slices.ContainsFunc(s.Drivers, func(d model.Driver) bool { return d.Start.Stop == to }) {
			continue
		}
		shortest := inf
		for from := range s.Places {
			if from != to && s.Travel.Least(from, to) < inf {
				shortest = min(shortest, s.Driving(from, to))
			}
		}
		minutes += shortest
	}
	return minutes
}
