package task

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// tolerance is the minutes by which two times of a plan may differ and count as the
// same. It is half of what the checker lets pass.
const tolerance = 5e-4

// flagLate marks each limit that driver k's trips miss.
func (t *Task) flagLate(k int, trips []day.Trip) {
	inf := math.Inf(1)
	flag := func(list *[]day.Miss, request, limit string, minutes float64) {
		if minutes > tolerance {
			*list = append(*list, day.Miss{Request: request, Limit: limit, Minutes: withoutNoise(minutes)})
		}
	}
	driver := &t.Day.Drivers[k]
	start := trips[0].DepartMin
	if t.UnderWay() && t.live.histories[k].started {
		start = min(start, t.live.histories[k].start)
	}
	if t.givesUpBreak(k, trips, start) {
		flag(&trips[len(trips)-1].Late, "", "break", driver.Break.Minutes)
	}
	if !t.UnderWay() {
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
				flag(&stop.Late, id, "deliver_by", trip.ArriveMin-t.Day.Deadline(t.clock, *q))
			}
		}
		flag(&trip.Late, "", "closes", trip.ArriveMin-t.clock.Minutes(t.Day.Labs[t.labOf(trip.Lab, 0)].Closes, inf))
		flag(&trip.Late, "", "available", tripEnd(trip)-t.clock.Minutes(driver.Available[1], inf))
		if driver.MaxShiftMinutes != nil {
			flag(&trip.Late, "", "max_shift_minutes", tripEnd(trip)-start-*driver.MaxShiftMinutes)
		}
	}
}

// givesUpBreak reports whether driver k has a break, and takes it neither in their
// trips nor before or after them.
func (t *Task) givesUpBreak(k int, trips []day.Trip, start float64) bool {
	rest := model.BreakOf(t.Day.Drivers[k], t.clock)
	end := tripEnd(&trips[len(trips)-1])
	switch {
	case rest.Minutes == 0 || t.UnderWay() && t.hasRested(k):
		return false
	case rest.Fits(math.Inf(-1), start, tolerance) || rest.Fits(end, math.Inf(1), tolerance):
		return false
	}
	return !slices.ContainsFunc(trips, func(trip day.Trip) bool { return trip.Break != nil })
}

// tripEnd is when a trip, and any drive that follows it, is over.
func tripEnd(trip *day.Trip) float64 {
	if trip.Then != nil {
		return trip.Then.ArriveMin
	}
	return trip.ArriveMin
}
