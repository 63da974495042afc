package pricing

import (
	"github.com/labroute/labroute/pkg/internal/model"
)

// TightenTrips rules out what the relaxation let some visits of a vehicle type do
// within their trips: repeat a request, avoid the charge of a cut, or carry too much.
// It reports whether anything changed.
func (p *Pricer) TightenTrips(vehicleType int, visits model.Tour, constraints []*Constraint) bool {
	changed := p.ForbidLikeRepeats(visits)
	for _, r := range constraints {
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
