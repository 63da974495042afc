package solve

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// noticeable is the least lateness that is flagged: half of what the checker
// lets pass.
const noticeable = 5e-4

// flagLate marks each limit that driver k's trips miss.
func (t *task) flagLate(k int, trips []day.Trip) {
	inf := math.Inf(1)
	flag := func(list *[]day.Miss, request, limit string, minutes float64) {
		if minutes > noticeable {
			*list = append(*list, day.Miss{Request: request, Limit: limit, Minutes: tidy(minutes)})
		}
	}
	driver := &t.day.Drivers[k]
	start := trips[0].DepartMin
	if t.rest != nil && t.rest.pasts[k].started {
		start = min(start, t.rest.pasts[k].start)
	}
	if t.givesUpBreak(k, trips, start) {
		flag(&trips[len(trips)-1].Late, "", "break", driver.Break.Minutes)
	}
	if t.rest == nil {
		return
	}
	for i := range trips {
		trip := &trips[i]
		for s := range trip.Stops {
			stop := &trip.Stops[s]
			for _, id := range stop.Requests {
				q := t.request(id)
				pickup := stop.ArriveMin
				if stop.State != day.Done {
					pickup = t.pickupAt(q, pickup)
				}
				flag(&stop.Late, id, "due", pickup-q.LatestPickup(t.clock))
				flag(&stop.Late, id, "deliver_by", trip.ArriveMin-t.day.Deadline(t.clock, *q))
			}
		}
		flag(&trip.Late, "", "closes", trip.ArriveMin-t.clock.Minutes(t.day.Labs[t.labOf(trip.Lab, 0)].Closes, inf))
		flag(&trip.Late, "", "available", end(trip)-t.clock.Minutes(driver.Available[1], inf))
		if driver.MaxShiftMinutes != nil {
			flag(&trip.Late, "", "max_shift_minutes", end(trip)-start-*driver.MaxShiftMinutes)
		}
	}
}

// givesUpBreak reports whether driver k has a break, and takes it neither in their
// trips nor before or after them.
func (t *task) givesUpBreak(k int, trips []day.Trip, start float64) bool {
	rest := model.BreakOf(t.day.Drivers[k], t.clock)
	switch {
	case rest.Minutes == 0 || t.rest != nil && t.hasRested(k):
		return false
	case rest.Fits(math.Inf(-1), start, noticeable) || rest.Fits(end(&trips[len(trips)-1]), math.Inf(1), noticeable):
		return false
	}
	return !slices.ContainsFunc(trips, func(trip day.Trip) bool { return trip.Break != nil })
}

// end is when a trip, and any drive that follows it, is over.
func end(trip *day.Trip) float64 {
	if trip.Then != nil {
		return trip.Then.ArriveMin
	}
	return trip.ArriveMin
}
