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
	// ideal is, by request, the energy of a trip of its own with no delay. A scan stops
	// at an insertion that costs no more, since no other can be noticeably better.
	ideal []float64
	// meanRate, meanSize and meanFloor are those of a request.
	meanRate, meanSize, meanFloor float64
	// timeWeight is the minutes of travel that count as much, in making neighbours,
	// as a minute between ready times.
	timeWeight float64
	// unservable marks requests that cannot be served, and unavoidable sums them up.
	unservable  []bool
	unavoidable model.Shortfall
	// vehicleType numbers the drivers so that interchangeable ones are equal.
	vehicleType []int
	// uncapacitated holds the drivers with no limit on their load.
	uncapacitated []model.Driver
	// legs[a*len(Places)+b] is the leg into a from b, and out of a to b.
	legs []leg
	// toLab and fromLab hold, by place, the least time to and from any lab.
	toLab, fromLab []float64
	// unload is the least time spent at any lab.
	unload float64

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
		ideal:      make([]float64, requests),
		listed:     make([]sync.Once, requests),
		neighbours: make([]int, requests*neighbourCount),
	}
	pre.measureLabs()
	pre.measureLegs()
	pre.measureRequests()
	pre.listVehicles()
	pre.markUnservable()
	return pre
}

const (
	// The ends of timeWeight: where only waiting costs, and where only driving does.
	waitingTimeWeight = 0.3
	drivingTimeWeight = 0.03
)

func (p *precomputed) measureRequests() {
	for j := range p.Requests {
		r := &p.Requests[j]
		p.meanRate += r.Rate / float64(len(p.Requests))
		p.meanSize += r.Size / float64(len(p.Requests))
		if trip := p.shortest.Out[r.Place] + p.shortest.Home[j]; trip < inf {
			p.floor[j] = r.Rate * p.shortest.Home[j]
			p.meanFloor += p.floor[j] / float64(len(p.Requests))
			p.ideal[j] = p.floor[j] + tiePrice*trip + rounding
		}
	}
	p.meanSize = max(p.meanSize, rounding)
	waitingShare := p.meanRate / (p.meanRate + p.price)
	p.timeWeight = drivingTimeWeight + (waitingTimeWeight-drivingTimeWeight)*waitingShare
}

func (p *precomputed) listVehicles() {
	p.vehicleType = make([]int, len(p.Drivers))
	for number, drivers := range p.VehicleTypes() {
		for _, k := range drivers {
			p.vehicleType[k] = number
		}
	}
	p.uncapacitated = slices.Clone(p.Drivers)
	for k := range p.uncapacitated {
		p.uncapacitated[k].Capacity = inf
	}
}

// leg holds times that no way between two places undercuts, be it direct or
// through a lab. They are in single precision so that more of them stay in the cache.
type leg struct{ in, out float32 }

// measureLegs works in bands of places, so that it reads the travel times into a
// band from the cache.
func (p *precomputed) measureLegs() {
	const band = 32
	places := len(p.Places)
	p.legs = make([]leg, places*places)
	for first := 0; first < places; first += band {
		for firstOther := 0; firstOther < places; firstOther += band {
			for a := first; a < min(first+band, places); a++ {
				legs := p.legs[a*places:][:min(firstOther+band, places)]
				for b := firstOther; b < len(legs); b++ {
					legs[b] = leg{in: p.leastWay(b, a), out: p.leastWay(a, b)}
				}
			}
		}
	}
}

func (p *precomputed) leastWay(from, to int) float32 {
	const roundDown = 1 - 1e-7
	return float32(roundDown * model.Sooner(p.Travel.Least(from, to), p.toLab[from]+p.fromLab[to]))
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
	return p.Travel.Least(a.Place, b.Place) + p.timeWeight*math.Abs(a.Ready-b.Ready)
}
