package solve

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

// remaining is the rest of a day under way, with every limit as the day states it.
type remaining struct {
	// strict holds the requests of open, in order.
	strict *model.Problem
	// open gives the day's numbers of the requests that no driver has, or is
	// heading for.
	open []int
	firm []bool // by the day's request
	// These are by driver. atWork says that they can be kept past their hours.
	pasts  []past
	atWork []bool
	// overcharged is driving that the engines count and some plans do not show.
	overcharged float64
}

// compileRemaining fixes what the day's progress fixes, and compiles the rest.
func (t *task) compileRemaining() {
	d := t.day
	rest := &remaining{
		firm:   make([]bool, len(d.Requests)),
		pasts:  make([]past, len(d.Drivers)),
		atWork: make([]bool, len(d.Drivers)),
	}
	t.rest = rest
	t.now = t.clock.Minutes(d.Progress.Now, 0)
	for _, id := range d.Progress.Firm {
		rest.firm[t.numbers[id]] = true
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
		own := &rest.pasts[k]
		*own = t.replay(&driver, p)
		gone[driver.ID] = p.Off || p.BrokenDown
		if own.open != nil {
			positions[k] = t.placeOnRoad(own, &driver, p)
		}
		for _, trip := range own.begun() {
			for _, id := range cargo(&trip) {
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
			rest.open = append(rest.open, i)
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
	rest.strict = p
}

// readyAt is the earliest pickup of a request.
func (t *task) readyAt(q *day.Request) float64 {
	ready := t.clock.Minutes(q.Ready, 0)
	if t.day.Progress == nil {
		return ready
	}
	return max(ready, t.clock.Minutes(t.day.Progress.NotBefore[q.ID], 0))
}

// openRoadsToEnd lets a driver reach their end from any lab, as one who is at work must.
func (t *task) openRoadsToEnd(p *model.Problem, d *model.Driver) {
	for lab := range p.Labs {
		from := p.Places[lab].Site
		to := p.Places[d.End].Site
		if at := lab*len(p.Places) + d.End; from != to {
			p.Travel.Minutes[at] = t.boundMinutes(from, to)
			p.Billed[at] = t.billedMinutes(from, to)
		}
	}
}

// resumeHours moves driver k's hours to what is left of them.
func (t *task) resumeHours(k int, d *model.Driver, gone bool) {
	own := &t.rest.pasts[k]
	from := max(own.leave, t.now)
	if own.started {
		d.Until = min(d.Until, own.start+d.MaxShift)
		d.MaxShift = math.Inf(1)
	} else {
		from = max(from, d.Start.Free)
	}
	if !d.OnRoad() {
		d.Start = model.Parked(d.Start.Place, from)
	}
	withinHours := t.now <= min(d.Until, t.lastClosingOf(model.AnyLab))
	lingers := own.started && (own.open != nil || t.now <= own.leave+lingerMinutes)
	t.rest.atWork[k] = !gone && (withinHours || lingers)
	if gone {
		d.Until = from - 1
	}
}

// resumeBreak leaves driver k their break, unless they have had it or it is too late.
func (t *task) resumeBreak(k int, d *model.Driver) {
	own := &t.rest.pasts[k]
	d.Break = model.BreakOf(t.day.Drivers[k], t.clock) // overtime can reach a break after their hours
	if t.hasRested(k) || own.started && !d.Break.Fits(own.leave, math.Inf(1), model.Slack) {
		d.Break = timing.Break{}
	}
}

// hasRested reports whether a driver has reported their break, or has been idle
// at a lab for long enough within its window.
func (t *task) hasRested(k int) bool {
	own := &t.rest.pasts[k]
	rest := model.BreakOf(t.day.Drivers[k], t.clock)
	holdsBreak := func(idle [2]float64) bool { return rest.Fits(idle[0], idle[1], noticeable) }
	return own.rested || slices.ContainsFunc(own.idle, holdsBreak)
}

// resumeTour starts driver k where they are, with the costs that are still to come.
func (t *task) resumeTour(k int, p *model.Problem) {
	own := &t.rest.pasts[k]
	d := &p.Drivers[k]
	if !own.started {
		return
	}
	d.Fixed = 0
	base := slices.IndexFunc(p.Places, func(place model.Place) bool { return place.Site == own.base })
	if !d.OnRoad() {
		d.Start.Place = base
		d.IdleSince = own.leave
	}
	// A tour pays for its drive to the driver's end. A plan pays for it too, even
	// with no more trips, but not with no trip at all.
	switch {
	case !d.OnRoad() && len(own.trips) > 0:
		_, d.IdleDriving = p.Finish(d, base, own.leave)
	case d.OnRoad() && len(own.trips)+len(own.open.Stops) == 0:
		_, driving := p.Finish(d, d.WayBack, own.leave)
		t.rest.overcharged += p.DrivingPrice * driving
	}
}
