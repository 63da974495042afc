// Package simulate plays a day against a planner, with drivers who follow their
// tours on roads that are slower than planned, and requests that come late.
//
// The drivers keep their own record of the day, which owes nothing to the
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
		Scenario: s, planner: p, sites: s.Day.SiteIndex(),
		requests: map[string]*day.Request{}, notBefore: map[string]float64{}, delivered: map[string]delivery{},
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
	for script := w.script; ; {
		var first *driver
		at := math.Inf(1)
		for _, d := range w.drivers {
			if due := w.due(d); due < at {
				first, at = d, due
			}
		}
		var err error
		switch {
		case len(script) > 0 && script[0].at <= at:
			w.now = max(w.now, script[0].at)
			err = w.happen(ctx, script[0])
			script = script[1:]
		case first == nil:
			w.close()
			return nil
		default:
			w.now = max(w.now, math.Ceil(at*60-1e-6)/60)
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

// happen brings about a step of the script, if it still can happen.
func (w *world) happen(ctx context.Context, s step) error {
	if err := w.tell(ctx, step{}); err != nil {
		return err
	}
	carries := func(d *driver, id string) bool {
		return slices.ContainsFunc(d.record.Trips, func(t day.TripMade) bool {
			return slices.ContainsFunc(t.Stops, func(s day.StopMade) bool { return slices.Contains(s.Requests, id) })
		})
	}
	switch {
	case s.request != nil:
		w.requests[s.request.ID] = s.request
	case s.cancel != "":
		if slices.ContainsFunc(w.drivers, func(d *driver) bool { return carries(d, s.cancel) }) {
			return nil
		}
		delete(w.requests, s.cancel)
		w.outcome.Cancelled++
	case s.sick != "":
		w.drivers[slices.IndexFunc(w.drivers, func(d *driver) bool { return d.record.Driver == s.sick })].record.Off = true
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

// follow hands each driver their tour. One whose next stop is taken away turns.
func (w *world) follow(plan *day.Plan) {
	for _, d := range w.drivers {
		d.trips = nil
		if at := slices.IndexFunc(plan.Tours, func(t day.Tour) bool { return t.Driver == d.record.Driver }); at >= 0 {
			d.trips = slices.DeleteFunc(
				slices.Clone(plan.Tours[at].Trips),
				func(t day.Trip) bool { return t.State == day.Done },
			)
		}
		if target := siteOf(
			d.next(),
		); d.doing == driving &&
			(target != d.target || target == "" && w.labFor(d) != d.lab) {
			w.drive(d, target)
		}
	}
}

// truth returns the day as it stands. It shares nothing that changes.
func (w *world) truth() *day.Day {
	d := *w.Day
	d.Requests, d.Progress = nil, &day.Progress{Now: day.Minutes(w.now), NotBefore: map[string]day.Time{}}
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

func (w *world) close() {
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
