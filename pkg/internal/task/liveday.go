package task

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// lingerMinutes is how long after their last report a driver whose hours have
// ended still counts as at work.
const lingerMinutes = 60

// liveDay is the rest of a day under way, with every limit as the day states it.
type liveDay struct {
	// strict holds the requests of open, in order.
	strict *model.Problem
	// open gives the day's numbers of the requests that no driver has collected or
	// is heading for.
	open []int
	firm []bool // by the day's request
	// These are by driver. atWork says that they can be kept past their hours.
	histories []history
	atWork    []bool
	// overcharged is driving that the engines count and some plans do not show.
	overcharged float64
}

// compileLiveDay fixes what the day's progress fixes, and compiles the rest.
func (t *Task) compileLiveDay() {
	d := t.Day
	live := &liveDay{
		firm:      make([]bool, len(d.Requests)),
		histories: make([]history, len(d.Drivers)),
		atWork:    make([]bool, len(d.Drivers)),
	}
	t.live = live
	t.now = t.clock.Minutes(d.Progress.Now, 0)
	for _, id := range d.Progress.Firm {
		live.firm[t.requestIndex[id]] = true
	}
	reported := map[string]*day.DriverProgress{}
	for i, p := range d.Progress.Drivers {
		reported[p.Driver] = &d.Progress.Drivers[i]
	}

	fixed := map[string]bool{}
	gone := map[string]bool{}
	positions := make([]*onRoad, len(d.Drivers))
	for k, driver := range d.Drivers {
		p := reported[driver.ID]
		if p == nil {
			p = &day.DriverProgress{}
		}
		past := &live.histories[k]
		*past = t.replay(&driver, p)
		gone[driver.ID] = p.Off || p.BrokenDown
		if past.open != nil {
			positions[k] = t.placeOnRoad(past, &driver, p)
		}
		for _, trip := range past.begun() {
			for _, id := range requestsOf(&trip) {
				fixed[id] = true
			}
		}
	}

	open := *d
	open.Requests = nil
	for i, q := range d.Requests {
		if gone[q.Driver] {
			q.Driver = ""
		}
		if !fixed[q.ID] && t.reasons[i].code != day.Stranded {
			open.Requests = append(open.Requests, q)
			live.open = append(live.open, i)
		}
	}
	p := model.Compile(&open, t.clock, t.travel)
	for j := range open.Requests {
		p.Requests[j].Ready = t.readyAt(&open.Requests[j])
	}
	t.startOnRoad(p, positions)
	for k := range p.Drivers {
		t.openRoadsToEnd(p, &p.Drivers[k])
		t.resumeHours(k, &p.Drivers[k], gone[d.Drivers[k].ID])
		t.resumeBreak(k, &p.Drivers[k])
		t.resumeTour(k, p)
	}
	live.strict = p
}

// readyAt is the earliest pickup of a request.
func (t *Task) readyAt(q *day.Request) float64 {
	ready := t.clock.Minutes(q.Ready, 0)
	if t.Day.Progress == nil {
		return ready
	}
	return max(ready, t.clock.Minutes(t.Day.Progress.NotBefore[q.ID], 0))
}

// openRoadsToEnd lets a driver reach their end from any lab, as one who is at work must.
func (t *Task) openRoadsToEnd(p *model.Problem, d *model.Driver) {
	for lab := range p.Labs {
		from := p.Places[lab].Site
		to := p.Places[d.End].Site
		if from != to {
			at := lab*len(p.Places) + d.End
			p.Travel.Minutes[at] = t.committedMinutes(from, to)
			p.Billed[at] = t.billedMinutes(from, to)
		}
	}
}

// resumeHours moves driver k's hours to what is left of them.
func (t *Task) resumeHours(k int, d *model.Driver, gone bool) {
	past := &t.live.histories[k]
	from := max(past.leave, t.now)
	if past.started {
		d.Until = min(d.Until, past.start+d.MaxShift)
		d.MaxShift = math.Inf(1)
	} else {
		from = max(from, d.Start.Free)
	}
	if !d.OnRoad() {
		d.Start = model.Parked(d.Start.Place, from)
	}
	withinHours := t.now <= min(d.Until, t.lastClosingOf(model.AnyLab))
	lingers := past.started && (past.open != nil || t.now <= past.leave+lingerMinutes)
	t.live.atWork[k] = !gone && (withinHours || lingers)
	if gone {
		d.Until = from - 1 // hours that end before they begin allow no more trips
	}
}

// resumeBreak leaves driver k their break, unless they have had it or it is too late.
func (t *Task) resumeBreak(k int, d *model.Driver) {
	past := &t.live.histories[k]
	d.Break = model.BreakOf(t.Day.Drivers[k], t.clock) // overtime can reach a break after their hours
	if t.hasRested(k) || past.started && !d.Break.Fits(past.leave, math.Inf(1), model.Slack) {
		d.Break = timing.Break{}
	}
}

// hasRested reports whether a driver has reported their break, or has been idle
// at a lab for long enough within its window.
func (t *Task) hasRested(k int) bool {
	past := &t.live.histories[k]
	rest := model.BreakOf(t.Day.Drivers[k], t.clock)
	holdsBreak := func(idle [2]float64) bool { return rest.Fits(idle[0], idle[1], tolerance) }
	return past.rested || slices.ContainsFunc(past.idle, holdsBreak)
}

// resumeTour starts driver k where they are, with the costs that are still to come.
func (t *Task) resumeTour(k int, p *model.Problem) {
	past := &t.live.histories[k]
	d := &p.Drivers[k]
	if !past.started {
		return
	}
	d.Fixed = 0
	base := slices.IndexFunc(p.Places, func(place model.Place) bool { return place.Site == past.base })
	if !d.OnRoad() {
		d.Start.Place = base
		d.IdleSince = past.leave
	}
	// A tour pays for its drive to the driver's end. A plan pays for it too, even
	// with no more trips, but not with no trip at all.
	switch {
	case !d.OnRoad() && len(past.trips) > 0:
		_, d.IdleDriving = p.Finish(d, base, past.leave)
	case d.OnRoad() && len(past.trips)+len(past.open.Stops) == 0:
		_, driving := p.Finish(d, d.WayBack, past.leave)
		t.live.overcharged += p.DrivingPrice * driving
	}
}
