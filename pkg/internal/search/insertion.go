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

// cheapest finds the best insertion of request j that adds less than limit.
func (c *chain) cheapest(j int, limit, blink float64) (insertion, bool) {
	p := c.newProbe(j, limit, blink)
	for _, k := range c.touched {
		p.scan(k)
	}
	k := c.below(len(c.tours))
	for range c.tours {
		k++
		if k == len(c.tours) {
			k = 0
		}
		if !c.isTouched[k] {
			p.scan(k)
		}
	}
	return p.result()
}

// scan tries every position in tour k that cheap bounds do not rule out.
func (p *probe) scan(k int) {
	t := &p.tours[k]
	r := p.request
	p.fee = p.Fee(t.driver, r)
	if t.empty() {
		p.fee += t.driver.Fixed
	}
	if p.fee == inf || r.Size > t.driver.Capacity+model.Slack {
		return
	}
	p.t = t
	p.trial.tour = k

	nodes := t.nodes
	home := p.shortest.Home[p.j]
	for at := range nodes {
		n := &nodes[at]
		if at > 0 && n.Time > r.Due+model.Slack && n.Moved {
			return
		}
		pickup := model.Later(model.Sooner(n.Time, n.Free), r.Ready)
		own := p.fee + r.Rate*(pickup+home-r.Ready)
		if own >= p.best.delta && !p.shortcuts {
			return
		}
		resume := at + 1
		if resume < len(nodes) && nodes[resume].visit.IsDelivery() {
			resume++
		}
		if resume < len(nodes) {
			s := &nodes[resume].ahead
			if r.Ready > s.latest+model.Slack {
				continue
			}
			if delay := pickup + home - s.arrive; delay > 0 && own+s.rate*delay >= p.best.delta {
				continue
			}
		}
		p.trial.after = at
		p.trial.resume = resume
		p.tryPosition()
	}
}

// tryPosition tries each way to the request from the trial's node.
func (p *probe) tryPosition() {
	t := p.t
	n := &t.nodes[p.trial.after]
	place := p.request.Place

	// spent is the rise so far. It begins with a refund of what the cargo aboard
	// costs now.
	spent := p.fee
	if n.OnTrip {
		spent -= n.Rate * t.nodes[p.trial.after+1].ahead.arrive
	}
	driving := 0.0
	if n.Stop != place {
		driving = p.Driving(n.Place, place)
	}
	p.trial.in = direct
	p.tryPickup(p.Reach(&n.State, place), n.Cargo, spent+p.price*driving)

	if !n.OnTrip || p.trial.resume > p.trial.after+1 {
		return // the position after the delivery covers the ways through a lab
	}
	for lab := range p.Labs {
		arrive, valid := p.delivery(t.driver, &n.Cargo, n.Place, n.Free, lab)
		if !valid {
			continue
		}
		reach := p.Travel.Arrive(lab, place, arrive+p.Places[lab].Service)
		driving := p.Driving(n.Place, lab) + p.Driving(lab, place)
		p.trial.in = way(lab)
		p.tryPickup(reach, model.NoCargo(), spent+n.Rate*arrive+p.price*driving)
	}
}

// tryPickup tries each way on from the request, which a vehicle reaches with
// some cargo.
func (p *probe) tryPickup(reach float64, cargo model.Cargo, spent float64) {
	t := p.t
	r := p.request
	pickup := r.PickupTime(reach)
	cargo.Add(r)
	if !model.Meets(pickup, r.Due) || cargo.Load > t.driver.Capacity+model.Slack {
		return
	}
	spent -= r.Rate * r.Ready
	free := pickup + p.Places[r.Place].Service

	resume := p.trial.resume
	if resume < len(t.nodes) {
		p.trial.out = direct
		if next := &t.nodes[resume]; next.Stop == r.Place {
			p.tryRejoin(resume, pickup, &cargo, spent)
		} else {
			p.tryOnward(r.Place, free, &cargo, spent)
		}
		if t.nodes[resume].visit == model.Break && t.nodes[resume+1].visit.IsDelivery() {
			return // a delivery now would leave that one with nothing
		}
	}
	for lab := range p.Labs {
		arrive, valid := p.delivery(t.driver, &cargo, r.Place, free, lab)
		if !valid {
			continue
		}
		p.trial.out = way(lab)
		delivered := spent + cargo.Rate*arrive + p.price*p.Driving(r.Place, lab)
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
	if cargo.Load+s.load > t.driver.Capacity+model.Slack || !cargo.Labs.Has(int(s.lab)) {
		return
	}
	delay := arrive - s.arrive
	delta := spent + cargo.Rate*arrive + s.rate*delay - p.price*(n.Driving-t.nodes[p.trial.after].Driving)
	if delay >= 0 && delta >= p.best.delta {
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
	if late := end - d.MaxShift - begin; late > model.Slack {
		cost, absorbed := p.startLater(late, p.best.delta-delta)
		delta += cost
		if delta >= p.best.delta {
			return
		}
		begin += late
		exact = exact && absorbed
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
		if n.reach+delay > s.latest+model.Slack && !p.shortcuts {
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
	timing, valid := p.Time(t.driver, p.visits)
	if !valid || energy(timing.Rank)-energy(t.rank) >= p.best.delta {
		return
	}
	if timing.MissedBreaks > t.rank.MissedBreaks && !slices.Contains(p.visits, model.Break) {
		_, timing, _ = p.PlaceBreak(t.driver, p.visits)
	}
	p.trial.delta = energy(timing.Rank) - energy(t.rank)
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
	c.where[j] = whereabouts{status: served, tour: in.tour}
	c.settle(in.tour)
	if t.rank.MissedBreaks > missed {
		c.placeBreak(in.tour)
	}
}
