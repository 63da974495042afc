package search

import "github.com/labroute/labroute/pkg/internal/model"

// tryJoining prices the insertions that drive straight from the trial's node to
// the request.
func (p *probe) tryJoining(goOn, deliver bool) {
	n := &p.t.nodes[p.trial.after]
	place := p.request.Place
	spent := p.baseDelta()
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
	spent := p.baseDelta() + p.overloadCost(p.t, n.Load)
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

// baseDelta returns the part of the rise in energy that every way shares. That is the
// fee, less what the tour pays now for the cargo aboard at the trial's node and for
// overloads on the trips that the trial changes. Each way then prices those anew.
func (p *probe) baseDelta() float64 {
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

// noCargo is never changed.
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
	arrive := s.arrival(reach)
	if !model.Meets(reach, s.latest) || arrive > cargo.Deadline+model.Slack {
		return
	}
	if !cargo.Labs.Has(int(s.lab)) {
		return
	}
	delay := arrive - s.arrive
	delta := spent + cargo.Rate*arrive + s.rate*delay - p.price*(n.Driving-t.nodes[p.trial.after].Driving)
	delta += p.overloadCost(t, cargo.Load+s.load)
	if delta+(s.delayRate-s.rate)*delay >= p.best.delta {
		return
	}
	effect := t.follow(at+s.steps, delay, p.best.delta-delta)
	delta += effect.cost
	if delta < p.best.delta {
		p.consider(delta, t.end+effect.delay, reach <= s.open)
	}
}
