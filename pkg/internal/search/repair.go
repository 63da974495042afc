package search

import "github.com/labroute/labroute/pkg/internal/model"

// retimeAndRepair retimes an edited tour, and repairs it until it is valid. Even a
// removal can need that, where a stop was a short cut.
func (c *chain) retimeAndRepair(k int) {
	t := &c.tours[k]
	was := t.rank
	c.energy -= t.energy
	edited := t.cleanHead
	for {
		fault, valid := c.retime(t)
		if valid {
			break
		}
		c.repair(t, fault)
		edited = min(edited, t.cleanHead)
	}
	c.indexPickups(k, edited)
	t.energy = energy(t.rank) + charge(c.penalties.overtime, t.overtime)
	c.energy += t.energy
	c.rank.MissedBreaks += t.rank.MissedBreaks - was.MissedBreaks
	c.rank.Cost += t.rank.Cost - was.Cost
	c.rank.Driving += t.rank.Driving - was.Driving
}

// retimeTouched retimes and repairs every tour with an edit that has not been timed.
func (c *chain) retimeTouched() {
	for _, k := range c.touched {
		if t := &c.tours[k]; t.cleanHead < len(t.nodes) || t.cleanTail == 0 {
			c.retimeAndRepair(k)
		}
	}
}

// repair makes one edit towards mending the fault that retime found.
func (c *chain) repair(t *tour, fault int) {
	before := &t.nodes[fault-1]
	if fault < len(t.nodes) {
		if !t.nodes[fault].visit.IsDelivery() || !before.OnTrip {
			c.drop(t, fault)
			return
		}
		if lab, found := c.nearestLab(t.driver, &before.State); found {
			t.splice(fault, fault+1, model.Delivery(lab))
			return
		}
	} else if before.OnTrip {
		if lab, found := c.nearestLab(t.driver, &before.State); found {
			t.splice(fault, fault, model.Delivery(lab))
			return
		}
	}

	// Shorten what precedes the fault.
	for at := fault - 1; at > 0; at-- {
		if !t.nodes[at].visit.IsDelivery() {
			c.drop(t, at)
			return
		}
	}
	// Only the trip of a driver on the road is left.
	if way := model.Delivery(t.driver.WayBack); t.empty() || t.nodes[1].visit != way {
		t.splice(1, min(2, len(t.nodes)), way)
		return
	}
	panic("search: a driver on the road has no way back")
}

// nearestLab returns the lab at which a vehicle can deliver soonest.
func (p *precomputed) nearestLab(d *model.Driver, s *model.State) (nearest int, found bool) {
	soonest := inf
	for lab := range p.Labs {
		if arrive, valid := p.delivery(d, &s.Cargo, s.Place, s.Free, lab); valid && arrive < soonest {
			soonest = arrive
			nearest = lab
		}
	}
	return nearest, soonest < inf
}

// delivery returns when a vehicle that leaves a place delivers its cargo at a
// lab, and whether it may.
func (p *precomputed) delivery(d *model.Driver, cargo *model.Cargo, from int, free float64, lab int) (float64, bool) {
	arrive := model.Later(p.Travel.Arrive(from, lab, free), p.Labs[lab].Opens)
	return arrive, cargo.Labs.Has(lab) && model.Meets(arrive, model.Sooner(cargo.Deadline, p.Labs[lab].Closes+d.Grace))
}
