// Package simulate plays a day against a planner, with drivers who follow their
// tours on roads that are slower than planned, and requests that come late.
//
// The drivers keep their own record of the day, with no help from the
// services. Every plan is checked against that.
package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// planner is told what happens, and answers each step with a plan that covers it.
// truth is the day as the drivers know it after that step.
type planner interface {
	tell(ctx context.Context, s step, truth *day.Day) (*day.Plan, error)
}

// Outcome is how a day ended, by the drivers' record.
type Outcome struct {
	Requests  int `json:"requests"`
	Delivered int `json:"delivered"`
	Cancelled int `json:"cancelled"`
	// Objective is the waiting part of a plan's objective, from the true arrivals.
	Objective float64 `json:"objective"`
	Events    int     `json:"events"`
}

type delivery struct {
	driver string
	at     float64
}

// world is a scenario as it unfolds.
type world struct {
	*Scenario
	planner planner
	// pace, if set, is called before each step that is told.
	pace func(step) error

	sites   map[string]int
	now     float64
	drivers []*driver
	// requests holds those that have come in and are not cancelled.
	requests  map[string]*day.Request
	notBefore map[string]float64
	delivered map[string]delivery
	outcome   Outcome
}

func newWorld(s *Scenario, p planner) *world {
	w := &world{
		Scenario:  s,
		planner:   p,
		sites:     s.Day.SiteIndex(),
		requests:  map[string]*day.Request{},
		notBefore: map[string]float64{},
		delivered: map[string]delivery{},
	}
	for i, q := range s.night {
		w.requests[q.ID] = &s.night[i]
	}
	for _, d := range s.Day.Drivers {
		start, _ := s.Day.Ends(d)
		rest := timing.Break{Minutes: d.Break.Minutes}
		rest.From, rest.Until = d.BreakWindow(s.clock)
		base := s.Day.Labs[s.Day.Home(d)]
		if at := slices.IndexFunc(s.Day.Labs, func(l day.Lab) bool { return l.Site == start }); at >= 0 {
			base = s.Day.Labs[at]
		}
		record := day.DriverProgress{Driver: d.ID}
		w.drivers = append(w.drivers, &driver{record: record, rest: rest, site: start, base: base})
	}
	return w
}

// play runs the day from the night's plan until nobody has anything left to do.
func (w *world) play(ctx context.Context, night *day.Plan) error {
	w.follow(night)
	script := w.script
	for {
		first, at := w.firstDue()
		var err error
		switch {
		case len(script) > 0 && script[0].at <= at:
			w.now = max(w.now, script[0].at)
			err = w.applyStep(ctx, script[0])
			script = script[1:]
		case first == nil:
			w.sumUp()
			return nil
		default:
			w.now = max(w.now, math.Ceil(at*60-1e-6)/60) // drivers act on whole seconds
			for _, e := range w.act(first) {
				w.note(first, e)
				err = errors.Join(err, w.tell(ctx, step{event: &e}))
			}
		}
		if err != nil {
			return err
		}
	}
}

// firstDue returns the driver who acts next, and when. If nobody has anything to
// do, it returns nil and +Inf.
func (w *world) firstDue() (first *driver, at float64) {
	at = math.Inf(1)
	for _, d := range w.drivers {
		if due := w.due(d); due < at {
			first = d
			at = due
		}
	}
	return first, at
}

// applyStep brings about a step of the script, if it still can happen.
func (w *world) applyStep(ctx context.Context, s step) error {
	// The planner is first told the time alone.
	if err := w.tell(ctx, step{}); err != nil {
		return err
	}
	switch {
	case s.request != nil:
		w.requests[s.request.ID] = s.request
	case s.cancel != "":
		if slices.ContainsFunc(w.drivers, func(d *driver) bool { return d.hasCollected(s.cancel) }) {
			return nil
		}
		delete(w.requests, s.cancel)
		w.outcome.Cancelled++
	case s.sick != "":
		at := slices.IndexFunc(w.drivers, func(d *driver) bool { return d.record.Driver == s.sick })
		w.drivers[at].record.Off = true
	case s.breakdown:
		at := slices.IndexFunc(w.drivers, func(d *driver) bool { return d.doing == driving && len(d.trip().Stops) > 0 })
		if at < 0 {
			return nil
		}
		d := w.drivers[at]
		d.doing = brokenDown
		d.until = w.now + repairMinutes
		d.record.BrokenDown = true
		s = step{event: &event{driver: d.record.Driver, kind: ledger.Breakdown}}
	}
	return w.tell(ctx, s)
}

func (w *world) tell(ctx context.Context, s step) error {
	s.at = w.now
	if s.event != nil {
		w.outcome.Events++
	}
	if w.pace != nil {
		if err := w.pace(s); err != nil {
			return err
		}
	}
	plan, err := w.planner.tell(ctx, s, w.truth())
	if err != nil {
		return fmt.Errorf("at %s: %w", w.clock.Format(w.now), err)
	}
	w.follow(plan)
	return nil
}

// follow hands each driver their tour. One who is driving to a stop or a lab that is
// no longer their next sets off for the new one.
func (w *world) follow(plan *day.Plan) {
	for _, d := range w.drivers {
		d.trips = nil
		if at := slices.IndexFunc(plan.Tours, func(t day.Tour) bool { return t.Driver == d.record.Driver }); at >= 0 {
			done := func(t day.Trip) bool { return t.State == day.Done }
			d.trips = slices.DeleteFunc(slices.Clone(plan.Tours[at].Trips), done)
		}
		if d.doing != driving {
			continue
		}
		target := targetOf(d.next())
		if target != d.target || target == toLab && w.labFor(d) != d.lab {
			w.drive(d, target)
		}
	}
}

// truth returns the day as it stands. Later steps do not change what it returns.
func (w *world) truth() *day.Day {
	d := *w.Day
	d.Requests = nil
	d.Progress = &day.Progress{Now: day.Minutes(w.now), NotBefore: map[string]day.Time{}}
	for _, q := range w.Day.Requests {
		if w.requests[q.ID] == nil {
			continue
		}
		d.Requests = append(d.Requests, q)
		if w.notBefore[q.ID] > 0 {
			d.Progress.NotBefore[q.ID] = day.Minutes(w.notBefore[q.ID])
		}
	}
	for _, driver := range w.drivers {
		d.Progress.Drivers = append(d.Progress.Drivers, w.progress(driver))
	}
	return &d
}

// sumUp fills in the outcome at the end of the day.
func (w *world) sumUp() {
	w.outcome.Requests = len(w.Day.Requests)
	for _, q := range w.Day.Requests {
		if arrival, delivered := w.delivered[q.ID]; delivered {
			w.outcome.Delivered++
			w.outcome.Objective += w.Day.WaitingRate(q.Priority) * (arrival.at - w.clock.Minutes(q.Ready, 0))
		}
	}
}

// wait sleeps, and returns ctx's error if that ends first.
func wait(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
