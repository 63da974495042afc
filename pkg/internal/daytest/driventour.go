package daytest

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// breakPlace puts a break after a call's stop, or after unloading at its lab.
type breakPlace struct {
	call  int
	atLab bool
}

var noBreak = breakPlace{call: -1}

// drivenTour is a tour as far as it has been driven. It keeps timing rules of
// its own, so that it can be held against the engines'.
type drivenTour struct {
	*tourWriter
	site   int
	now    float64
	aboard []*want
	// end is the latest arrival at a lab or at the driver's end.
	end    float64
	waited float64
	cost   float64
	valid  bool
}

// fit puts the start off until the tour is within the shift limit. No start
// before the end less the limit can do, since the end never comes sooner.
func (o *tourWriter) fit(calls []call, start float64, place breakPlace) drivenTour {
	limit := never
	if o.driver.MaxShiftMinutes != nil {
		limit = *o.driver.MaxShiftMinutes
	}
	for {
		t := o.drive(calls, start, place)
		t.require(t.end < never && t.end <= o.until+rounding)
		// A tour that is too long even with no waiting fits at no start.
		t.require(t.end-start-t.waited <= limit+rounding)
		if !t.valid || t.end-start <= limit+rounding {
			return t
		}
		start = t.end - limit
	}
}

// drive follows calls from a start, and does each thing as soon as it can.
func (o *tourWriter) drive(calls []call, start float64, place breakPlace) drivenTour {
	first, last := o.day.Ends(o.driver)
	t := drivenTour{tourWriter: o, site: o.sites[first], now: start, cost: o.driver.FixedCostMinutes, valid: true}
	for n, c := range calls {
		t.collect(c)
		if place == (breakPlace{call: n}) {
			t.takeBreak()
		}
		if c.lab != noLab {
			t.deliver(o.day.Labs[c.lab])
		}
		if place == (breakPlace{call: n, atLab: true}) {
			t.takeBreak()
		}
	}
	if t.site != o.sites[last] {
		t.goTo(o.sites[last])
		t.end = t.now
	}
	return t
}

func (t *drivenTour) require(holds bool) { t.valid = t.valid && holds }

// goTo drives and bills a leg. From a site to itself, that is the matrix's diagonal.
func (t *drivenTour) goTo(site int) {
	minutes := t.travel[t.site][site]
	t.site = site
	t.now += minutes
	if minutes < never {
		t.cost += t.day.DrivingPrice * minutes
	}
}

func (t *drivenTour) waitUntil(moment float64) {
	if moment > t.now {
		t.waited += moment - t.now
		t.now = moment
	}
}

func (t *drivenTour) collect(c call) {
	t.goTo(c.site())
	arrive := t.now
	for _, w := range c.wants {
		pickup := w.pickup(arrive)
		t.require(pickup < never && pickup <= w.due+rounding)
		t.waitUntil(pickup)
	}
	t.now += t.day.Sites[t.site].ServiceMinutes

	t.aboard = append(t.aboard, c.wants...)
	load := 0.0
	for _, w := range t.aboard {
		load += cmp.Or(w.Size, 1)
	}
	t.require(t.driver.Capacity == nil || load <= *t.driver.Capacity)
}

func (t *drivenTour) deliver(lab day.Lab) {
	t.goTo(t.sites[lab.Site])
	t.waitUntil(t.clock.Minutes(lab.Opens, 0))
	t.require(t.now < never && t.now <= t.clock.Minutes(lab.Closes, never)+rounding)
	for _, w := range t.aboard {
		t.require(t.now <= w.deliverBy+rounding)
		t.require(w.labs == nil || slices.Contains(w.labs, lab.ID))
		t.cost += t.day.WaitingRate(w.Priority) * (t.now - w.ready)
	}
	t.aboard = nil
	t.end = t.now
	t.now += lab.UnloadMinutes
}

func (t *drivenTour) takeBreak() {
	t.waitUntil(t.breakFrom)
	t.now += t.driver.Break.Minutes
	t.require(t.now <= t.breakUntil+rounding)
}

// pickup returns the first moment from an arrival on at which the request is
// ready and can be picked up, or +Inf.
func (w *want) pickup(arrive float64) float64 {
	from := max(arrive, w.ready)
	if w.isOpen(from) {
		return from
	}
	first := never
	for _, closed := range w.closed {
		if closed[1] >= from && w.isOpen(closed[1]) {
			first = min(first, closed[1])
		}
	}
	return first
}

func (w *want) isOpen(moment float64) bool {
	return !slices.ContainsFunc(w.closed, func(closed [2]float64) bool {
		return closed[0]+rounding < moment && moment < closed[1]
	})
}
