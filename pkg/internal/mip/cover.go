package mip

import (
	"errors"

	"github.com/labroute/labroute/pkg/internal/model"
)

// Uncovered names, for messages, the rules that the MIP cannot state. See [Covers].
const Uncovered = "breaks, or opening hours that split a request's pickup window"

var errUncovered = errors.New("the compact MIP cannot state " + Uncovered)

// Covers reports whether the working form can state p. It can unless a driver
// has a break to take, or a request has more than one window for its pickup.
func Covers(p *model.Problem) bool {
	for k := range p.Drivers {
		if p.Drivers[k].HasBreak() {
			return false
		}
	}
	for j := range p.Requests {
		if _, _, only := pickupWindow(&p.Requests[j]); !only {
			return false
		}
	}
	return true
}

// pickupWindow returns the first span of time in which a request can be picked
// up, and whether it is the only one.
func pickupWindow(r *model.Request) (ready, due float64, only bool) {
	ready = r.PickupTime(r.Ready)
	for _, closed := range r.Closed {
		closes := closed[0]
		opens := closed[1]
		if opens <= ready || opens <= closes || closes >= r.Due {
			continue
		}
		return ready, closes, !model.Meets(r.PickupTime(opens), r.Due)
	}
	return ready, r.Due, true
}
