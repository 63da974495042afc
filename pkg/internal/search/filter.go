package search

import "github.com/labroute/labroute/pkg/internal/model"

// Most positions in a tour are ruled out by estimates that take a few sums. They
// are lower bounds on the rise in energy, but for one thing: a position may be
// passed over as too early or too late although splitting or merging trips there,
// or moving the break, would pay for it. Other moves find such gains.

// firstPosition passes the trips that the request would hold up for too long.
func (p *probe) firstPosition() int {
	nodes := p.t.nodes
	ready := p.request.Ready
	delivered := ready + p.shortest.Home[p.j]
	spare := p.best.delta - p.fee - p.floor[p.j]
	first := 0
	for start := 1; start < len(nodes); start = first + 2 {
		last := start + nodes[start].ahead.steps - 1 // the last node before a delivery
		s := &nodes[last].ahead
		affordable := delivered <= s.arrive || (delivered-s.arrive)*s.delayRate < spare
		if last == 0 || affordable && ready <= s.latest+model.Slack {
			break
		}
		first = last
	}
	return first
}

// positionEstimate holds the estimates for driving straight to the request from one node,
// and straight on to the next.
type positionEstimate struct {
	// next is that next node, or the one after it if it is a break of rest minutes.
	next *node
	rest float64

	driveIn, driveOn float64
	// The times of the pickup, of its delivery if that comes at once, and of
	// reaching next if it does not.
	pickup, delivered, onward float64
	// base is the part of the rise in energy that is the same for every way.
	base float64
}

// scanPositions prices the insertions in the tour in hand that estimates do not
// rule out.
func (p *probe) scanPositions() {
	t := p.t
	r := p.request
	nodes := t.nodes
	legs := p.legs[r.Place*len(p.Places):][:len(p.Places)]
	service := p.Places[r.Place].Service
	home := p.shortest.Home[p.j]
	toLab := p.toLab[r.Place]
	own := p.fee - r.Rate*r.Ready

	for at := p.firstPosition(); at < len(nodes); at++ {
		n := &nodes[at]
		if n.Moved && (n.Time > r.Due+model.Slack || own+r.Rate*(n.Time+home) >= p.best.delta) {
			return
		}
		driveIn := float64(legs[n.Place].in)
		reach := n.Free + driveIn
		if n.Stop == r.Place {
			driveIn = 0
			reach = n.Time
		}
		pickup := model.Later(reach, r.Ready)
		delivered := pickup + service + toLab
		base := own + p.price*n.Driving
		resume := at + 1
		if n.OnTrip {
			base -= n.Rate * nodes[resume].ahead.arrive
			if nodes[resume].visit.IsDelivery() {
				resume++
			}
		}
		p.trial.after = at
		p.trial.resume = resume
		if resume == len(nodes) {
			p.filterLast(base+r.Rate*delivered+p.price*(driveIn+toLab-t.rank.Driving), delivered)
			continue
		}

		next := &nodes[resume]
		rest := 0.0
		if next.visit == model.Break {
			rest = t.driver.Break.Minutes
			next = &nodes[resume+1]
		}
		s := &next.ahead
		driveOn := float64(legs[next.Place].out)
		onward := pickup + service + rest + driveOn
		if next.Stop == r.Place && rest == 0 {
			onward = pickup
		}
		base -= p.price*next.Driving + s.delayRate*s.arrive
		least := base + p.price*(driveIn+driveOn) + s.delayRate*s.arrival(onward)
		least += r.Rate*delivered + n.Rate*(n.Free+p.toLab[n.Place])
		if least < p.best.delta && onward <= s.latest+model.Slack {
			p.filterWays(&positionEstimate{
				next:      next,
				rest:      rest,
				driveIn:   driveIn,
				driveOn:   driveOn,
				pickup:    pickup,
				delivered: delivered,
				onward:    onward,
				base:      base,
			})
		}
	}
}

// filterLast prices the insertions that make the request the tour's last pickup.
// They add at least base, beside the cargo aboard at the trial's node.
func (p *probe) filterLast(base, delivered float64) {
	n := &p.t.nodes[p.trial.after]
	if base+n.Rate*delivered < p.best.delta {
		p.tryJoining(false, true)
	}
	if n.OnTrip && len(p.Labs) > 1 && base+n.Rate*n.Free < p.best.delta {
		p.trySplitting()
	}
}

// filterWays prices those ways to and from the request that their own estimates
// do not rule out.
func (p *probe) filterWays(o *positionEstimate) {
	t := p.t
	r := p.request
	n := &t.nodes[p.trial.after]
	s := &o.next.ahead
	endsTrip := p.trial.resume > p.trial.after+1

	// Overloads are estimated by what the request adds to each trip's.
	if overload := p.overloadCost(t, n.Load+r.Size) - p.overloadCost(t, n.Load); overload < inf {
		arrive := s.arrival(o.onward)
		goOn := o.base + p.price*(o.driveIn+o.driveOn) + (s.delayRate+r.Rate+n.Rate)*arrive
		goOn += p.overloadCost(t, n.Load+r.Size+s.load)
		if endsTrip {
			goOn -= p.overloadCost(t, n.Load) + p.overloadCost(t, s.load)
		} else {
			goOn -= p.overloadCost(t, n.Load+s.load)
		}

		fromLab := p.fromLab[o.next.Place]
		deliver := o.base + p.price*(o.driveIn+p.toLab[r.Place]+fromLab) + (r.Rate+n.Rate)*o.delivered
		deliver += s.delayRate*s.arrival(o.delivered+p.unload+o.rest+fromLab) + overload
		if goOn < p.best.delta || deliver < p.best.delta {
			p.tryJoining(goOn < p.best.delta, deliver < p.best.delta)
		}
	}

	// After a trip's last pickup, a way through a lab is new only if it is another lab.
	if n.OnTrip && (!endsTrip || len(p.Labs) > 1) {
		atLab := n.Free + p.toLab[n.Place]
		fromLab := p.fromLab[r.Place]
		later := model.Later(atLab+p.unload+fromLab, r.Ready) - o.pickup
		split := o.base + p.price*(p.toLab[n.Place]+fromLab+o.driveOn) + n.Rate*atLab
		split += r.Rate*(o.delivered+later) + s.delayRate*s.arrival(o.onward+later)
		if split < p.best.delta {
			p.trySplitting()
		}
	}
}
