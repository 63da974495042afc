package master

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// forwardBackward gives each tour of a graph the weight exp(−reduced cost / temperature),
// and shares each vehicle type's drivers among its tours by weight. It sums over
// all of them by the forward-backward algorithm. It returns the smoothed least
// reduced cost of all the drivers together.
//
// gains is what a trip gains for each of its rows, and offsets is by span.
func (g *tripGraph) forwardBackward(gains, offsets []float64, temperature float64) (value float64) {
	for at := range g.trips {
		t := &g.trips[at]
		gain := -t.cost
		for _, row := range t.rows {
			gain += gains[row]
		}
		t.logWeight = gain / temperature
		t.logFlow = -inf
	}
	for at := range g.legs {
		switch l := &g.legs[at]; l.kind {
		case startLeg:
			l.own = -offsets[l.index] / temperature
		case tripLeg:
			l.own = g.trips[l.index].logWeight
		case exitLeg:
			l.own = (offsets[l.index] - l.cost) / temperature
		}
	}

	g.sumForward()
	totals := make([]float64, len(g.types))
	for at, k := range g.types {
		sum := &g.sums[g.endLayer(k)]
		sum.add(-g.IdleCost(k, g.Goal.price(Cost)) / temperature)
		totals[at] = sum.log()
	}
	g.clearSums()
	for at, k := range g.types {
		if totals[at] == -inf { // the graph lacks a way home for a driver on the road
			continue
		}
		drivers := float64(len(g.Types[k].Drivers))
		value -= drivers * temperature * totals[at]
		g.sums[g.endLayer(k)].add(math.Log(drivers) - totals[at])
	}
	g.sumBackward(func(*leg) bool { return true })

	for at := range g.legs {
		if l := &g.legs[at]; l.kind == tripLeg {
			t := &g.trips[l.index]
			t.logFlow = model.Later(t.logFlow, l.logFlow())
		}
	}
	return value
}

func (l *leg) logFlow() float64 { return l.before + l.own + l.after }

// flow is how many drivers take a leg, by the last pass.
func (l *leg) flow() float64 {
	if x := l.logFlow(); x > -negligible {
		return math.Exp(x)
	}
	return 0
}

func (g *tripGraph) clearSums() {
	for layer := range g.sums {
		g.sums[layer] = emptySum()
	}
}

func (g *tripGraph) sumForward() {
	g.clearSums()
	g.sums[outside].add(0)
	arrive := func(at int32) {
		l := &g.legs[at]
		g.sums[l.to].add(l.before + l.own)
	}
	arrived := 0
	for at := range g.legs {
		l := &g.legs[at]
		for ; g.legs[g.byFree[arrived]].free <= l.leave; arrived++ {
			arrive(g.byFree[arrived])
		}
		l.before = g.sums[l.from].log()
	}
	for _, at := range g.byFree[arrived:] {
		arrive(at)
	}
}

// sumBackward goes on from the sums of the layers in which drivers end. It takes
// only the exits that open accepts.
func (g *tripGraph) sumBackward(open func(exit *leg) bool) {
	left := len(g.legs) - 1
	for _, at := range slices.Backward(g.byFree) {
		l := &g.legs[at]
		for ; g.legs[left].leave >= l.free; left-- {
			later := &g.legs[left]
			g.sums[later.from].add(later.own + later.after)
		}
		l.after = g.sums[l.to].log()
		if l.kind == exitLeg && !open(l) {
			l.after = -inf
		}
	}
}

// sample draws paths that start and end in one span, by the weights of the last
// pass. It spoils that pass's flows.
func (g *tripGraph) sample(rng *rand.Rand, span, count int) []model.Tour {
	own := func(l *leg) bool { return int(l.index) == span }
	g.clearSums()
	g.sums[g.endLayer(g.spans[span].Type)].add(0)
	g.sumBackward(own)
	total := emptySum()
	for at := range g.legs {
		if l := &g.legs[at]; l.kind == startLeg && own(l) {
			total.add(l.own + l.after)
		}
	}

	var tours []model.Tour
	for range count {
		var tour model.Tour
		last := &leg{to: outside, free: -inf, after: total.log()}
		left := rng.Float64()
		for at := range g.legs {
			l := &g.legs[at]
			x := l.own + l.after - last.after
			if !(x > -negligible) || l.leave < last.free || l.from != last.to || l.kind == startLeg && !own(l) {
				continue
			}
			left -= math.Exp(x)
			if left >= 0 {
				continue
			}
			if l.kind == tripLeg {
				tour = append(tour, g.trips[l.index].visits...)
			}
			last = l
			left = rng.Float64()
		}
		tours = append(tours, tour)
	}
	return tours
}

// negligible is a difference of logarithms beyond which the lesser is ignored.
const negligible = 20

// logSum is the logarithm of a sum of exponentials, kept as scale + log(sum).
type logSum struct {
	scale, sum float64
	cached     float64
	stale      bool
}

func emptySum() logSum { return logSum{scale: -inf, cached: -inf} }

func (s *logSum) add(x float64) {
	switch d := x - s.scale; {
	case d > negligible:
		*s = logSum{scale: x, sum: 1, cached: x}
	case d > 0:
		s.scale = x
		s.sum = 1 + s.sum*math.Exp(-d)
		s.stale = true
	case d > -negligible:
		s.sum += math.Exp(d)
		s.stale = true
	}
}

func (s *logSum) log() float64 {
	if s.stale {
		s.cached = s.scale + math.Log(s.sum)
		s.stale = false
	}
	return s.cached
}

// softPlus returns log(1 + exp(x)), and its slope.
func softPlus(x float64) (value, slope float64) {
	sum := logSum{sum: 1}
	sum.add(x)
	return sum.log(), math.Exp(x - sum.log())
}
