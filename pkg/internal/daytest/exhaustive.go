package daytest

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

const (
	// tolerance is how far a time may pass a limit. It absorbs rounding error only.
	tolerance = 1e-9
	// maxRequests keeps a mistaken call from running for hours.
	maxRequests = 10
)

var infinity = math.Inf(1)

// Exhaustive returns the rank of the best valid plan of d: the weight that it
// leaves unassigned, then its objective. It tries every way to group requests
// into stops, stops into trips, trips into tours and tours among drivers.
//
// Seven requests take milliseconds, and each one more takes about ten times as
// long. It panics if d is not valid or has more than ten requests.
func Exhaustive(d *day.Day) (unassignedWeight int, objective float64) {
	o := newOracle(d)
	o.extendTrip(0, o.lab, segment{latest: infinity})

	// best[s] is the least cost at which the drivers so far serve exactly s.
	best := o.noneServed()
	type hours struct{ from, until, shift float64 }
	tours := map[hours][]float64{}
	for _, driver := range d.Drivers {
		h := hours{
			from:  o.clock.Minutes(driver.Available[0], 0),
			until: o.clock.Minutes(driver.Available[1], infinity),
			shift: infinity,
		}
		if driver.MaxShiftMinutes != nil {
			h.shift = *driver.MaxShiftMinutes
		}
		if tours[h] == nil {
			search := tourSearch{oracle: o, from: h.from, until: h.until, shift: h.shift, best: o.noneServed()}
			search.extend(0, segment{latest: infinity}, make([]delivery, 0, maxRequests))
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
		left := int(o.sets[o.all&^s].weight)
		if cost < infinity && (left < unassignedWeight || left == unassignedWeight && cost < objective) {
			unassignedWeight = left
			objective = cost
		}
	}
	return unassignedWeight, objective
}

// segment is a stretch of driving as a function of its start t: it ends at
// max(t+busy, earliest), and keeps its limits if t ≤ latest. Nothing is gained
// by waiting longer than that, except before a tour's first departure.
type segment struct{ busy, earliest, latest float64 }

func (s segment) end(start float64) float64 { return max(start+s.busy, s.earliest) }

func (s segment) plus(minutes float64) segment {
	return segment{s.busy + minutes, s.earliest + minutes, s.latest}
}

// by requires s to end by limit, and reports whether it can.
func (s segment) by(limit float64) (segment, bool) {
	if s.busy == infinity || s.earliest > limit+tolerance {
		return s, false
	}
	s.latest = min(s.latest, limit-s.busy)
	return s, true
}

// then appends next to s, and reports whether next can start in time.
func (s segment) then(next segment) (segment, bool) {
	s, ok := s.by(next.latest)
	return segment{s.busy + next.busy, next.end(s.earliest), s.latest}, ok
}

// asGoodAs reports whether s dominates other.
func (s segment) asGoodAs(other segment) bool {
	return s.busy <= other.busy && s.earliest <= other.earliest && s.latest >= other.latest
}

// requestSet sums up a set of requests.
type requestSet struct {
	weight, weightedReady          float64
	lastReady, firstDue, deliverBy float64
}

// oracle holds a day's tables. A set of requests is an int with a bit for each.
type oracle struct {
	day    *day.Day
	clock  day.Clock
	travel day.Matrix
	lab    int          // the lab's site
	all    int          // the set of every request
	atSite []int        // by site: its requests
	sets   []requestSet // by set
	trips  [][]segment  // by set: the trips that collect it and that no other dominates
}

func newOracle(d *day.Day) *oracle {
	if err := d.Validate(); err != nil {
		panic("daytest: the day is not valid: " + err.Error())
	}
	if len(d.Requests) > maxRequests {
		panic("daytest: too many requests for exhaustive search")
	}
	sites := d.SiteIndex()
	o := &oracle{day: d, lab: sites[d.Labs[0].Site], all: 1<<len(d.Requests) - 1, atSite: make([]int, len(sites))}
	o.clock, _ = d.Clock() // the day is valid
	o.travel, _ = d.TravelMinutes()
	o.trips = make([][]segment, o.all+1)
	o.sets = []requestSet{{firstDue: infinity, deliverBy: o.clock.Minutes(d.Labs[0].Closes, infinity)}}
	for i, q := range d.Requests {
		o.atSite[sites[q.Site]] |= 1 << i
		weight := float64(d.Weight(q.Priority))
		ready := o.clock.Minutes(q.Ready, 0)
		for _, g := range o.sets { // each set so far, with q added
			o.sets = append(o.sets, requestSet{
				weight:        g.weight + weight,
				weightedReady: g.weightedReady + weight*ready,
				lastReady:     max(g.lastReady, ready),
				firstDue:      min(g.firstDue, o.clock.Minutes(q.Due, infinity)),
				deliverBy:     min(g.deliverBy, o.clock.Minutes(q.DeliverBy, infinity)),
			})
		}
	}
	return o
}

// noneServed returns a table of costs by set in which only the empty set has one.
func (o *oracle) noneServed() []float64 {
	costs := slices.Repeat([]float64{infinity}, o.all+1)
	costs[0] = 0
	return costs
}

// extendTrip lists every trip that begins with prefix. At the end of prefix, the
// driver leaves site with the set aboard.
func (o *oracle) extendTrip(aboard, site int, prefix segment) {
	trip, inTime := prefix.plus(o.travel[site][o.lab]).by(o.sets[aboard].deliverBy)
	if inTime && aboard != 0 {
		if !slices.ContainsFunc(o.trips[aboard], func(kept segment) bool { return kept.asGoodAs(trip) }) {
			o.trips[aboard] = append(slices.DeleteFunc(o.trips[aboard], trip.asGoodAs), trip)
		}
	}
	for next, requests := range o.atSite {
		waiting := requests &^ aboard
		for stop := waiting; stop > 0; stop = (stop - 1) & waiting {
			if s, ok := prefix.plus(o.travel[site][next]).by(o.sets[stop].firstDue); ok {
				s.earliest = max(s.earliest, o.sets[stop].lastReady)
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
	segment
	weight float64
}

// extend tries every tour that begins with prefix. That has made the given
// deliveries, of the set served, and ends when the driver is free to leave again.
func (t *tourSearch) extend(served int, prefix segment, deliveries []delivery) {
	rest := t.all &^ served
	for set := rest; set > 0; set = (set - 1) & rest {
		for _, trip := range t.trips[set] {
			tour, ok := prefix.then(trip)
			// Cost never falls with a later start, so take the first that fits the shift.
			start := max(t.from, tour.earliest-t.shift)
			fitsShift := tour.busy <= t.shift+tolerance
			inTime := start <= tour.latest+tolerance && tour.end(start) <= t.until+tolerance
			if !ok || !fitsShift || !inTime {
				continue
			}
			deliveries := append(deliveries, delivery{tour, t.sets[set].weight})
			cost := -t.sets[served|set].weightedReady
			for _, d := range deliveries {
				cost += d.weight * d.end(start)
			}
			t.best[served|set] = min(t.best[served|set], cost)
			t.extend(served|set, tour.plus(t.day.Labs[0].UnloadMinutes), deliveries)
		}
	}
}
