package day

import (
	"cmp"
	"math"
	"slices"
)

const maxWindows = 48

// LatestPickup returns the sooner of a valid request's Due and the end of its
// last window, or +Inf.
func (q Request) LatestPickup(clock Clock) float64 {
	due := clock.Minutes(q.Due, math.Inf(1))
	if windows := q.Windows.Items(); windows != nil {
		due = min(due, clock.Minutes(windows[len(windows)-1][1], 0))
	}
	return due
}

// Closed returns when a valid request cannot be picked up at its site, in order
// of their starts: outside the site's hours, unless the request can wait in a
// lockbox, and before or between its own windows. A pickup may fall on either
// end of such a time. The times may overlap, and their ends may be infinite.
//
// Wall-clock hours hold on every date up to the last on which the request has a
// time, and hours that run through midnight do not close then.
func (s Site) Closed(clock Clock, q Request) (closed [][2]float64) {
	if hours := s.Hours.Items(); hours != nil && (!s.Lockbox || q.NoLockbox) {
		open := openTimes(clock, hours, q.lastTime(clock))
		closed = gapsBefore(open)
		if closes := open[len(open)-1][1]; !math.IsInf(closes, 1) {
			closed = append(closed, [2]float64{closes, math.Inf(1)})
		}
	}
	closed = append(closed, gapsBefore(resolve(clock, q.Windows.Items()))...)
	slices.SortFunc(closed, byStart)
	return closed
}

func byStart(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) }

// lastTime returns the latest of the times that a request states.
func (q Request) lastTime(clock Clock) float64 {
	last := max(clock.Minutes(q.Ready, 0), clock.Minutes(q.Due, 0), clock.Minutes(q.DeliverBy, 0))
	for _, window := range q.Windows.Items() {
		last = max(last, clock.Minutes(window[1], 0))
	}
	return last
}

func resolve(clock Clock, windows [][2]Time) (minutes [][2]float64) {
	for _, window := range windows {
		minutes = append(minutes, [2]float64{clock.Minutes(window[0], 0), clock.Minutes(window[1], 0)})
	}
	return minutes
}

// gapsBefore returns the gap before each window, from the end of the previous
// window or else from -Inf.
func gapsBefore(windows [][2]float64) (gaps [][2]float64) {
	last := math.Inf(-1)
	for _, window := range windows {
		gaps = append(gaps, [2]float64{last, window[0]})
		last = window[1]
	}
	return gaps
}

// openTimes returns when a site with some hours is open, in order. Wall-clock
// hours repeat, on each date that has begun by lastTime.
func openTimes(clock Clock, hours [][2]Time, lastTime float64) [][2]float64 {
	if slices.ContainsFunc(hours, func(window [2]Time) bool { return !onWallClock(window) }) {
		return resolve(clock, hours)
	}
	daily := joinAtMidnight(hours)
	if len(daily) == 1 && daily[0][1].value-daily[0][0].value >= minutesPerDay {
		return [][2]float64{{0, math.Inf(1)}}
	}

	var open [][2]float64
	wholeDate := [2]Time{{form: wallClock}, {form: wallClock, value: minutesPerDay}}
	for date := -1; date <= 0 || clock.onDate(wholeDate, date)[0] <= lastTime; date++ {
		for _, window := range daily {
			minutes := clock.onDate(window, date)
			if date >= 0 || minutes[1] > 0 {
				open = append(open, minutes)
			}
		}
	}
	return union(open)
}

// joinAtMidnight lets hours that end at 24:00, or at 23:59, run on into those
// that begin at 00:00.
func joinAtMidnight(hours [][2]Time) [][2]Time {
	first := hours[0]
	closes := hours[len(hours)-1][1]
	if first[0].value > 0 || closes.value < minutesPerDay-1 {
		return hours
	}
	joined := slices.Clone(hours)
	joined[len(joined)-1][1].value = max(closes.value, first[1].value+minutesPerDay)
	return joined
}

// union sorts windows, and makes one of those that overlap.
func union(windows [][2]float64) (merged [][2]float64) {
	slices.SortFunc(windows, byStart)
	for _, window := range windows {
		last := len(merged) - 1
		if last >= 0 && window[0] <= merged[last][1] {
			merged[last][1] = max(merged[last][1], window[1])
		} else {
			merged = append(merged, window)
		}
	}
	return merged
}

func (r *reader) windows() List[[2]Time] { return ListOf(list(r, r.hours)...) }

// windows checks windows that must be in order and not overlap. It returns the end
// of the last good one.
func (v *validator) windows(place Path, l List[[2]Time]) (last checkedTime) {
	windows := l.Items()
	v.count(place, len(windows), maxWindows)
	for i, w := range windows {
		at := place.index(i)
		if w[0].IsZero() || w[1].IsZero() {
			v.faults.add(at, `needs a start and an end, such as ["08:00", "12:30"]`)
			continue
		}
		faultsBefore := len(v.faults)
		v.hours(at, w)
		if len(v.faults) > faultsBefore || !v.hasClock {
			continue
		}
		if v.resolve(w[0]).before(last) {
			v.faults.add(at, "starts at %s, before the one ahead of it has ended", w[0])
		}
		last = v.resolve(w[1])
	}
	return last
}
