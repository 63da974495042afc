package search

import "github.com/labroute/labroute/pkg/internal/model"

// markUnservable finds requests that no valid tour can hold. The search spends no
// time on them, and runs as on a day that lacks them.
func (p *precomputed) markUnservable() {
	p.unservable = make([]bool, len(p.Requests))
	types := p.VehicleTypes()
	for j := range p.Requests {
		p.unservable[j] = true
		for _, drivers := range types {
			if p.mightServe(&p.Drivers[drivers[0]], j) {
				p.unservable[j] = false
				break
			}
		}
		if p.unservable[j] {
			p.unavoidable.Unassigned += p.Requests[j].Weight
		}
	}
}

// mightServe is false only if no tour of driver d can hold request j.
func (p *precomputed) mightServe(d *model.Driver, j int) bool {
	r := &p.Requests[j]
	reach := min(p.Reach(&d.Start, r.Place), min(d.Start.Time, d.Start.Free)+p.shortest.Out[r.Place])
	pickup := r.PickupTime(reach)
	closes := -inf
	for lab := range p.Labs {
		if r.Labs.Has(lab) {
			closes = max(closes, p.Labs[lab].Closes+d.Grace)
		}
	}
	inTime := model.Meets(pickup, r.Due) && model.Meets(pickup+p.shortest.Home[j], min(r.DeliverBy, closes, d.Until))
	return inTime && d.Takes(r) && r.Size <= d.Capacity+model.Slack
}
