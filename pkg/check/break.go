package check

import (
	"math"

	"github.com/labroute/labroute/pkg/day"
)

// takeBreak checks the times of a trip's break, which may be nil. The trip's
// legs must then leave a gap for it.
func (r *round) takeBreak(at place, rest *day.Rest) {
	r.rest = rest
	if rest == nil {
		return
	}
	r.twins(at, "break.start", rest.StartMin, rest.StartAt)
	r.twins(at, "break.end", rest.EndMin, rest.EndAt)
	from, until := r.driver.BreakWindow(r.clock)
	switch minutes := r.driver.Break.Minutes; {
	case minutes == 0 || r.rested:
		r.report(wrongBreak, at.key("break"), "driver %q has no break to take here", r.driver.ID)
	case after(minutes, rest.EndMin-rest.StartMin):
		r.report(wrongBreak, at.key("break"), "it lasts %s min, and must last %s",
			number(rest.EndMin-rest.StartMin), number(minutes))
	case after(from, rest.StartMin) || after(rest.EndMin, until):
		r.report(wrongBreak, at.key("break"), "it is not within %s to %s", r.when(from), r.when(until))
	}
	r.rested = true
}

// resting returns when a driver who is free at a site at one time, and due
// elsewhere at another, can set off: after the break if that lies between.
func (r *round) resting(site string, free, due float64) float64 {
	if r.rest == nil || r.rest.Site != site || after(free, r.rest.StartMin) || after(r.rest.EndMin, due) {
		return free
	}
	free, r.rest = r.rest.EndMin, nil
	return free
}

// leaving returns when a driver sets off from a stop whose service ends at
// served, and which the plan leaves at left. A break there may lie before left or
// after it.
func (r *round) leaving(site string, served, left, due float64) float64 {
	if math.IsInf(served, 1) {
		return left
	}
	return max(left, r.resting(site, served, due))
}

// breakTaken checks, at the end of a tour, that its driver has had their break
// or is flagged as missing it.
func (r *round) breakTaken(at place, late flags, end float64) {
	minutes := r.driver.Break.Minutes
	if minutes == 0 || r.rested || !r.made.Rested.IsZero() {
		return
	}
	from, until := r.driver.BreakWindow(r.clock)
	for _, idle := range append([][2]float64{{math.Inf(-1), r.start}, {end, math.Inf(1)}}, r.made.idle...) {
		if !after(max(idle[0], from)+minutes, min(idle[1], until)) {
			late.admits("break", minutes) // which does no harm
			return
		}
	}
	if !late.admits("break", minutes) {
		r.report(wrongBreak, at.key("late"), "driver %q has no break of %s min from %s to %s, and that is not flagged",
			r.driver.ID, number(minutes), r.when(from), r.when(until))
	}
}
