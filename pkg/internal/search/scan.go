package search

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// Beside the ruined tours, an insertion under annealing tries the tours of its
	// nearest neighbours, and then random ones, up to these many nodes.
	nearNodes   = 80
	randomNodes = 25
	// nearestFew is the number of those neighbours.
	nearestFew = 16
)

// cheapest finds the best insertion of request j in any tour.
func (c *chain) cheapest(j int, blink float64) (insertion, bool) {
	p := c.newProbe(j, inf, blink)
	p.scanRandom(math.MaxInt)
	return p.result()
}

// cheapestNearby finds the best insertion of request j that adds less than limit,
// in the tours that are likeliest to have it.
func (c *chain) cheapestNearby(j int, limit, blink float64) (insertion, bool) {
	p := c.newProbe(j, limit, blink)
	for _, k := range c.touched {
		p.scan(k)
	}
	nodes := 0
	near := c.near(j)
	for _, i := range near[:min(nearestFew, len(near))] {
		if w := c.where[i]; w.status == served && nodes < nearNodes {
			nodes += p.scan(w.tour)
		}
	}
	p.scanRandom(randomNodes + max(0, nearNodes-nodes))
	return p.result()
}

// scanRandom scans tours from a random one on, until they have had some number
// of nodes.
func (p *probe) scanRandom(nodes int) {
	k := p.below(len(p.tours))
	for i := 0; i < len(p.tours) && nodes > 0; i++ {
		nodes -= p.scan(k)
		k++
		if k == len(p.tours) {
			k = 0
		}
	}
}

// scan looks for a better insertion in tour k, unless it has done so or the best
// could hardly be better. It returns how many nodes it had to look among.
func (p *probe) scan(k int) int {
	if p.scanned[k] == p.probes || p.found && p.best.delta <= p.ideal[p.j] || !p.enter(k) {
		return 0
	}
	p.scanned[k] = p.probes
	p.scanPositions()
	return len(p.t.nodes)
}

// enter makes tour k the tour in hand, and reports whether its driver may
// collect the request.
func (p *probe) enter(k int) bool {
	t := &p.tours[k]
	p.t = t
	p.trial.tour = k
	p.fee = p.Fee(t.driver, p.request)
	if t.empty() {
		p.fee += t.driver.Fixed
	}
	return p.fee < inf && p.request.Size <= t.driver.Capacity+model.Slack
}

// firstPosition passes the trips that the request would hold up for too long.
func (p *probe) firstPosition() int {
	nodes := p.t.nodes
	r := p.request
	delivered := r.Ready + p.shortest.Home[p.j]
	spare := p.best.delta - p.fee - p.floor[p.j]
	first := 0
	for at := 1; at < len(nodes); at += 2 {
		at += nodes[at].ahead.steps - 1 // the last node before a delivery
		s := &nodes[at].ahead
		if at == 0 || r.Ready <= s.latest+model.Slack && (delivered <= s.arrive || (delivered-s.arrive)*s.pressed < spare) {
			break
		}
		first = at
	}
	return first
}

// scanPositions prices the insertions in the tour in hand that estimates do not
// rule out.
func (p *probe) scanPositions() {
	t := p.t
	r := p.request
	nodes := t.nodes
	places := len(p.Places)
	legs := p.legs[r.Place*places:][:places]
	service := p.Places[r.Place].Service
	home := p.shortest.Home[p.j]
	toLab := p.toLab[r.Place]
	base := p.fee - r.Rate*r.Ready

	for at := p.firstPosition(); at < len(nodes); at++ {
		n := &nodes[at]
		if n.Moved && (n.Time > r.Due+model.Slack || base+r.Rate*(n.Time+home) >= p.best.delta) {
			return
		}
		resume := at + 1
		atEnd := resume < len(nodes) && nodes[resume].visit.IsDelivery()
		if atEnd {
			resume++
		}
		driveIn := float64(legs[n.Place].in)
		reach := n.Free + driveIn
		if n.Stop == r.Place {
			reach = n.Time
			driveIn = 0
		}
		pickup := model.Later(reach, r.Ready)
		free := pickup + service
		delivered := free + toLab
		was := 0.0
		if n.OnTrip {
			was = nodes[at+1].ahead.arrive
		}
		p.trial.after = at
		p.trial.resume = resume
		if resume == len(nodes) {
			detour := driveIn + toLab - (t.rank.Driving - n.Driving)
			if base+r.Rate*delivered+n.Rate*(delivered-was)+p.price*detour < p.best.delta {
				p.tryJoining(false, true)
			}
			if n.OnTrip && len(p.Labs) > 1 && base+r.Rate*delivered+n.Rate*(n.Free-was) < p.best.delta {
				p.trySplitting()
			}
			continue
		}

		q := &nodes[resume]
		rest := 0.0
		if q.visit == model.Break {
			rest = t.driver.Break.Minutes
			q = &nodes[resume+1]
		}
		s := &q.ahead
		driveOn := float64(legs[q.Place].out)
		onward := free + rest + driveOn
		if q.Stop == r.Place && rest == 0 {
			onward = pickup
		}
		if onward > s.latest+model.Slack {
			continue
		}
		arrive := model.Later(onward+s.drive, s.wait)
		common := base + p.price*(n.Driving-q.Driving) - n.Rate*was - s.pressed*s.arrive
		joined := common + p.price*(driveIn+driveOn) + s.pressed*arrive
		early := n.Free + p.toLab[n.Place]
		if joined+r.Rate*delivered+n.Rate*early >= p.best.delta {
			continue
		}

		if overload := p.overloadCost(t, n.Load+r.Size) - p.overloadCost(t, n.Load); overload < inf {
			overloadOn := p.overloadCost(t, n.Load+r.Size+s.load) - p.overloadCost(t, n.Load+s.load)
			if atEnd {
				overloadOn = p.overloadCost(t, n.Load+r.Size+s.load) - p.overloadCost(t, n.Load) - p.overloadCost(t, s.load)
			}
			goOn := joined+(r.Rate+n.Rate)*arrive+overloadOn < p.best.delta
			fromLab := p.fromLab[q.Place]
			later := model.Later(delivered+p.unload+rest+fromLab+s.drive, s.wait)
			deliver := common+p.price*(driveIn+toLab+fromLab)+s.pressed*later+(r.Rate+n.Rate)*delivered+overload < p.best.delta
			if goOn || deliver {
				p.tryJoining(goOn, deliver)
			}
		}
		if n.OnTrip && (!atEnd || len(p.Labs) > 1) {
			fromLab := p.fromLab[r.Place]
			shift := model.Later(early+p.unload+fromLab, r.Ready) - pickup
			later := model.Later(onward+shift+s.drive, s.wait)
			driving := p.toLab[n.Place] + fromLab + driveOn
			if common+p.price*driving+s.pressed*later+r.Rate*(delivered+shift)+n.Rate*early < p.best.delta {
				p.trySplitting()
			}
		}
	}
}
