package pricing

import (
	"github.com/labroute/labroute/pkg/internal/model"
)

// TightenTrips rules out what some visits of a vehicle type cheat on within their
// trips: repeats, a cut that they dodge, or too much load. It reports whether
// anything changed.
func (p *Pricer) TightenTrips(vehicleType int, visits model.Tour, rules []*Rule) bool {
	changed := p.ForbidLikeRepeats(visits)
	for _, r := range rules {
		changed = r.Remember(visits) || changed
	}
	if !p.countsLoad && p.overloads(p.Types[vehicleType].Driver, visits) {
		p.countsLoad = true
		changed = true
	}
	return changed
}

func (p *Pricer) overloads(d *model.Driver, visits model.Tour) bool {
	load := d.Start.Load
	for _, v := range visits {
		switch {
		case v.IsDelivery():
			load = 0
		case v.IsPickup():
			load += p.Requests[v.Request()].Size
		}
		if load > d.Capacity+model.Slack {
			return true
		}
	}
	return false
}

// RestoreRoads gives the drives of a vehicle type's path their true lengths in
// exact rounds, and reports whether any had been cut short.
func (p *Pricer) RestoreRoads(vehicleType int, path model.Tour) (changed bool) {
	d := p.Types[vehicleType].Driver
	place, stop := d.Start.Place, d.Start.Stop
	for _, v := range path {
		if v == model.Break {
			stop = model.NoStop
			continue
		}
		next := v.Lab()
		if v.IsPickup() {
			next = p.Requests[v.Request()].Place
		}
		if next != stop {
			changed = p.closure().restore(place, next) || changed
		}
		place = next
		stop = model.NoStop
		if v.IsPickup() {
			stop = next
		}
	}
	if p.Places[place].Site != p.Places[d.End].Site {
		changed = p.closure().restore(place, d.End) || changed
	}
	return changed
}

// ForbidEmptyTrips rules out all trips with no pickup if a vehicle type's path
// has one, and reports whether that is new. No request's waiting is limited from
// then on, so exact rounds are slower. It is a last resort.
func (p *Pricer) ForbidEmptyTrips(vehicleType int, path model.Tour) bool {
	if p.forbidsEmptyTrips {
		return false
	}
	all := func(int) bool { return true }
	p.forbidsEmptyTrips = len(path.Keeping(p.Types[vehicleType].Driver, all)) < len(path)
	return p.forbidsEmptyTrips
}
