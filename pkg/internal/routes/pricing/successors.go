package pricing

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// successor is a request that can directly follow another in a trip.
type successor struct {
	// minutes is the least time from the other's pickup to reaching this one.
	minutes float64
	request int32
	// promoted says that quick rounds use it however far it is.
	promoted bool
}

// quickReach is how many of each request's nearest usable successors a quick round uses.
var quickReach = int(tune("QR", 16))

// withTwinsMerged moves requests to the first place that no time tells from
// theirs, such as another clinic in the same building. Times stay as they are,
// but the twins' requests then form one stop, which has one order and no loops.
func withTwinsMerged(p *model.Problem) *model.Problem {
	alike := func(a, b, c, d int) bool {
		return p.Travel.Least(a, b) == p.Travel.Least(c, d) && p.Driving(a, b) == p.Driving(c, d)
	}
	twins := func(a, b int) bool {
		if p.Travel.Least(a, b) != 0 || p.Places[a].Service != 0 || p.Places[b].Service != 0 {
			return false
		}
		for c := range p.Places {
			if !alike(a, c, b, c) || !alike(c, a, c, b) {
				return false
			}
		}
		// A driver who is at a stop is already at one twin, and not at the other.
		return !slices.ContainsFunc(p.Drivers, func(d model.Driver) bool { return d.Start.Stop == a || d.Start.Stop == b })
	}

	first := make([]int, len(p.Places))
	places := p.StopPlaces()
	for at, b := range places {
		first[b] = b
		if twin := slices.IndexFunc(places[:at], func(a int) bool { return twins(a, b) }); twin >= 0 {
			first[b] = places[twin]
		}
	}
	merged := *p
	merged.Requests = slices.Clone(p.Requests)
	for j := range merged.Requests {
		merged.Requests[j].Place = first[merged.Requests[j].Place]
	}
	return &merged
}

// findSuccessors lists each request's successors, the nearest first.
func (p *Pricer) findSuccessors() {
	p.successors = make([][]successor, len(p.Requests))
	var nearest []float64
	for i := range p.Requests {
		from := &p.Requests[i]
		var list []successor
		shortest := inf
		for j := range p.Requests {
			to := &p.Requests[j]
			minutes := 0.0
			if from.Place != to.Place {
				minutes = p.Places[from.Place].Service + p.Travel.Least(from.Place, to.Place)
				shortest = model.Sooner(shortest, minutes)
			}
			if i != j && p.mayShareTrip(i, j) && p.inStopOrder(i, j) {
				list = append(list, successor{minutes: minutes, request: int32(j)})
			}
		}
		p.successors[i] = sortedByMinutes(list)
		if shortest < inf {
			nearest = append(nearest, shortest)
		}
	}

	const narrowest = 0.5
	p.bucketWidth = narrowest
	if len(nearest) > 0 {
		slices.Sort(nearest)
		p.bucketWidth = max(narrowest, nearest[len(nearest)/2]*tune("BW", 0.5))
	}
}

// inStopOrder reports whether request j ever needs to follow request i. Within
// one stop that is so only in order of ready time and then of number, unless the
// two are closed at different times.
func (p *Pricer) inStopOrder(i, j int) bool {
	a, b := &p.Requests[i], &p.Requests[j]
	if a.Place != b.Place || !slices.Equal(a.Closed, b.Closed) {
		return true
	}
	return a.Ready < b.Ready || a.Ready == b.Ready && i < j
}

// mayShareTrip reports whether request j could follow request i if the drive
// between them took no time.
func (p *Pricer) mayShareTrip(i, j int) bool {
	from, to := &p.Requests[i], &p.Requests[j]
	pickup := model.Later(from.Ready, to.Ready)
	return from.Labs&to.Labs != 0 && model.Meets(pickup, to.Due) && model.Meets(pickup+p.reach.Home[j], from.DeliverBy)
}

// sortedByMinutes returns the successors with the nearest first, near ties aside.
// It sorts integers, which is several times faster than comparing successors: each
// is the bits of the minutes, with the successor's position in place of the last few.
func sortedByMinutes(list []successor) []successor {
	packed := make([]uint64, len(list))
	for at, s := range list {
		packed[at] = math.Float64bits(math.Abs(s.minutes))&^positionBits | uint64(at)
	}
	slices.Sort(packed)
	sorted := make([]successor, len(list))
	for at, bits := range packed {
		sorted[at] = list[bits&positionBits]
	}
	return sorted
}

// Promote lets quick rounds use the arcs of some visits.
func (p *Pricer) Promote(visits model.Tour) {
	last := model.Delivery(0)
	for _, v := range visits {
		if v.IsPickup() && last.IsPickup() {
			list := p.successors[last.Request()]
			if at := slices.IndexFunc(list, func(s successor) bool { return int(s.request) == v.Request() }); at >= 0 {
				list[at].promoted = true
			}
		}
		if v != model.Break {
			last = v
		}
	}
}
