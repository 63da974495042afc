// Package compare scores a lab's fixed routes against a plan of the same day. It
// drives the routes as they are written, with the travel times and rules that the
// plan has, and compares turnaround only over the requests that both deliver.
package compare

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/domain/round"
	"github.com/labroute/labroute/services/internal/domain/score"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// Options says how the plan is made.
type Options struct {
	// AllDrivers lets the plan use drivers who have no fixed route.
	AllDrivers bool
	// Solve returns a checked plan. It sets its own time limit.
	Solve func(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error)
}

// Report sets the two sides next to each other.
type Report struct {
	Date         string           `json:"date"`
	TravelSource day.TravelSource `json:"travel_source"`
	Notes        []string         `json:"notes"`
	Fixed        Side             `json:"fixed"`
	Planned      Side             `json:"plan"`
	// Status and Gap are the plan's.
	Status day.Status `json:"status"`
	Gap    *float64   `json:"gap"`
	// Both describes the requests that both sides deliver: all of them, and then
	// each priority that they have. It is empty if there are none.
	Both []Group `json:"both"`
	// OnlyFixed and OnlyPlan count the requests that one side alone delivers.
	OnlyFixed int       `json:"only_fixed"`
	OnlyPlan  int       `json:"only_plan"`
	Requests  []Request `json:"requests"`

	// Plan has passed the checker for Day, which has the plan's drivers and limits.
	Day  *day.Day  `json:"-"`
	Plan *day.Plan `json:"-"`
}

// Side sums up the whole day of the fixed routes, or of the plan.
type Side struct {
	Drivers int     `json:"drivers"`
	OnTime  int     `json:"on_time"`
	Late    int     `json:"late"`
	Missed  int     `json:"missed"`
	Driving float64 `json:"driving_minutes"`
	// Breaches holds the drivers' limits that are broken.
	Breaches []Breach `json:"breaches"`
}

// Breach is a limit of a driver, by its key in the day file, or "timetable" for
// the longest that a route runs behind its times.
type Breach struct {
	Driver  string  `json:"driver"`
	Limit   string  `json:"limit"`
	Minutes float64 `json:"minutes"`
}

// allPriorities is the priority of the [Group] that holds every request.
const allPriorities day.Priority = ""

// Group is the same requests on both sides.
type Group struct {
	// Priority is empty for all of them.
	Priority day.Priority      `json:"priority,omitempty"`
	Requests int               `json:"requests"`
	Fixed    *score.Turnaround `json:"fixed"`
	Planned  *score.Turnaround `json:"plan"`
}

// Request is what each side does with one request.
type Request struct {
	ID       string       `json:"id"`
	Site     string       `json:"site"`
	Priority day.Priority `json:"priority"`
	Fixed    Outcome      `json:"fixed"`
	Planned  Outcome      `json:"plan"`
}

// Run compares routes, read for d, with a plan of d. The day must be valid, with
// no schedule and no progress. A route that has no road is a [NoRoadError].
func Run(ctx context.Context, d *day.Day, routes []table.Route, o Options) (*Report, error) {
	r := &Report{Date: d.Date, Notes: []string{}, Both: []Group{}, Requests: []Request{}}
	r.Day = d
	if !o.AllDrivers {
		r.keepDrivers(routes)
	}
	if d.WaitingRate(day.Routine) == 0 {
		r.Notes = append(r.Notes, "The day's waiting_price is 0, so the plan does not try to shorten turnaround.")
	}
	fixed, err := driveRoutes(r.Day, routes)
	if err != nil {
		return nil, err
	}
	warm := day.NewPlan(d)
	for _, v := range fixed.drivers {
		warm.Tours = append(warm.Tours, day.Tour{Driver: v.ID, Trips: v.trips})
	}
	if r.Plan, err = o.Solve(ctx, r.Day, warm); err != nil {
		return nil, err
	}
	if err := r.matchLateness(ctx, fixed, o); err != nil {
		return nil, err
	}
	r.TravelSource = r.Plan.TravelSource
	r.Status = r.Plan.Status
	r.Gap = r.Plan.Gap
	r.tallyDrivers(fixed)
	r.tallyRequests(fixed)
	return r, nil
}

// keepDrivers leaves the day with the drivers who have a route.
func (r *Report) keepDrivers(routes []table.Route) {
	hasRoute := map[string]bool{}
	for _, route := range routes {
		hasRoute[route.Driver] = true
	}
	d := *r.Day
	d.Drivers = slices.DeleteFunc(slices.Clone(d.Drivers), func(driver day.Driver) bool { return !hasRoute[driver.ID] })
	if spare := len(r.Day.Drivers) - len(d.Drivers); spare > 0 {
		r.notef("The plan does without the %s with no fixed route; --all-drivers changes that.",
			timetable.Count(spare, "driver"))
	}
	unpinned := 0
	d.Requests = slices.Clone(d.Requests)
	for i, q := range d.Requests {
		if q.Driver != "" && !hasRoute[q.Driver] {
			d.Requests[i].Driver = ""
			unpinned++
		}
	}
	if unpinned > 0 {
		r.notef("Both sides ignore %s to drivers with no fixed route.", timetable.Count(unpinned, "pin"))
	}
	r.Day = &d
}

