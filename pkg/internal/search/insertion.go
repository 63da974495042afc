package search

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// way is how a vehicle goes on from a visit: direct, or else the number of the
// lab at which it delivers first.
type way int

const direct way = -1

// insertion puts a request after one node of a tour. The ways to it and from it
// may each pass a lab, so it can join a trip, split one, bridge two, or be a trip
// of its own.
type insertion struct {
	tour, after int
	// resume is the first node that follows it. A delivery before that is replaced.
	resume  int
	in, out way
	// delta is the rise in energy.
	delta float64
}

// appendVisits appends the visits that the insertion of request j adds.
func (in *insertion) appendVisits(visits model.Tour, j int) model.Tour {
	if in.in != direct {
		visits = append(visits, model.Delivery(int(in.in)))
	}
	visits = append(visits, model.Pickup(j))
	if in.out != direct {
		visits = append(visits, model.Delivery(int(in.out)))
	}
	return visits
}

// probe looks for the cheapest insertion of one request.
type probe struct {
	*chain
	j       int
	request *model.Request
	// blink is the chance that an insertion is overlooked, which keeps greedy
	// insertion from repeating itself.
	blink float64

	best  insertion
	found bool
	// restless is the best insertion among those that cost a driver their break.
	restless      insertion
	foundRestless bool

	// The tour in hand, what its driver charges, and the insertion being priced.
	t     *tour
	fee   float64
	trial insertion
}

// newProbe begins a search for an insertion that adds less than limit.
func (c *chain) newProbe(j int, limit, blink float64) *probe {
	c.probes++
	c.probe = probe{chain: c, j: j, request: &c.Requests[j], blink: blink}
	c.probe.best.delta = limit
	return &c.probe
}

// result returns the best insertion that the probe has seen.
func (p *probe) result() (insertion, bool) {
	if p.found {
		return p.best, true
	}
	return p.restless, p.foundRestless
}

// tryJoining prices the insertions that drive straight from the trial's node to
// the request.
func (p *probe) tryJoining(goOn, deliver bool) {
	n := &p.t.nodes[p.trial.after]
	place := p.request.Place
	spent := p.opening()
	if n.Stop != place {
		spent += p.price * p.Driving(n.Place, place)
	}
	p.trial.in = direct
	p.tryPickup(p.Reach(&n.State, place), n.Cargo, spent, goOn, deliver)
}

// trySplitting prices the insertions that deliver what is aboard at the trial's
// node before they drive to the request.
func (p *probe) trySplitting() {
	n := &p.t.nodes[p.trial.after]
	place := p.request.Place
	spent := p.opening() + p.overloadCost(p.t, n.Load)
	for lab := range p.Labs {
		arrive, valid := p.delivery(p.t.driver, &n.Cargo, n.Place, n.Free, lab)
		if !valid || p.t.nodes[p.trial.after+1].visit == model.Delivery(lab) {
			continue
		}
		reach := p.Travel.Arrive(lab, place, arrive+p.Places[lab].Service)
		driving := p.Driving(n.Place, lab) + p.Driving(lab, place)
		p.trial.in = way(lab)
		p.tryPickup(reach, noCargo, spent+n.Rate*arrive+p.price*driving, true, true)
	}
}

// opening returns the fee, less what is owed now for the cargo aboard at the
// trial's node and for overloads on the trips that the trial changes.
func (p *probe) opening() float64 {
	t := p.t
	after := p.trial.after
	if after == t.last() {
		return p.fee
	}
	n := &t.nodes[after]
	s := &t.nodes[after+1].ahead
	refund := n.Rate*s.arrive + p.overloadCost(t, n.Load+s.load)
	if resume := p.trial.resume; resume > after+1 && resume < len(t.nodes) {
		refund += p.overloadCost(t, t.nodes[resume].ahead.load)
	}
	return p.fee - refund
}

