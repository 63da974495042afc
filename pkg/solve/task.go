package solve

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// task ties a day to the problem that the engines solve. Requests that no
// plan could serve are left out of the problem.
type task struct {
	day   *day.Day
	clock day.Clock
	// These map the id of a site, and of a request, to its place in the day.
	sites, numbers map[string]int
	travel         day.Matrix
	source         day.TravelSource
	problem        *model.Problem
	// requests gives the day's number of each request of the problem.
	requests []int
	// reasons says, for each request of the day, why it would be unassigned.
	reasons []reason

	// These are set on a day under way.
	rest       *remaining
	now        float64
	relaxation relaxation
}

// newTask compiles a valid day that has no schedule.
func newTask(d *day.Day) (*task, error) {
	clock, err := d.Clock()
	if err != nil {
		return nil, err
	}
	t := &task{
		day:     d,
		clock:   clock,
		sites:   d.SiteIndex(),
		numbers: make(map[string]int, len(d.Requests)),
		reasons: make([]reason, len(d.Requests)),
	}
	t.travel, t.source = d.TravelMinutes()
	for i, q := range d.Requests {
		t.requests = append(t.requests, i)
		t.numbers[q.ID] = i
	}
	if d.Progress != nil {
		t.compileRemaining()
		return t.relaxed(t.unavoidable()), nil
	}
	t.problem = model.Compile(d, clock, t.travel)
	t.setAside()
	return t, nil
}

func (t *task) request(id string) *day.Request { return &t.day.Requests[t.numbers[id]] }

// served says, by the day's request, whether s collects it.
func (t *task) served(s model.Solution) []bool {
	served := make([]bool, len(t.day.Requests))
	for _, tour := range s.Tours {
		for j := range tour.Requests() {
			served[t.requests[j]] = true
		}
	}
	return served
}

// setAside takes the impossible requests out of the problem. Such a request is
// no stepping stone, so others may follow it out. Stopping early is safe: what
// stays is only not known to be impossible.
func (t *task) setAside() {
	for range 4 {
		if !t.dropImpossible() {
			return
		}
	}
}

// dropImpossible reports whether it took any request out of the problem.
func (t *task) dropImpossible() bool {
	p := t.problem
	reach := p.Shortest()
	var shifts []model.Driver
	for _, drivers := range p.VehicleTypes() {
		shifts = append(shifts, p.Drivers[drivers[0]])
	}
	var earliest []float64
	if t.rest != nil {
		earliest = p.Earliest()
		shifts = slices.DeleteFunc(shifts, func(d model.Driver) bool { return !model.Meets(d.Start.Free, d.Until) })
	}
	before := len(t.requests)
	kept := 0
	for j, r := range p.Requests {
		alone := r
		if earliest != nil {
			alone.Ready = max(r.Ready, earliest[r.Place])
		}
		own := shifts
		if r.Pin != model.NoDriver {
			own = p.Drivers[r.Pin.Driver():][:1]
		}
		i := t.requests[j]
		t.reasons[i] = t.diagnose(i, &alone, reach.Out[r.Place], reach.Home[j], own)
		if t.reasons[i].code == day.NoRoom {
			p.Requests[kept] = r
			t.requests[kept] = i
			kept++
		}
	}
	p.Requests = p.Requests[:kept]
	t.requests = t.requests[:kept]
	return kept < before
}
