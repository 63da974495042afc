package task

import (
	"cmp"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// mostDrift is how many minutes a request's window may lie from an earlier
// plan's stop and still take its place.
const mostDrift = 120

// oldPickup is one pickup of an earlier plan, which a request of this day may take.
type oldPickup struct {
	site, id string
	// at is the time on the wall clock, in minutes.
	at float64
	// request is the one that has taken it, if any has.
	request int
	taken   bool
}

// Draft lays this day's requests over an earlier plan's tours. The result may
// break any limit: the search repairs it.
func (t *Task) Draft(old *day.Plan) []model.Tour {
	clock, err := day.NewClock(old.Date, old.Timezone)
	if err != nil {
		clock = t.clock
	}
	var pickups []oldPickup
	for _, tour := range old.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				pickup := stop.LeaveMin
				if s, ok := t.siteIndex[stop.Site]; ok {
					pickup -= t.Day.Sites[s].ServiceMinutes
				}
				for _, id := range stop.Requests {
					pickups = append(pickups, oldPickup{site: stop.Site, id: id, at: wallClock(clock, pickup)})
				}
			}
		}
	}
	t.match(pickups, old.Date == "" || old.Date == t.Day.Date)

	tours := make([]model.Tour, len(t.Day.Drivers))
	successors := t.successors(old)
	for n := range old.Tours {
		var tour model.Tour
		for _, trip := range old.Tours[n].Trips {
			before := len(tour)
			for _, stop := range trip.Stops {
				var requests []int
				for _, p := range pickups[:len(stop.Requests)] {
					if p.taken {
						requests = append(requests, p.request)
					}
				}
				pickups = pickups[len(stop.Requests):]
				slices.SortFunc(requests, t.byReady)
				for _, j := range requests {
					tour = append(tour, model.Pickup(j))
				}
			}
			if len(tour) > before {
				tour = append(tour, model.Delivery(t.labOf(trip.Lab, 0)))
			}
		}
		if k, found := successors[n]; found {
			tours[k] = tour
		}
	}
	return tours
}

// match gives old pickups to requests at the same site: first to the same id, then
// by time of day. Across dates an id may be a coincidence, so there it counts
// only if the time fits too.
func (t *Task) match(pickups []oldPickup, sameDate bool) {
	unmatched := map[string]int{}
	for j, i := range t.Requests {
		unmatched[t.Day.Requests[i].ID] = j
	}
	var open []*oldPickup
	for n := range pickups {
		p := &pickups[n]
		j, known := unmatched[p.id]
		sameSite := known && t.Day.Requests[t.Requests[j]].Site == p.site
		if sameSite && (sameDate || t.drift(j, p.at) == 0) {
			p.request = j
			p.taken = true
			delete(unmatched, p.id)
		} else {
			open = append(open, p)
		}
	}

	bySite := map[string][]int{}
	for _, j := range unmatched {
		site := t.Day.Requests[t.Requests[j]].Site
		bySite[site] = append(bySite[site], j)
	}
	for _, queue := range bySite {
		slices.SortFunc(queue, t.byReady)
	}
	slices.SortStableFunc(open, func(a, b *oldPickup) int { return cmp.Compare(a.at, b.at) })
	// Requests that fit choose first, so that one which has moved cannot take
	// the place of one which has not.
	for _, limit := range []float64{0, mostDrift} {
		for _, p := range open {
			queue := bySite[p.site]
			// The last request that is ready by then, or else the next.
			at, _ := slices.BinarySearchFunc(queue, p.at+1e-3, func(j int, at float64) int {
				return cmp.Compare(wallClock(t.clock, t.Problem.Requests[j].Ready), at)
			})
			if at == len(queue) || at > 0 && t.drift(queue[at-1], p.at) <= t.drift(queue[at], p.at) {
				at--
			}
			if !p.taken && at >= 0 && t.drift(queue[at], p.at) <= limit {
				p.request = queue[at]
				p.taken = true
				bySite[p.site] = slices.Delete(queue, at, at+1)
			}
		}
	}
}

// drift is how far a wall-clock time lies outside request j's window.
func (t *Task) drift(j int, at float64) float64 {
	r := &t.Problem.Requests[j]
	ready := wallClock(t.clock, r.Ready)
	return max(0, ready-at-1e-3, at-(ready+r.Due-r.Ready)-1e-3)
}

func (t *Task) byReady(i, j int) int {
	return cmp.Or(cmp.Compare(t.Problem.Requests[i].Ready, t.Problem.Requests[j].Ready), cmp.Compare(i, j))
}

// successors picks a driver of this day for each earlier tour: the same driver, or else
// the free one whose hours cover most of the tour. Some tours may get none.
func (t *Task) successors(old *day.Plan) map[int]int {
	free := map[string]int{}
	for k, d := range t.Day.Drivers {
		free[d.ID] = k
	}
	drivers := map[int]int{}
	for n, tour := range old.Tours {
		if k, isFree := free[tour.Driver]; isFree {
			drivers[n] = k
			delete(free, tour.Driver)
		}
	}
	for n, tour := range old.Tours {
		if _, taken := drivers[n]; taken || len(tour.Trips) == 0 {
			continue
		}
		from := tour.Trips[0].DepartMin
		until := tour.Trips[len(tour.Trips)-1].ArriveMin
		most := math.Inf(-1)
		for k, d := range t.Problem.Drivers {
			_, isFree := free[t.Day.Drivers[k].ID]
			if cover := min(until, d.Until) - max(from, d.Start.Free); isFree && cover > most {
				drivers[n] = k
				most = cover
			}
		}
		if k, found := drivers[n]; found {
			delete(free, t.Day.Drivers[k].ID)
		}
	}
	return drivers
}

// wallClock turns elapsed minutes into minutes on the wall clock. They differ after
// a daylight-saving change.
func wallClock(clock day.Clock, minutes float64) float64 {
	_, atMidnight := clock.At(0).Zone()
	_, then := clock.At(minutes).Zone()
	return minutes + float64(then-atMidnight)/60
}
