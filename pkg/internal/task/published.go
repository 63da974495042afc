package task

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// RemainingTours returns what is left of published tours. It may break any limit.
func (t *Task) RemainingTours(published []day.Tour) []model.Tour {
	open := map[string]int{}
	for j, i := range t.Requests {
		open[t.Day.Requests[i].ID] = j
	}
	drivers := map[string]int{}
	for k, driver := range t.Day.Drivers {
		drivers[driver.ID] = k
	}
	tours := make([]model.Tour, len(t.Day.Drivers))
	for _, tour := range published {
		k, known := drivers[tour.Driver]
		if !known {
			continue
		}
		// A driver on the road first ends that trip, straight away unless it is published.
		current := t.Problem.Drivers[k].IdleTour()
		var later model.Tour
		continued := false
		for _, trip := range tour.Trips {
			var visits model.Tour
			for _, id := range requestsOf(&trip) {
				if j, isOpen := open[id]; isOpen {
					visits = append(visits, model.Pickup(j))
					delete(open, id)
				}
			}
			delivery := model.Delivery(t.labOf(trip.Lab, 0))
			switch {
			case !continued && t.continues(k, &trip):
				current = slices.Concat(visits, model.Tour{delivery})
				continued = len(visits) > 0
			case len(visits) > 0:
				later = append(append(later, visits...), delivery)
			}
		}
		tours[k] = slices.Concat(current, later)
	}
	return tours
}

// WithoutPostponed returns published tours without the requests that are no longer
// ready for their stops. Left in place, those would hold up all that follows.
func (t *Task) WithoutPostponed(published []day.Tour) []day.Tour {
	tours := slices.Clone(published)
	for n := range tours {
		tours[n].Trips = slices.Clone(tours[n].Trips)
		for i := range tours[n].Trips {
			trip := &tours[n].Trips[i]
			trip.Stops = slices.Clone(trip.Stops)
			for k, stop := range trip.Stops {
				trip.Stops[k].Requests = slices.DeleteFunc(slices.Clone(stop.Requests), func(id string) bool {
					_, known := t.requestIndex[id]
					return known && stop.State != day.Done && t.readyAt(t.request(id)) > stop.LeaveMin+tolerance
				})
			}
		}
	}
	return tours
}

// continues reports whether a published trip is the one that driver k is on.
func (t *Task) continues(k int, trip *day.Trip) bool {
	if !t.Problem.Drivers[k].OnRoad() {
		return false
	}
	aboard := requestsOf(t.live.histories[k].open)
	if len(aboard) == 0 {
		return trip.State == day.UnderWay
	}
	return slices.ContainsFunc(requestsOf(trip), func(id string) bool { return slices.Contains(aboard, id) })
}
