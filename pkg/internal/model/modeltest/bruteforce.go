package modeltest

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// EachTour calls f with every valid tour of a driver, the empty one included,
// and with the set of its requests. The problem must be tiny. The tour is good
// only until f returns.
func EachTour(p *model.Problem, d *model.Driver, f func(tour model.Tour, timing model.Timing, set int)) {
	visits := []model.Visit{model.Break}
	for lab := range p.Labs {
		visits = append(visits, model.Delivery(lab))
	}
	for j := range p.Requests {
		visits = append(visits, model.Pickup(j))
	}
	var extend func(tour model.Tour, state model.State, set int)
	extend = func(tour model.Tour, state model.State, set int) {
		if timing, valid := p.Time(d, tour); valid {
			f(tour, timing, set)
		}
		for _, v := range visits {
			next, own := state, 0
			if v.IsPickup() {
				own = 1 << v.Request()
			}
			// A later start mends no visit that is invalid from the earliest.
			if set&own == 0 && p.Step(d, &next, v) {
				extend(append(tour, v), next, set|own)
			}
		}
	}
	extend(nil, d.Start, 0)
}

// BruteForce ranks the best solution of a problem of up to five requests, by
// timing every tour of every driver.
func BruteForce(p *model.Problem) model.Rank {
	impossible := model.Rank{Shortfall: model.Shortfall{Unassigned: math.Inf(1)}}
	bySet := func() []model.Rank { return slices.Repeat([]model.Rank{impossible}, 1<<len(p.Requests)) }
	improve := func(best *model.Rank, found model.Rank) {
		if found.Beats(*best) {
			*best = found
		}
	}

	best := bySet()
	best[0] = model.Rank{}
	for k := range p.Drivers {
		own := bySet()
		EachTour(p, &p.Drivers[k], func(_ model.Tour, timing model.Timing, set int) { improve(&own[set], timing.Rank) })
		next := bySet()
		for before := range best {
			for set := range own {
				if before&set == 0 {
					improve(&next[before|set], best[before].Plus(own[set]))
				}
			}
		}
		best = next
	}

	optimum := impossible
	for set, rank := range best {
		for j := range p.Requests {
			if set>>j&1 == 0 {
				rank.Unassigned += p.Requests[j].Weight
			}
		}
		improve(&optimum, rank)
	}
	return optimum
}