func (r *Report) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// matchLateness plans again, with relaxed limits, if the plan leaves out requests
// that the fixed routes deliver late. A plan is never late, so without this it would
// have less work to do than they have.
func (r *Report) matchLateness(ctx context.Context, fixed *routeRun, o Options) error {
	d := *r.Day
	rides := score.Rides(r.Plan)
	relaxed := 0
	d.Requests = slices.Clone(d.Requests)
	for i, p := range fixed.requests {
		if _, served := rides[p.ID]; !served && p.driver != "" {
			d.Requests[i] = p.asLate()
			if d.Requests[i] != p.Request {
				relaxed++
			}
		}
	}
	if relaxed == 0 || ctx.Err() != nil {
		return nil
	}
	if valid := d.Validate() == nil; !valid {
		return nil // a route may run past the last time that a day can hold
	}
	plan, err := o.Solve(ctx, &d, r.Plan)
	if err != nil {
		return err
	}
	if len(plan.Unassigned) < len(r.Plan.Unassigned) {
		r.Day = &d
		r.Plan = plan
		r.notef("The plan may be as late as the fixed routes with %s that it would otherwise leave out.",
			timetable.Count(relaxed, "request"))
	}
	return nil
}

func (r *Report) tallyDrivers(fixed *routeRun) {
	r.Fixed = Side{Drivers: len(fixed.drivers), Breaches: []Breach{}}
	for _, v := range fixed.drivers {
		r.Fixed.Driving = round.TenThousandths(r.Fixed.Driving + v.driving)
		for _, m := range fixed.breaches(v) {
			r.Fixed.Breaches = append(r.Fixed.Breaches, Breach{v.ID, m.Limit, m.Minutes})
		}
		if v.behind >= 1 {
			r.Fixed.Breaches = append(r.Fixed.Breaches, Breach{v.ID, "timetable", round.TenThousandths(v.behind)})
		}
	}
	if slices.ContainsFunc(fixed.drivers, func(v *driverState) bool { return v.guessed }) {
		r.notef("Where a trip has no time, its driver is taken to wait at each stop for the next request. " +
			"Give times for a truer score.")
	}
	r.Planned = Side{Drivers: len(r.Plan.Tours), Driving: score.Driving(r.Day, r.Plan), Breaches: []Breach{}}
	withoutBreak := score.MissedBreaks(r.Plan)
	for _, driver := range r.Day.Drivers {
		if slices.Contains(withoutBreak, driver.ID) {
			r.Planned.Breaches = append(r.Planned.Breaches, Breach{driver.ID, "break", driver.Break.Minutes})
		}
	}
}

func (r *Report) tallyRequests(fixed *routeRun) {
	rides := score.Rides(r.Plan)
	planned := map[string]Outcome{}
	for _, u := range r.Plan.Unassigned {
		planned[u.Request] = Outcome{Reason: Reason(u.Reason), Detail: u.Detail}
	}
	fixedWaits := map[day.Priority][]score.Wait{}
	plannedWaits := map[day.Priority][]score.Wait{}
	for _, p := range fixed.requests {
		q := Request{
			ID:       p.ID,
			Site:     p.Site,
			Priority: cmp.Or(p.Priority, day.Routine),
			Fixed:    p.onFixedRoutes(fixed.clock),
			Planned:  planned[p.ID],
		}
		if ride, ok := rides[p.ID]; ok {
			q.Planned = p.inPlan(ride)
		}
		r.Requests = append(r.Requests, q)
		r.Fixed.count(q.Fixed)
		r.Planned.count(q.Planned)
		onRoutes := q.Fixed.Turnaround
		inPlan := q.Planned.Turnaround
		switch {
		case onRoutes != nil && inPlan != nil:
			for _, group := range []day.Priority{allPriorities, q.Priority} {
				fixedWaits[group] = append(fixedWaits[group], score.Wait{Minutes: *onRoutes, Weight: p.weight})
				plannedWaits[group] = append(plannedWaits[group], score.Wait{Minutes: *inPlan, Weight: p.weight})
			}
		case onRoutes != nil:
			r.OnlyFixed++
		case inPlan != nil:
			r.OnlyPlan++
		}
	}
	for _, group := range []day.Priority{allPriorities, day.Stat, day.Urgent, day.Routine} {
		if n := len(plannedWaits[group]); n > 0 {
			r.Both = append(r.Both, Group{
				Priority: group,
				Requests: n,
				Fixed:    score.Of(fixedWaits[group]),
				Planned:  score.Of(plannedWaits[group]),
			})
		}
	}
}

func (s *Side) count(o Outcome) {
	switch {
	case o.Turnaround == nil:
		s.Missed++
	case o.Late != nil:
		s.Late++
	default:
		s.OnTime++
	}
}
