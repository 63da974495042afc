package check

import (
	"math"

	"github.com/labroute/labroute/pkg/day"
)

// checkBreak checks the times of a trip's break, which may be nil. The trip's
// legs must then leave a gap for it.
func (r *tourCheck) checkBreak(at place, rest *day.Rest) {
	r.rest = rest
	if rest == nil {
		return
	}
	r.checkMinutesAndInstant(at, "break.start", rest.StartMin, rest.StartAt)
	r.checkMinutesAndInstant(at, "break.end", rest.EndMin, rest.EndAt)
	from, until := r.driver.BreakWindow(r.clock)
	switch minutes := r.driver.Break.Minutes; {
	case minutes == 0 || r.rested:
		r.report(wrongBreak, at.key("break"), "driver %q has no break to take here", r.driver.ID)
	case after(minutes, rest.EndMin-rest.StartMin):
		r.report(wrongBreak, at.key("break"), "it lasts %s min, and must last %s",
			number(rest.EndMin-rest.StartMin), number(minutes))
	case after(from, rest.StartMin) || after(rest.EndMin, until):
		r.report(wrongBreak, at.key("break"), "it is not within %s to %s", r.timeText(from), r.timeText(until))
	}
	r.rested = true
}

// freeAfterBreak returns when a driver can set off who is free at a site at one time and
// due elsewhere at another. If the trip's break lies between the two, that is the
// end of the break, which then counts as placed.
func (r *tourCheck) freeAfterBreak(site string, free, due float64) float64 {
	if r.rest == nil || r.rest.Site != site || after(free, r.rest.StartMin) || after(r.rest.EndMin, due) {
		return free
	}
	free = r.rest.EndMin
	r.rest = nil
	return free
}

// leavesAt returns when a driver sets off from a stop whose service ends at
// served, and which the plan leaves at left. A break there may lie before left or
// after it.
func (r *tourCheck) leavesAt(site string, served, left, due float64) float64 {
	if math.IsInf(served, 1) {
		return left
	}
	return max(left, r.freeAfterBreak(site, served, due))
}

// checkBreakTaken checks, at the end of a tour, that its driver has had their break
// or is flagged as missing it.
func (r *tourCheck) checkBreakTaken(at place, late lateFlags, end float64) {
	minutes := r.driver.Break.Minutes
	if minutes == 0 || r.rested || !r.history.Rested.IsZero() {
		return
	}
	from, until := r.driver.BreakWindow(r.clock)
	beforeTour := [2]float64{math.Inf(-1), r.start}
	afterTour := [2]float64{end, math.Inf(1)}
	for _, idle := range append([][2]float64{beforeTour, afterTour}, r.history.idle...) {
		if !after(max(idle[0], from)+minutes, min(idle[1], until)) {
			late.isFlagged("break", minutes) // the break fits, but a needless flag is not a violation
			return
		}
	}
	if !late.isFlagged("break", minutes) {
		r.report(wrongBreak, at.key("late"), "driver %q has no break of %s min from %s to %s, and that is not flagged",
			r.driver.ID, number(minutes), r.timeText(from), r.timeText(until))
	}
}
