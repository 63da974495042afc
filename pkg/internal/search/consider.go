package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// consider makes the trial the best insertion, if it still is once the shift
// limit and the break are allowed for. The summaries gave its delta and the end
// of its tour, which are lower bounds unless exact is set.
func (p *probe) consider(delta, end float64, exact bool) {
	t := p.t
	d := t.driver
	begin := t.begin
	if p.trial.after == 0 {
		begin = t.nodes[0].Free
	}
	late := end - d.MaxShift - begin - t.overtime
	if late > model.Slack {
		paid := charge(p.penalties.overtime, late)
		cost, absorbed := p.startLater(late, p.best.delta-delta)
		if paid < inf && (paid < cost || !absorbed) {
			delta += paid
		} else {
			delta += cost
			begin += late
			exact = exact && absorbed
		}
		if delta >= p.best.delta {
			return
		}
	}
	needsBreak := !t.rested() && t.rank.MissedBreaks == 0 && d.MissesBreak(begin, end)
	if p.blink > 0 && p.unit() < p.blink {
		return
	}
	p.trial.delta = delta
	if needsBreak || !exact {
		p.considerInFull()
		return
	}
	p.best = p.trial
	p.found = true
}

// startLater returns a lower bound on what a later start costs the trips before
// the trial. It is the whole cost if a wait among them absorbs the delay.
func (p *probe) startLater(delay, budget float64) (cost float64, absorbed bool) {
	t := p.t
	at := 1
	if p.trial.after > 0 && t.nodes[1].visit == model.Break {
		at = 2
	}
	if at > p.trial.after {
		return 0, false
	}
	if first := &t.nodes[at]; t.nextTrip(at) <= p.trial.after && first.reach+delay > first.ahead.open {
		return 0, false
	}
	carried := t.nodes[0].Rate
	for at <= p.trial.after && cost < budget {
		n := &t.nodes[at]
		s := &n.ahead
		if at+s.steps > p.trial.after {
			// The trial changes this trip, so only a wait before it counts.
			return cost, n.reach+delay <= n.Time
		}
		if n.reach+delay > s.latest+model.Slack {
			return inf, true
		}
		delay = s.arrival(n.reach+delay) - s.arrive
		cost += (carried + s.rate) * delay
		if delay < rounding {
			return cost, true
		}
		carried = 0
		at += s.steps + 1
	}
	return cost, false
}

// considerInFull times the whole tour with the trial in it.
func (p *probe) considerInFull() {
	t := p.t
	p.visits = appendVisits(p.visits[:0], t.nodes[1:p.trial.after+1])
	p.visits = p.trial.appendVisits(p.visits, p.j)
	p.visits = appendVisits(p.visits, t.nodes[p.trial.resume:])
	d := p.relaxed(t)
	timing, valid := p.Time(d, p.visits)
	if !valid || p.energyOf(t, p.visits, timing)-t.energy >= p.best.delta {
		return
	}
	if timing.MissedBreaks > t.rank.MissedBreaks && !slices.Contains(p.visits, model.Break) {
		_, timing, _ = p.PlaceBreak(d, p.visits)
	}
	p.trial.delta = p.energyOf(t, p.visits, timing) - t.energy
	switch {
	case p.trial.delta >= p.best.delta:
	case timing.MissedBreaks <= t.rank.MissedBreaks:
		p.best = p.trial
		p.found = true
	case !p.foundBreakless || p.trial.delta < p.breakless.delta:
		p.breakless = p.trial
		p.foundBreakless = true
	}
}
