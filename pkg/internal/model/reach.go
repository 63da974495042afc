package model

import (
	"math"
	"slices"
)

// Reach holds lower bounds on times. Its ways may pass any place that has a
// request, since a driver may stop there. So they hold where the triangle
// inequality fails.
type Reach struct {
	// Out is, by place, the least time from leaving a lab or a driver's start to
	// reaching it.
	Out []float64
	// Back is, by lab and place, the least time from a pickup there to the lab.
	Back [][]float64
	// Home is, by request, the least time from its pickup to a lab that takes it.
	Home []float64
}

// Shortest finds the shortest ways out and back.
func (p *Problem) Shortest() Reach {
	stops := p.StopPlaces()
	reach := Reach{Out: p.unreached(), Home: make([]float64, len(p.Requests))}
	for _, from := range p.depots() {
		for _, to := range stops {
			reach.Out[to] = min(reach.Out[to], p.Travel.Least(from, to))
		}
	}
	Dijkstra(reach.Out, stops, p.hop)

	for lab := range p.Labs {
		back := p.unreached()
		for _, from := range stops {
			back[from] = p.hop(from, lab)
		}
		p.relaxHomeward(back, stops)
		reach.Back = append(reach.Back, back)
	}
	for j := range p.Requests {
		r := &p.Requests[j]
		reach.Home[j] = math.Inf(1)
		for lab, back := range reach.Back {
			if r.Labs.Has(lab) {
				reach.Home[j] = min(reach.Home[j], back[r.Place])
			}
		}
	}
	return reach
}

// Earliest returns, by place, a time before which no driver can be there.
func (p *Problem) Earliest() []float64 {
	earliest := p.unreached()
	passable := p.StopPlaces()
	for lab := range p.Labs {
		passable = append(passable, lab)
	}
	for _, drivers := range p.VehicleTypes() {
		d := &p.Drivers[drivers[0]]
		if !Meets(d.Start.Free, d.Until) && !d.OnRoad() {
			continue
		}
		for _, to := range passable {
			earliest[to] = min(earliest[to], p.Reach(&d.Start, to))
		}
	}
	Dijkstra(earliest, passable, p.hop)
	return earliest
}

// StopPlaces lists the places that have a request.
func (p *Problem) StopPlaces() []int {
	listed := make([]bool, len(p.Places))
	var places []int
	for j := range p.Requests {
		if place := p.Requests[j].Place; !listed[place] {
			listed[place] = true
			places = append(places, place)
		}
	}
	return places
}

// depots lists the labs and the places at which tours start.
func (p *Problem) depots() []int {
	var places []int
	for lab := range p.Labs {
		places = append(places, lab)
	}
	for k := range p.Drivers {
		places = append(places, p.Drivers[k].Start.Place)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// hop is the least time from a visit at one place to reaching another.
func (p *Problem) hop(from, to int) float64 { return p.Places[from].Service + p.Travel.Least(from, to) }

func (p *Problem) unreached() []float64 { return slices.Repeat([]float64{math.Inf(1)}, len(p.Places)) }

// Dijkstra lowers the times at which some places are reached, by ways through the
// others. It is Dijkstra's algorithm, and hop gives the time from one place to another.
func Dijkstra(reached []float64, places []int, hop func(from, to int) float64) {
	open := slices.Clone(places)
	for len(open) > 0 {
		nearest := 0
		for at, place := range open {
			if reached[place] < reached[open[nearest]] {
				nearest = at
			}
		}
		from := open[nearest]
		open[nearest] = open[len(open)-1]
		open = open[:len(open)-1]
		for _, to := range open {
			reached[to] = Sooner(reached[to], reached[from]+hop(from, to))
		}
	}
}

// relaxHomeward lowers the times from some places to a lab, by ways through the
// others. It is the algorithm of Bellman and Ford, which reads the matrix by rows.
// Dijkstra's would read columns, and on a large day take many times as long.
func (p *Problem) relaxHomeward(back []float64, places []int) {
	for changed := places; len(changed) > 0; {
		var lowered []int
		for _, from := range places {
			least := back[from]
			for _, via := range changed {
				least = Sooner(least, p.hop(from, via)+back[via])
			}
			if least < back[from] {
				back[from] = least
				lowered = append(lowered, from)
			}
		}
		changed = lowered
	}
}

// Horizon returns a finite time by which every valid tour has ended, when it
// is driven as early as it can be.
func (p *Problem) Horizon() float64 {
	// No driver waits for anything after lastWait.
	lastWait := 0.0
	longestBreak := 0.0
	until := 0.0
	for k := range p.Drivers {
		d := &p.Drivers[k]
		lastWait = max(lastWait, d.Start.Free, d.Break.Until)
		longestBreak = max(longestBreak, d.Break.Minutes)
		until = max(until, d.Until)
	}
	for _, lab := range p.Labs {
		lastWait = max(lastWait, lab.Opens)
	}
	for j := range p.Requests {
		lastWait = max(lastWait, p.Requests[j].Ready)
		for _, closed := range p.Requests[j].Closed {
			lastWait = max(lastWait, finiteOrZero(closed[1]))
		}
	}

	// Each request adds at most a pickup and a delivery. A driver on the road adds
	// a delivery, and each driver a drive to their end.
	longest := 0.0
	for from, place := range p.Places {
		for to := range p.Places {
			longest = Later(longest, finiteOrZero(p.Travel.Arrive(from, to, lastWait+place.Service)-lastWait))
		}
	}
	return min(until, lastWait+longestBreak+float64(2*len(p.Requests)+2)*longest)
}

func finiteOrZero(minutes float64) float64 {
	if minutes > math.MaxFloat64 {
		return 0
	}
	return minutes
}
