package pricing

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// successor is a request that can directly follow another in a trip.
type successor struct {
	// toLab is the least time from the other's pickup, through this one, to a lab.
	toLab   float64
	request int32
	// promoted says that a round of near arcs uses it however far it is.
	promoted bool
}

const (
	// neighbourCount is how many neighbours each request has.
	neighbourCount = 32
	// neighbourMinutes is how far apart the ready times of two neighbours may be.
	neighbourMinutes = 60
)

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
		atEither := func(d model.Driver) bool { return d.Start.Stop == a || d.Start.Stop == b }
		return !slices.ContainsFunc(p.Drivers, atEither)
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

// findSuccessors lists each request's successors and neighbours, and chooses the
// width of a bucket: half of a typical shortest arc.
func (p *Pricer) findSuccessors() {
	p.successors = make([][]successor, len(p.Requests))
	p.neighbours = make([][]int, len(p.Requests))
	var shortestArcs []float64
	var list []successor
	var near []int
	for i := range p.Requests {
		from := &p.Requests[i]
		minutesTo := func(j int) float64 { return leastMinutes(p.Problem, from.Place, p.Requests[j].Place) }
		list = list[:0]
		near = near[:0]
		shortest := inf
		for j := range p.Requests {
			if p.Requests[j].Place != from.Place {
				shortest = model.Sooner(shortest, minutesTo(j))
			}
			if i == j || !p.mayShareTrip(i, j) {
				continue
			}
			if p.inStopOrder(i, j) {
				list = append(list, successor{toLab: minutesTo(j) + p.reach.Home[j], request: int32(j)})
			}
			if math.Abs(from.Ready-p.Requests[j].Ready) <= neighbourMinutes {
				near = append(near, j)
			}
		}
		p.successors[i] = sortedBy(list, func(s successor) float64 { return s.toLab })
		p.neighbours[i] = slices.Clone(sortedBy(near, minutesTo)[:min(len(near), neighbourCount)])
		if shortest < inf {
			shortestArcs = append(shortestArcs, shortest)
		}
	}

	const narrowest = 0.5
	p.bucketWidth = narrowest
	if len(shortestArcs) > 0 {
		slices.Sort(shortestArcs)
		p.bucketWidth = max(narrowest, shortestArcs[len(shortestArcs)/2]/2)
	}
}

// leastMinutes is the least time from a pickup at one place to reaching another.
func leastMinutes(p *model.Problem, from, to int) float64 {
	if from == to {
		return 0
	}
	return p.Places[from].Service + p.Travel.Least(from, to)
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
	from := &p.Requests[i]
	to := &p.Requests[j]
	pickup := model.Later(from.Ready, to.Ready)
	return from.Labs&to.Labs != 0 && model.Meets(pickup, to.Due) && model.Meets(pickup+p.reach.Home[j], from.DeliverBy)
}

// sortedBy returns some items in order of a key that is not negative. It sorts
// integers, which is several times faster than comparing items: each is a key's
// bits, with the item's position in place of the last few. One pass then mends the
// near ties.
func sortedBy[T any](items []T, key func(T) float64) []T {
	packed := make([]uint64, len(items))
	for at, item := range items {
		packed[at] = math.Float64bits(math.Abs(key(item)))&^positionBits | uint64(at)
	}
	slices.Sort(packed)
	sorted := make([]T, len(items))
	for at, bits := range packed {
		sorted[at] = items[bits&positionBits]
		for ; at > 0 && key(sorted[at-1]) > key(sorted[at]); at-- {
			sorted[at-1], sorted[at] = sorted[at], sorted[at-1]
		}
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
