// Package task turns a day into the problem that the engines solve, and a solution
// back into a plan. On a day under way it fixes what has happened, starts each driver
// from where they are, and lifts the limits that can no longer be kept.
package task

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// Task ties a day to the problem that the engines solve. Requests that no plan could
// serve are left out of the problem.
type Task struct {
	Day     *day.Day
	Problem *model.Problem
	// Requests gives the day's number of each request of the problem.
	Requests []int

	clock day.Clock
	// These map the id of a site, and of a request, to its number in the day.
	siteIndex, requestIndex map[string]int
	travel                  day.Matrix
	source                  day.TravelSource
	// travelRules times the drives that are in no problem's table.
	travelRules timing.Travel
	// reasons says, for each request of the day, why it would be unassigned.
	reasons []reason

	// These are set on a day under way.
	live       *liveDay
	now        float64
	relaxation relaxation
}

// UnderWay reports whether the day has progress.
func (t *Task) UnderWay() bool { return t.live != nil }

// New compiles a valid day that has no schedule.
func New(d *day.Day) (*Task, error) {
	clock, err := d.Clock()
	if err != nil {
		return nil, err
	}
	t := &Task{
		Day:          d,
		clock:        clock,
		siteIndex:    d.SiteIndex(),
		requestIndex: make(map[string]int, len(d.Requests)),
		reasons:      make([]reason, len(d.Requests)),
	}
	t.travel, t.source = d.TravelMinutes()
	for i, q := range d.Requests {
		t.Requests = append(t.Requests, i)
		t.requestIndex[q.ID] = i
	}
	if d.Progress != nil {
		t.compileLiveDay()
		return t.relaxed(t.unavoidableLateness()), nil
	}
	t.Problem = model.Compile(d, clock, t.travel)
	t.setAside()
	return t, nil
}

func (t *Task) request(id string) *day.Request { return &t.Day.Requests[t.requestIndex[id]] }

// served says, by the day's request, whether s collects it.
func (t *Task) served(s model.Solution) []bool {
	served := make([]bool, len(t.Day.Requests))
	for _, tour := range s.Tours {
		for j := range tour.Requests() {
			served[t.Requests[j]] = true
		}
	}
	return served
}

// setAside takes the impossible requests out of the problem. No driver stops at their
// sites then, which can make others impossible that lay beyond them. It is safe to stop
// after a few rounds, since the engines leave any other impossible request unassigned.
func (t *Task) setAside() {
	for range 4 {
		if !t.dropImpossible() {
			return
		}
	}
}

// dropImpossible reports whether it took any request out of the problem.
func (t *Task) dropImpossible() bool {
	p := t.Problem
	reach := p.Shortest()
	var shifts []model.Driver
	for _, drivers := range p.VehicleTypes() {
		shifts = append(shifts, p.Drivers[drivers[0]])
	}
	var earliest []float64
	if t.UnderWay() {
		earliest = p.Earliest()
		shifts = slices.DeleteFunc(shifts, func(d model.Driver) bool { return !model.Meets(d.Start.Free, d.Until) })
	}
	before := len(t.Requests)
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
		i := t.Requests[j]
		t.reasons[i] = t.diagnose(i, &alone, reach.Out[r.Place], reach.Home[j], own)
		if t.reasons[i].code == day.NoRoom {
			p.Requests[kept] = r
			t.Requests[kept] = i
			kept++
		}
	}
	p.Requests = p.Requests[:kept]
	t.Requests = t.Requests[:kept]
	return kept < before
}
