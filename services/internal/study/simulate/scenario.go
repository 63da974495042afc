package simulate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
)

// Troubles says what goes wrong in a day.
type Troubles struct {
	// Late is the share of requests that come in during the day, and NotReady
	// the share that are ready later than they say.
	Late, NotReady float64
	// Delay is the most by which a drive takes longer than planned, as a share.
	// A third as much may be gained.
	Delay float64
	// Upsets adds cancellations, a breakdown and a driver who falls sick.
	Upsets bool
}

// Scenario is all that will happen in a day, whoever plans it.
type Scenario struct {
	// Day holds every request, late ones included.
	Day   *day.Day
	clock day.Clock
	// night holds the requests that are known the night before, and script what
	// the day then brings, in order.
	night  []day.Request
	script []step
	// travel and ready are the truth, which no planner is told in advance.
	travel timing.Travel
	ready  map[string]float64
}

// step is one thing that the planner is told. With nothing set but at, it is
// told only the time.
type step struct {
	at      float64
	request *day.Request
	// cancel is the id of a request, and sick that of a driver.
	cancel string
	sick   string
	// breakdown strikes whoever is on the road with cargo.
	breakdown bool
	event     *event
}

// NewScenario draws the troubles of a valid day, the same for the same seed.
func NewScenario(d *day.Day, t Troubles, seed uint64) *Scenario {
	rng := rand.New(rand.NewPCG(seed, 1))
	s := &Scenario{Day: d, ready: map[string]float64{}}
	s.clock, _ = d.Clock()
	planned, _ := d.TravelMinutes()
	s.travel = timing.NewTravel(planned)
	for i := range s.travel.Minutes {
		s.travel.Minutes[i] *= 1 + t.Delay*(rng.Float64()*4-1)/3
	}
	first, last := math.Inf(1), 0.0
	for i, q := range d.Requests {
		ready := s.clock.Minutes(q.Ready, 0)
		first = min(first, ready)
		last = max(last, ready)
		s.ready[q.ID] = ready
		if rng.Float64() < t.NotReady {
			s.ready[q.ID] += float64(10 + rng.IntN(30))
		}
		notice := max(0, ready-float64(rng.IntN(30)))
		if rng.Float64() < t.Late {
			s.script = append(s.script, step{at: notice, request: &d.Requests[i]})
			continue
		}
		s.night = append(s.night, q)
		if t.Upsets && rng.IntN(40) == 0 {
			s.script = append(s.script, step{at: notice, cancel: q.ID})
		}
	}
	if t.Upsets && len(d.Drivers) > 1 && len(d.Requests) > 0 {
		midDay := func() float64 { return math.Round(first + (last-first)*(0.2+0.6*rng.Float64())) }
		breakdown := step{at: midDay(), breakdown: true}
		sickness := step{at: midDay(), sick: d.Drivers[rng.IntN(len(d.Drivers))].ID}
		s.script = append(s.script, breakdown, sickness)
	}
	slices.SortStableFunc(s.script, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	return s
}

// Hindsight returns the day with its true travel and ready times, as a planner who
// knew them in advance would see it. It has no upsets. Limits may be missed, as they
// may in the day itself.
func (s *Scenario) Hindsight() *day.Day {
	d := *s.Day
	d.Travel = &day.Travel{Minutes: slices.Collect(slices.Chunk(s.travel.Minutes, s.travel.Places))}
	d.Progress = &day.Progress{Now: day.Minutes(0), NotBefore: map[string]day.Time{}}
	for id, ready := range s.ready {
		d.Progress.NotBefore[id] = day.Minutes(ready)
	}
	return &d
}
