package solve

import (
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// task ties a day to the problem that the engines solve. Requests that no
// plan could serve are left out of the problem.
type task struct {
	day     *day.Day
	clock   day.Clock
	sites   map[string]int
	source  day.TravelSource
	problem *model.Problem
	// requests gives the day's number of each request of the problem.
	requests []int
	// reasons says, for each request of the day, why it would be unassigned.
	reasons []reason
}

// newTask compiles a valid day.
func newTask(d *day.Day) (*task, error) {
	clock, err := d.Clock()
	if err != nil {
		return nil, err
	}
	travel, source := d.TravelMinutes()
	t := &task{
		day: d, clock: clock, sites: d.SiteIndex(), source: source,
		problem: model.Compile(d, clock, travel), reasons: make([]reason, len(d.Requests)),
	}
	for i := range d.Requests {
		t.requests = append(t.requests, i)
	}
	// An impossible request is no stepping stone, so others may follow it out.
	// Stopping early is safe: what stays is only not known to be impossible.
	for range 4 {
		if !t.dropImpossible() {
			break
		}
	}
	return t, nil
}

// dropImpossible reports whether it took any request out of the problem.
func (t *task) dropImpossible() bool {
	p := t.problem
	out, back := p.Shortest()
	var shifts []model.Driver
	for _, kind := range p.Kinds() {
		shifts = append(shifts, p.Drivers[kind[0]])
	}
	before, kept := len(p.Requests), 0
	for j, r := range p.Requests {
		i := t.requests[j]
		if t.reasons[i] = t.diagnose(i, r, out[r.Site], back[r.Site], shifts); t.reasons[i].code == day.NoRoom {
			p.Requests[kept], t.requests[kept] = r, i
			kept++
		}
	}
	p.Requests, t.requests = p.Requests[:kept], t.requests[:kept]
	return kept < before
}
