package search

import (
	"math"
	"slices"
	"sync"

	"github.com/labroute/labroute/pkg/internal/model"
)

var inf = math.Inf(1)

const (
	neighbourCount = 48
	// tiePrice is added to the price of a minute of driving, so that of two
	// changes of equal cost the one that drives less is cheaper.
	tiePrice = 1e-6
	// rounding is the most by which two times differ if they are the same time.
	rounding = 1e-9
)

// precomputed is what every chain reads about a problem.
type precomputed struct {
	*model.Problem
	shortest model.Reach
	// price is what the search pays for a minute of driving.
	price float64
	// floor is the least that each request's own waiting costs.
	floor []float64
	// into holds the least travel times by destination, so that the times into
	// one place lie together.
	into []float64
	// toLab and fromLab hold, by place, the least time to and from any lab.
	toLab, fromLab []float64
	// unload is the least time spent at any lab.
	unload float64
	// shortcuts says that some place is best reached, or left, by way of another.
	shortcuts bool

	listed     []sync.Once
	neighbours []int
}

func precompute(p *model.Problem) *precomputed {
	requests := len(p.Requests)
	pre := &precomputed{
		Problem:    p,
		shortest:   p.Shortest(),
		price:      p.DrivingPrice + tiePrice,
		floor:      make([]float64, requests),
		listed:     make([]sync.Once, requests),
		neighbours: make([]int, requests*neighbourCount),
	}
	pre.transposeTravel()
	pre.measureLabs()
	for j := range p.Requests {
		r := &p.Requests[j]
		if home := pre.shortest.Home[j]; home < inf {
			pre.floor[j] = r.Rate * home
		}
		pre.shortcuts = pre.shortcuts || !pre.directOut(j) || !pre.directHome(j)
	}
	return pre
}

// transposeTravel works in bands of rows, which stay in the cache.
func (p *precomputed) transposeTravel() {
	const band = 16
	places := len(p.Places)
	p.into = make([]float64, places*places)
	for first := 0; first < places; first += band {
		for to := range places {
			for from := first; from < min(first+band, places); from++ {
				p.into[to*places+from] = p.Travel.Least(from, to)
			}
		}
	}
}

func (p *precomputed) measureLabs() {
	p.toLab = slices.Repeat([]float64{inf}, len(p.Places))
	p.fromLab = slices.Clone(p.toLab)
	p.unload = inf
	for lab := range p.Labs {
		p.unload = min(p.unload, p.Places[lab].Service)
		for place := range p.Places {
			p.toLab[place] = min(p.toLab[place], p.Travel.Least(place, lab))
			p.fromLab[place] = min(p.fromLab[place], p.Travel.Least(lab, place))
		}
	}
}

// directOut reports whether no way to request j is faster than the drive from a lab.
func (p *precomputed) directOut(j int) bool {
	place := p.Requests[j].Place
	return p.fromLab[place] <= p.shortest.Out[place]+model.Slack
}

// directHome reports whether no way from request j to a lab is faster than the drive.
func (p *precomputed) directHome(j int) bool {
	r := &p.Requests[j]
	for lab := range p.Labs {
		direct := p.Places[r.Place].Service + p.Travel.Least(r.Place, lab)
		if r.Labs.Has(lab) && direct <= p.shortest.Home[j]+model.Slack {
			return true
		}
	}
	return false
}

// energy is what annealing lowers among solutions of equal shortfall.
func energy(r model.Rank) float64 { return r.Cost + tiePrice*r.Driving }

// near lists the requests closest to j in space and time, closest first. Lists
// are built on first use, so a large day gets its first plan without them.
func (p *precomputed) near(j int) []int {
	list := p.neighbours[j*neighbourCount:][:min(neighbourCount, len(p.Requests)-1)]
	p.listed[j].Do(func() {
		var buffer [neighbourCount + 1]float64
		distances := buffer[:0]
		for i := range p.Requests {
			distance := p.distance(j, i)
			if i == j || len(distances) == len(list) && distance >= distances[len(list)-1] {
				continue
			}
			at, _ := slices.BinarySearch(distances, distance)
			distances = slices.Insert(distances, at, distance)
			distances = distances[:min(len(distances), len(list))]
			copy(list[at+1:], list[at:])
			list[at] = i
		}
	})
	return list
}

// distance is small for requests that could share a trip.
func (p *precomputed) distance(i, j int) float64 {
	a := &p.Requests[i]
	b := &p.Requests[j]
	return p.Travel.Least(a.Place, b.Place) + 0.5*math.Abs(a.Ready-b.Ready)
}
