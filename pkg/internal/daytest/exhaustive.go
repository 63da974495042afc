package daytest

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

const (
	// rounding is how far a time may pass a limit: float error and no more.
	rounding = 1e-9
	// mostRequests keeps a mistaken call from running for hours.
	mostRequests = 10
)

var never = math.Inf(1)

// Exhaustive returns the rank of the best valid plan of d: the weight that it
// leaves unassigned, then its objective. It tries every way to group requests
// into stops, stops into trips, trips into tours and tours among drivers.
//
// Seven requests take milliseconds, and each one more takes about ten times as
// long. It panics if d is not valid or has more than ten requests.
func Exhaustive(d *day.Day) (unassignedWeight int, objective float64) {
	o := newOracle(d)
	o.extendTrip(0, o.lab, span{latest: never})

	// best[s] is the least cost at which the drivers so far serve exactly s.
	best := o.noneServed()
	type hours struct{ from, until, shift float64 }
	tours := map[hours][]float64{}
	for _, driver := range d.Drivers {
		h := hours{o.clock.Minutes(driver.Available[0], 0), o.clock.Minutes(driver.Available[1], never), never}
		if driver.MaxShiftMinutes != nil {
			h.shift = *driver.MaxShiftMinutes
		}
		if tours[h] == nil {
			search := tourSearch{oracle: o, from: h.from, until: h.until, shift: h.shift, best: o.noneServed()}
			search.extend(0, span{latest: never}, make([]delivery, 0, mostRequests))
			tours[h] = search.best
		}
		tour := tours[h]
		for s := o.all; s > 0; s-- { // downwards, so that best[s&^own] is still without this driver
			for own := s; own > 0; own = (own - 1) & s {
				best[s] = min(best[s], best[s&^own]+tour[own])
			}
		}
	}

	unassignedWeight = math.MaxInt
	for s, cost := range best {
		left := int(o.groups[o.all&^s].weight)
		if cost < never && (left < unassignedWeight || left == unassignedWeight && cost < objective) {
			unassignedWeight, objective = left, cost
		}
	}
	return unassignedWeight, objective
}

// span is a stretch of driving as a function of its start t: it ends at
// max(t+busy, earliest), and keeps its limits if t ≤ latest. Nothing is gained
// by waiting longer than that, except before a tour's first departure.
type span struct{ busy, earliest, latest float64 }

func (s span) end(start float64) float64 { return max(start+s.busy, s.earliest) }

func (s span) plus(minutes float64) span {
	return span{s.busy + minutes, s.earliest + minutes, s.latest}
}

// by requires s to end by limit, and reports whether it can.
func (s span) by(limit float64) (span, bool) {
	if s.busy == never || s.earliest > limit+rounding {
		return s, false
	}
	s.latest = min(s.latest, limit-s.busy)
	return s, true
}

// then appends next to s, and reports whether next can start in time.
func (s span) then(next span) (span, bool) {
	s, ok := s.by(next.latest)
	return span{s.busy + next.busy, next.end(s.earliest), s.latest}, ok
}

func (s span) asGoodAs(other span) bool {
	return s.busy <= other.busy && s.earliest <= other.earliest && s.latest >= other.latest
}

// group sums up a set of requests.
type group struct {
	weight, weightedReady          float64
	lastReady, firstDue, deliverBy float64
}

// oracle holds a day's tables. A set of requests is an int with a bit for each.
type oracle struct {
	day    *day.Day
	clock  day.Clock
	travel day.Matrix
	lab    int
	all    int
	atSite []int    // by site: its requests
	groups []group  // by set
	trips  [][]span // by set: the trips that collect it, less those that another matches in every way
}

func newOracle(d *day.Day) *oracle {
	if err := d.Validate(); err != nil {
		panic("daytest: the day is not valid: " + err.Error())
	}
	if len(d.Requests) > mostRequests {
		panic("daytest: too many requests for exhaustive search")
	}
	sites := d.SiteIndex()
	o := &oracle{day: d, lab: sites[d.Labs[0].Site], all: 1<<len(d.Requests) - 1, atSite: make([]int, len(sites))}
	o.clock, _ = d.Clock() // the day is valid
	o.travel, _ = d.TravelMinutes()
	o.trips = make([][]span, o.all+1)
	o.groups = []group{{firstDue: never, deliverBy: o.clock.Minutes(d.Labs[0].Closes, never)}}
	for i, q := range d.Requests {
		o.atSite[sites[q.Site]] |= 1 << i
		weight := float64(d.Weight(q.Priority))
		ready := o.clock.Minutes(q.Ready, 0)
		for _, g := range o.groups { // each set so far, with q added
			o.groups = append(o.groups, group{
				weight:        g.weight + weight,
				weightedReady: g.weightedReady + weight*ready,
				lastReady:     max(g.lastReady, ready),
				firstDue:      min(g.firstDue, o.clock.Minutes(q.Due, never)),
				deliverBy:     min(g.deliverBy, o.clock.Minutes(q.DeliverBy, never)),
			})
		}
	}
	return o
}

// noneServed returns a table of costs by set in which only the empty set has one.
func (o *oracle) noneServed() []float64 {
	costs := slices.Repeat([]float64{never}, o.all+1)
	costs[0] = 0
	return costs
}

// extendTrip lists every trip that begins with sofar, which leaves site with
// aboard collected.
func (o *oracle) extendTrip(aboard, site int, sofar span) {
	if trip, ok := sofar.plus(o.travel[site][o.lab]).by(o.groups[aboard].deliverBy); ok && aboard != 0 {
		if !slices.ContainsFunc(o.trips[aboard], func(kept span) bool { return kept.asGoodAs(trip) }) {
			o.trips[aboard] = append(slices.DeleteFunc(o.trips[aboard], trip.asGoodAs), trip)
		}
	}
	for next, requests := range o.atSite {
		waiting := requests &^ aboard
		for stop := waiting; stop > 0; stop = (stop - 1) & waiting {
			if s, ok := sofar.plus(o.travel[site][next]).by(o.groups[stop].firstDue); ok {
				s.earliest = max(s.earliest, o.groups[stop].lastReady)
				o.extendTrip(aboard|stop, next, s.plus(o.day.Sites[next].ServiceMinutes))
			}
		}
	}
}

// tourSearch finds one driver's cheapest tour for every set of requests.
type tourSearch struct {
	*oracle
	from, until, shift float64
	best               []float64
}

// delivery is a tour up to one arrival at the lab, and the weight then aboard.
type delivery struct {
	span
	weight float64
}

// extend tries every tour that begins with sofar, which has made the given
// deliveries of the set served and is free to leave again.
func (t *tourSearch) extend(served int, sofar span, deliveries []delivery) {
	rest := t.all &^ served
	for set := rest; set > 0; set = (set - 1) & rest {
		for _, trip := range t.trips[set] {
			tour, ok := sofar.then(trip)
			// Cost never falls with a later start, so take the first that fits the shift.
			start := max(t.from, tour.earliest-t.shift)
			if !ok || tour.busy > t.shift+rounding || start > tour.latest+rounding ||
				tour.end(start) > t.until+rounding {
				continue
			}
			deliveries := append(deliveries, delivery{tour, t.groups[set].weight})
			cost := -t.groups[served|set].weightedReady
			for _, d := range deliveries {
				cost += d.weight * d.end(start)
			}
			t.best[served|set] = min(t.best[served|set], cost)
			t.extend(served|set, tour.plus(t.day.Labs[0].UnloadMinutes), deliveries)
		}
	}
}
