// Package check says whether a plan is valid for a day, and names every rule
// that it breaks. It shares no timing code with the engines: it reads the times
// that the plan states and never works out a schedule of its own.
//
// Times may be out by 0.001 minutes. A plan from another program may omit its
// date, timezone, bound and gap, each trip's lab, and every *_at; what it does
// state is checked. The checker cannot tell whether a bound was really proven,
// whether an unassigned request could have been served, or whether flagged
// lateness could have been avoided.
package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/labroute/labroute/pkg/day"
)

// Plan returns every rule that p breaks on d, in the order of the plan, or nil
// if p is valid. To check many plans of one day, use [New].
func Plan(d *day.Day, p *day.Plan) []Violation { return New(d).Plan(p) }

// Checker checks plans of one day. It is safe for concurrent use.
type Checker struct {
	day    *day.Day
	faults day.Faults // what is wrong with the day itself
	clock  day.Clock
	travel day.Matrix

	// These map an id to its position in the day.
	sites, labs, drivers, requests map[string]int
	// times is in the order of the day's requests.
	times []requestTimes

	// now is −Inf, and progress nil, unless the day is under way.
	now      float64
	progress map[string]*day.DriverProgress
}

// requestTimes holds a request's times in minutes. No limit is +Inf.
type requestTimes struct {
	ready, notBefore, due, deliverBy float64
	closed                           [][2]float64
}

// New prepares to check plans of d, which must not change afterwards. If d is
// not valid, every plan is answered with d's faults under the rule
// "invalid_day", and their places are paths in the day file.
func New(d *day.Day) *Checker {
	c := &Checker{day: d}
	err := d.Validate()
	if err == nil {
		c.clock, err = d.Clock()
	}
	if err != nil {
		c.faults, _ = errors.AsType[day.Faults](err)
		return c
	}
	d = d.Scheduled()
	c.day = d
	c.travel, _ = d.TravelMinutes()
	c.labs = make(map[string]int, len(d.Labs))
	for i, lab := range d.Labs {
		c.labs[lab.ID] = i
	}
	c.sites = d.SiteIndex()
	c.drivers = make(map[string]int, len(d.Drivers))
	for i, driver := range d.Drivers {
		c.drivers[driver.ID] = i
	}
	c.requests = make(map[string]int, len(d.Requests))
	c.times = make([]requestTimes, len(d.Requests))
	for i, q := range d.Requests {
		c.requests[q.ID] = i
		c.times[i] = requestTimes{
			ready:     c.clock.Minutes(q.Ready, 0),
			due:       q.LatestPickup(c.clock),
			deliverBy: d.Deadline(c.clock, q),
			closed:    d.Sites[c.sites[q.Site]].Closed(c.clock, q),
		}
	}
	c.readProgress()
	return c
}

// Plan returns every rule that p breaks, in the order of the plan, or nil if p
// is valid. It takes time linear in the plan and the day's lists.
func (c *Checker) Plan(p *day.Plan) []Violation {
	a := &planCheck{Checker: c, hasTour: make([]bool, len(c.drivers)), listed: make([]bool, len(c.requests))}
	if c.faults != nil {
		for _, f := range c.faults {
			a.report(invalidDay, f.Place, "%s", f.Message)
		}
		return a.found
	}
	a.checkDate(p)
	for i, tour := range p.Tours {
		a.checkTour(place{level: tourLevel, tour: i}, tour)
	}
	a.checkBegunDrivers(p)
	a.checkUnassigned(p.Unassigned)
	a.objective = a.costs.Waiting + a.costs.Fixed + a.costs.Driving
	a.checkClaims(p)
	return a.found
}

func (c *Checker) limitOf(t day.Time) float64 { return c.clock.Minutes(t, math.Inf(1)) }

// planCheck is the state of one pass over one plan.
type planCheck struct {
	*Checker
	hasTour   []bool // by driver
	listed    []bool // by request: is in a stop or in unassigned
	costs     day.Costs
	objective float64 // their sum, once every tour is in
	found     []Violation
}

func (a *planCheck) report(rule Rule, place, format string, args ...any) {
	a.found = append(a.found, Violation{Rule: rule, Place: place, Message: fmt.Sprintf(format, args...)})
}

func (a *planCheck) checkDate(p *day.Plan) {
	if p.Date != "" && p.Date != a.day.Date {
		a.report(wrongDay, "date", "the plan is for %q, but the day is %q", p.Date, a.day.Date)
	}
	if zone := cmp.Or(a.day.Timezone, "UTC"); p.Timezone != "" && p.Timezone != zone {
		a.report(wrongDay, "timezone", "the plan is in %q, but the day is in %q", p.Timezone, zone)
	}
}

// noteListed notes that the plan accounts for a request. It reports whether this is the
// first mention of a request that the day has.
func (a *planCheck) noteListed(id string, at func() string) (first bool) {
	request, known := a.requests[id]
	switch {
	case !known:
		a.report(unknownRequest, at(), "no request has the id %q", id)
		return false
	case a.listed[request]:
		a.report(duplicateRequest, at(), "request %q is already in the plan", id)
		return false
	}
	a.listed[request] = true
	return true
}

func (a *planCheck) checkUnassigned(entries []day.Unassigned) {
	for i, entry := range entries {
		at := func() string { return fmt.Sprintf("unassigned[%d]", i) }
		a.noteListed(entry.Request, at)
		if entry.Reason == "" || entry.Detail == "" {
			a.report(missingReason, at(), "request %q needs both a reason and a detail", entry.Request)
		}
	}
	for i, listed := range a.listed {
		if !listed {
			a.report(missingRequest, "unassigned", "request %q is neither in a stop nor unassigned",
				a.day.Requests[i].ID)
		}
	}
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// number writes x to four decimals, without trailing zeros.
func number(x float64) string {
	if math.Abs(x) < 1e9 {
		return strconv.FormatFloat(math.Round(x*1e4)/1e4, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}
