package routes

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// trip is one trip at one time.
type trip struct {
	visits model.Tour
	// leave is its departure, and free the earliest departure of the next.
	leave, free float64
	cost        float64
	key         uint64
	// chosen marks a trip of the best solution, for set partitioning.
	chosen bool

	// Logarithms of weights: its own, and those of all chains of trips that can
	// come before it and after it.
	own, before, after float64
}

// network is a pool of trips for one span of one kind. It stands for every
// tour that chains some of them in time: far more tours than could be listed.
type network struct {
	kind int
	span
	// trips is in order of departure, and byFree numbers them in order of free.
	trips  []trip
	byFree []int32
	known  map[uint64]bool
	// total is the logarithm of the weight of all tours, the empty one included.
	total float64
}

// add adds a trip that leaves no sooner than the given time, if it is new.
func (w *network) add(p *pricer, visits model.Tour, earliest float64) {
	timing, ok := p.Drive(earliest, visits)
	key := tourKey(math.Float64bits(timing.End), visits)
	if !ok || w.known[key] || timing.End > w.end+model.Slack {
		return
	}
	w.known[key] = true
	// Leave as late as the same arrival allows.
	leave := timing.End - p.Requests[visits[len(visits)-1].Request].Back
	for at, v := range slices.Backward(visits) {
		if leave = model.Sooner(leave, p.Requests[v.Request].Due); at > 0 {
			leave -= p.Direct(visits[at-1].Request, v.Request)
		}
	}
	leave = model.Later(earliest, leave-p.Requests[visits[0].Request].Out)
	// A trip must take some time, or it could follow itself.
	free := model.Later(timing.End+p.Unload-1e-9, leave+1e-9)
	w.trips = append(w.trips, trip{visits: visits, leave: leave, free: free, cost: p.scale * timing.Cost, key: key})
}

// addTour adds each trip of a tour that starts at the given time.
func (w *network) addTour(p *pricer, tour model.Tour, start float64) {
	for visits := range eachTrip(tour) {
		w.add(p, visits, start)
		timing, _ := p.Drive(start, visits)
		start = timing.End + p.Unload
	}
}

// order must follow any change to the trips.
func (w *network) order() {
	slices.SortFunc(w.trips, func(a, b trip) int { return cmp.Compare(a.leave, b.leave) })
	w.index()
}

func (w *network) index() {
	w.byFree = w.byFree[:0]
	for at := range w.trips {
		w.byFree = append(w.byFree, int32(at))
	}
	slices.SortFunc(w.byFree, func(a, b int32) int { return cmp.Compare(w.trips[a].free, w.trips[b].free) })
}

// weigh gives each tour the weight exp(−reduced cost / temperature), and sums
// over them all in one pass forward and one back.
func (w *network) weigh(dual []float64, temperature float64) {
	sum, done := logSum{sum: 1}, 0
	for at := range w.trips {
		t := &w.trips[at]
		for ; w.trips[w.byFree[done]].free <= t.leave; done++ {
			earlier := &w.trips[w.byFree[done]]
			sum.add(earlier.before + earlier.own)
		}
		gain := -t.cost
		for _, v := range t.visits {
			gain += dual[v.Request]
		}
		t.own, t.before = gain/temperature, sum.log()
	}
	for _, at := range w.byFree[done:] {
		sum.add(w.trips[at].before + w.trips[at].own)
	}
	w.total = sum.log()

	sum, done = logSum{sum: 1}, len(w.trips)-1
	for _, at := range slices.Backward(w.byFree) {
		t := &w.trips[at]
		for ; w.trips[done].leave >= t.free; done-- {
			sum.add(w.trips[done].own + w.trips[done].after)
		}
		t.after = sum.log()
	}
}

// through is the logarithm of the weight of the tours that hold the trip.
func (t *trip) through() float64 { return t.before + t.own + t.after }

// trim drops the lightest trips, by the last weighing, down to most.
func (w *network) trim(most int) {
	if len(w.trips) <= most {
		return
	}
	slices.SortFunc(w.trips, func(a, b trip) int { return cmp.Compare(b.through(), a.through()) })
	for _, t := range w.trips[most:] {
		delete(w.known, t.key)
	}
	w.trips = w.trips[:most]
}

// sample draws a tour by the last weighing.
func (w *network) sample(rng *rand.Rand) (tour model.Tour) {
	free, rest := -inf, w.total
	left := rng.Float64()
	for at := range w.trips {
		t := &w.trips[at]
		if x := t.own + t.after - rest; t.leave >= free && x > -negligible {
			if left -= math.Exp(x); left < 0 {
				tour, free, rest, left = append(tour, t.visits...), t.free, t.after, rng.Float64()
			}
		}
	}
	return tour
}

// negligible is a difference of logarithms beyond which the lesser is ignored.
const negligible = 25

// logSum is the logarithm of a sum of exponentials, kept as scale + log(sum).
type logSum struct {
	scale, sum float64
	cached     float64
	stale      bool
}

func (s *logSum) add(x float64) {
	switch d := x - s.scale; {
	case d > 0:
		s.scale, s.sum, s.stale = x, 1+s.sum*math.Exp(-d), true
	case d > -negligible:
		s.sum, s.stale = s.sum+math.Exp(d), true
	}
}

func (s *logSum) log() float64 {
	if s.stale {
		s.cached, s.stale = s.scale+math.Log(s.sum), false
	}
	return s.cached
}