// tryPickup picks the request up with a vehicle that reaches it with some cargo,
// at a rise in energy so far of spent. It then tries to go straight on, to
// deliver first, or both.
func (p *probe) tryPickup(reach float64, cargo model.Cargo, spent float64, goOn, deliver bool) {
	t := p.t
	r := p.request
	pickup := r.PickupTime(reach)
	cargo.Add(r)
	if !model.Meets(pickup, r.Due) {
		return
	}
	spent -= r.Rate * r.Ready
	free := pickup + p.Places[r.Place].Service

	resume := p.trial.resume
	if goOn && resume < len(t.nodes) {
		p.trial.out = direct
		if next := &t.nodes[resume]; next.Stop == r.Place {
			p.tryRejoin(resume, pickup, &cargo, spent)
		} else {
			p.tryOnward(r.Place, free, &cargo, spent)
		}
	}
	if deliver {
		p.tryDelivering(free, &cargo, spent)
	}
}

// tryDelivering takes the cargo from the request's place to each lab.
func (p *probe) tryDelivering(free float64, cargo *model.Cargo, spent float64) {
	t := p.t
	place := p.request.Place
	resume := p.trial.resume
	if resume < len(t.nodes) && t.nodes[resume].visit == model.Break && t.nodes[resume+1].visit.IsDelivery() {
		return // that delivery would be left with nothing
	}
	for lab := range p.Labs {
		arrive, valid := p.delivery(t.driver, cargo, place, free, lab)
		if !valid {
			continue
		}
		p.trial.out = way(lab)
		delivered := spent + cargo.Rate*arrive + p.price*p.Driving(place, lab) + p.overloadCost(t, cargo.Load)
		if resume < len(t.nodes) {
			p.tryOnward(lab, arrive+p.Places[lab].Service, &noCargo, delivered)
			continue
		}
		end, driving := p.Finish(t.driver, lab, arrive)
		driving -= t.rank.Driving - t.nodes[p.trial.after].Driving
		if delta := delivered + p.price*driving; delta < p.best.delta && model.Meets(end, t.driver.Until) {
			p.consider(delta, end, true)
		}
	}
}

var noCargo = model.NoCargo()

// tryOnward drives from a place to the rest of the tour, after the break if that
// comes next.
func (p *probe) tryOnward(from int, free float64, cargo *model.Cargo, spent float64) {
	t := p.t
	at := p.trial.resume
	if t.nodes[at].visit == model.Break {
		rest := &t.driver.Break
		if !rest.Fits(free, inf, model.Slack) {
			return
		}
		free = rest.Begin(free) + rest.Minutes
		at++
	}
	to := t.nodes[at].Place
	p.tryRejoin(at, p.Travel.Arrive(from, to, free), cargo, spent+p.price*p.Driving(from, to))
}

// tryRejoin prices the rest of the tour, for a vehicle that reaches one of its
// nodes with some cargo.
func (p *probe) tryRejoin(at int, reach float64, cargo *model.Cargo, spent float64) {
	t := p.t
	n := &t.nodes[at]
	s := &n.ahead
	arrive := model.Later(reach+s.drive, s.wait)
	if !model.Meets(reach, s.latest) || arrive > cargo.Deadline+model.Slack {
		return
	}
	if !cargo.Labs.Has(int(s.lab)) {
		return
	}
	delay := arrive - s.arrive
	delta := spent + cargo.Rate*arrive + s.rate*delay - p.price*(n.Driving-t.nodes[p.trial.after].Driving)
	delta += p.overloadCost(t, cargo.Load+s.load)
	if delta+(s.pressed-s.rate)*delay >= p.best.delta {
		return
	}
	effect := t.follow(at+s.steps, delay, p.best.delta-delta)
	if delta += effect.cost; delta < p.best.delta {
		p.consider(delta, t.end+effect.delay, reach <= s.open)
	}
}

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
		delay = model.Later(n.reach+delay+s.drive, s.wait) - s.arrive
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
	case !p.foundRestless || p.trial.delta < p.restless.delta:
		p.restless = p.trial
		p.foundRestless = true
	}
}

// insert applies an insertion of the pending request j.
func (c *chain) insert(j int, in insertion) {
	t := c.touch(in.tour)
	missed := t.rank.MissedBreaks
	c.visits = in.appendVisits(c.visits[:0], j)
	t.splice(in.after+1, in.resume, c.visits...)
	c.settle(in.tour)
	if t.rank.MissedBreaks > missed {
		c.placeBreak(in.tour)
	}
}
