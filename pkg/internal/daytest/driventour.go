package daytest

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// breakPlace says where in a tour the break is taken.
type breakPlace struct {
	// taken is false if the tour has no break in it.
	taken bool
	// stop is the number of the stop that the break follows.
	stop int
	// atLab puts the break after unloading at the lab that follows that stop.
	atLab bool
}

var noBreak = breakPlace{}

func afterStop(stop int) breakPlace { return breakPlace{taken: true, stop: stop} }

func atLabAfterStop(stop int) breakPlace { return breakPlace{taken: true, stop: stop, atLab: true} }

// drivenTour is a tour as far as it has been driven. It has timing code of its
// own, and must not use the engines' or package timing, since it is what checks them.
type drivenTour struct {
	*tourEnumerator
	site   int
	now    float64
	aboard []*timedRequest
	// end is the latest arrival at a lab or at the driver's end.
	end    float64
	waited float64
	cost   float64
	valid  bool
}

// fitShift drives a tour, and delays its start until it is within the shift limit. A
// later start never gives an earlier end, so no start before the end less the limit
// can fit.
func (e *tourEnumerator) fitShift(stops []tourStop, start float64, place breakPlace) drivenTour {
	limit := infinity
	if e.driver.MaxShiftMinutes != nil {
		limit = *e.driver.MaxShiftMinutes
	}
	for {
		t := e.drive(stops, start, place)
		t.require(t.end < infinity && t.end <= e.until+tolerance)
		// A tour that is too long even with no waiting fits at no start.
		t.require(t.end-start-t.waited <= limit+tolerance)
		if !t.valid || t.end-start <= limit+tolerance {
			return t
		}
		start = t.end - limit
	}
}

// drive makes the stops from a start, and does each thing as soon as it can.
func (e *tourEnumerator) drive(stops []tourStop, start float64, place breakPlace) drivenTour {
	first, last := e.day.Ends(e.driver)
	t := drivenTour{
		tourEnumerator: e,
		site:           e.sites[first],
		now:            start,
		cost:           e.driver.FixedCostMinutes,
		valid:          true,
	}
	for n, s := range stops {
		t.collect(s)
		if place == afterStop(n) {
			t.takeBreak()
		}
		if s.lab != noLab {
			t.deliver(e.day.Labs[s.lab])
		}
		if place == atLabAfterStop(n) {
			t.takeBreak()
		}
	}
	if t.site != e.sites[last] {
		t.goTo(e.sites[last])
		t.end = t.now
	}
	return t
}

// require makes the tour invalid unless a condition holds.
func (t *drivenTour) require(holds bool) { t.valid = t.valid && holds }

// goTo drives a leg and pays for it. A leg from a site to itself takes the time on
// the matrix's diagonal.
func (t *drivenTour) goTo(site int) {
	minutes := t.travel[t.site][site]
	t.site = site
	t.now += minutes
	if minutes < infinity {
		t.cost += t.day.DrivingPrice * minutes
	}
}

func (t *drivenTour) waitUntil(moment float64) {
	if moment > t.now {
		t.waited += moment - t.now
		t.now = moment
	}
}

func (t *drivenTour) collect(s tourStop) {
	t.goTo(s.site())
	arrive := t.now
	for _, r := range s.requests {
		pickup := r.pickup(arrive)
		t.require(pickup < infinity && pickup <= r.due+tolerance)
		t.waitUntil(pickup)
	}
	t.now += t.day.Sites[t.site].ServiceMinutes

	t.aboard = append(t.aboard, s.requests...)
	load := 0.0
	for _, r := range t.aboard {
		load += cmp.Or(r.Size, 1)
	}
	t.require(t.driver.Capacity == nil || load <= *t.driver.Capacity)
}

func (t *drivenTour) deliver(lab day.Lab) {
	t.goTo(t.sites[lab.Site])
	t.waitUntil(t.clock.Minutes(lab.Opens, 0))
	t.require(t.now < infinity && t.now <= t.clock.Minutes(lab.Closes, infinity)+tolerance)
	for _, r := range t.aboard {
		t.require(t.now <= r.deliverBy+tolerance)
		t.require(r.labs == nil || slices.Contains(r.labs, lab.ID))
		t.cost += t.day.WaitingRate(r.Priority) * (t.now - r.ready)
	}
	t.aboard = nil
	t.end = t.now
	t.now += lab.UnloadMinutes
}

func (t *drivenTour) takeBreak() {
	t.waitUntil(t.breakFrom)
	t.now += t.driver.Break.Minutes
	t.require(t.now <= t.breakUntil+tolerance)
}

// pickup returns the first moment from an arrival on at which the request is
// ready and can be picked up, or +Inf.
func (r *timedRequest) pickup(arrive float64) float64 {
	from := max(arrive, r.ready)
	if r.isOpen(from) {
		return from
	}
	first := infinity
	for _, closed := range r.closed {
		if closed[1] >= from && r.isOpen(closed[1]) {
			first = min(first, closed[1])
		}
	}
	return first
}

func (r *timedRequest) isOpen(moment float64) bool {
	return !slices.ContainsFunc(r.closed, func(closed [2]float64) bool {
		return closed[0]+tolerance < moment && moment < closed[1]
	})
}
