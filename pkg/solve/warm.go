package solve

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// mostDrift is how many minutes a request's window may lie from an earlier
// plan's stop and still take its place.
const mostDrift = 120

// place is one pickup of an earlier plan, which a request of this day may take.
type place struct {
	site, id string
	// at is the time on the wall clock, in minutes.
	at float64
	// request is the one that has taken it, if any has.
	request int
	taken   bool
}

// draft lays this day's requests over an earlier plan's tours. The result may
// break any limit: the search repairs it.
func (t *task) draft(old *day.Plan) []model.Tour {
	clock, err := day.NewClock(old.Date, old.Timezone)
	if err != nil {
		clock = t.clock
	}
	var places []place
	for _, tour := range old.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				pickup := stop.LeaveMin
				if s, ok := t.sites[stop.Site]; ok {
					pickup -= t.day.Sites[s].ServiceMinutes
				}
				for _, id := range stop.Requests {
					places = append(places, place{site: stop.Site, id: id, at: dial(clock, pickup)})
				}
			}
		}
	}
	t.match(places, old.Date == "" || old.Date == t.day.Date)

	tours := make([]model.Tour, len(t.day.Drivers))
	for n, k := range t.successors(old) {
		var tour model.Tour
		for _, trip := range old.Tours[n].Trips {
			before := len(tour)
			for _, stop := range trip.Stops {
				var requests []int
				for _, p := range places[:len(stop.Requests)] {
					if p.taken {
						requests = append(requests, p.request)
					}
				}
				places = places[len(stop.Requests):]
				slices.SortFunc(requests, t.byReady)
				for _, j := range requests {
					tour = append(tour, model.Pickup(j))
				}
			}
			if len(tour) > before {
				tour = append(tour, model.Delivery(t.labOf(trip.Lab, 0)))
			}
		}
		if k >= 0 {
			tours[k] = tour
		}
	}
	return tours
}

// match gives places to requests at the same site: first to the same id, then
// by time of day. Across dates an id may be a coincidence, so there it counts
// only if the time fits too.
func (t *task) match(places []place, sameDate bool) {
	unmatched := map[string]int{}
	for j, i := range t.requests {
		unmatched[t.day.Requests[i].ID] = j
	}
	var open []*place
	for n := range places {
		p := &places[n]
		if j, ok := unmatched[p.id]; ok && t.day.Requests[t.requests[j]].Site == p.site &&
			(sameDate || t.drift(j, p.at) == 0) {
			p.request = j
			p.taken = true
			delete(unmatched, p.id)
		} else {
			open = append(open, p)
		}
	}

	bySite := map[string][]int{}
	for _, j := range unmatched {
		site := t.day.Requests[t.requests[j]].Site
		bySite[site] = append(bySite[site], j)
	}
	for _, queue := range bySite {
		slices.SortFunc(queue, t.byReady)
	}
	slices.SortStableFunc(open, func(a, b *place) int { return cmp.Compare(a.at, b.at) })
	// Requests that fit choose first, so that one which has moved cannot take
	// the place of one which has not.
	for _, limit := range []float64{0, mostDrift} {
		for _, p := range open {
			queue := bySite[p.site]
			// The last request that is ready by then, or else the next.
			at, _ := slices.BinarySearchFunc(queue, p.at+1e-3, func(j int, at float64) int {
				return cmp.Compare(dial(t.clock, t.problem.Requests[j].Ready), at)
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
func (t *task) drift(j int, at float64) float64 {
	r := &t.problem.Requests[j]
	ready := dial(t.clock, r.Ready)
	return max(0, ready-at-1e-3, at-(ready+r.Due-r.Ready)-1e-3)
}

func (t *task) byReady(i, j int) int {
	return cmp.Or(cmp.Compare(t.problem.Requests[i].Ready, t.problem.Requests[j].Ready), cmp.Compare(i, j))
}

// successors picks a driver of this day, or −1, for each earlier tour: the same
// driver, or else the free one whose hours cover most of the tour.
func (t *task) successors(old *day.Plan) []int {
	free := map[string]int{}
	for k, d := range t.day.Drivers {
		free[d.ID] = k
	}
	drivers := make([]int, len(old.Tours))
	for n, tour := range old.Tours {
		drivers[n] = -1
		if k, ok := free[tour.Driver]; ok {
			drivers[n] = k
			delete(free, tour.Driver)
		}
	}
	for n, tour := range old.Tours {
		if drivers[n] >= 0 || len(tour.Trips) == 0 {
			continue
		}
		from := tour.Trips[0].DepartMin
		until := tour.Trips[len(tour.Trips)-1].ArriveMin
		most := 0.0
		for k, d := range t.problem.Drivers {
			_, isFree := free[t.day.Drivers[k].ID]
			if cover := min(until, d.Until) - max(from, d.Start.Free); isFree && (drivers[n] < 0 || cover > most) {
				drivers[n], most = k, cover
			}
		}
		if drivers[n] >= 0 {
			delete(free, t.day.Drivers[drivers[n]].ID)
		}
	}
	return drivers
}

// dial turns elapsed minutes into minutes on the wall clock. They differ after
// a daylight-saving change.
func dial(clock day.Clock, minutes float64) float64 {
	_, atMidnight := clock.At(0).Zone()
	_, then := clock.At(minutes).Zone()
	return minutes + float64(then-atMidnight)/60
}
