// Package fleet answers "how many drivers do we need?". It plans one day with
// more and more drivers, and says what the bounds prove about each number. It also
// answers "what does less driving cost?", by planning the day at several prices.
package fleet

import (
	"cmp"
	"context"
	"fmt"

	"github.com/labroute/labroute/pkg/day"
)

// Options says which sizes are tried, and how.
type Options struct {
	// Min is the first size, by default 1.
	Min int
	// Max is the last size. Without it a sweep also ends once Target is met.
	Max int
	// Copy is the id of the driver who is repeated beyond the day's own, by
	// default the last.
	Copy   string
	Target *Target
	// Solve returns a checked plan. It sets its own time limit. Warm may be nil.
	Solve func(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error)
	// OnSize, if set, is given each size as it is done, before it has a verdict.
	// Its error ends the sweep.
	OnSize func(*Size) error
}

// Ending says why no larger size was tried.
type Ending string

// The endings.
const (
	// AtBest: it is proven that no number of drivers does better.
	AtBest Ending = "proven_no_gain"
	// NoGain: one more copy gained nothing, which proves nothing.
	NoGain      Ending = "no_gain_found"
	TargetMet   Ending = "target_met"
	AtMax       Ending = "max_drivers"
	Interrupted Ending = "interrupted"
)

// Report is the result of a sweep.
type Report struct {
	Date     string `json:"date"`
	Requests int    `json:"requests"`
	// OwnDrivers counts the day's drivers on duty, and Copied is the id of the one
	// who is repeated beyond them.
	OwnDrivers   int              `json:"own_drivers"`
	Copied       string           `json:"copied"`
	TravelSource day.TravelSource `json:"travel_source"`
	Notes        []string         `json:"notes"`
	// Unservable holds the requests that no size can serve.
	Unservable []day.Unassigned `json:"unservable"`
	Sizes      []*Size          `json:"sizes"`
	// Unlimited has a copy for every request. It is nil if a day cannot hold so many.
	Unlimited *Size   `json:"unlimited"`
	Ending    Ending  `json:"ending"`
	Answer    *Answer `json:"target,omitempty"`
}

// Sweep plans a valid day that has not begun at each size. No size's plan ranks
// below that of the size before. If ctx ends, the report has the sizes so far. An
// error that is the caller's fault is a [day.Faults].
func Sweep(ctx context.Context, d *day.Day, o Options) (*Report, error) {
	first := cmp.Or(o.Min, 1)
	last := cmp.Or(o.Max, MaxDrivers)
	if first > last || last > MaxDrivers {
		return nil, inputFault("--min-drivers, --max-drivers",
			"%d to %d is not a range within 1 to %d", first, last, MaxDrivers)
	}
	f, err := newFleetDays(d, o.Copy)
	if err != nil {
		return nil, err
	}
	r := &Report{
		Date: d.Date, Requests: len(f.day.Requests), OwnDrivers: len(f.day.Drivers), Copied: f.copied.ID,
		Notes: f.notes, Unservable: []day.Unassigned{}, Sizes: []*Size{},
	}
	if err := r.planUnlimited(ctx, f, o); err != nil {
		return nil, err
	}
	var target *targetCheck
	if o.Target != nil {
		target = newTargetCheck(o.Target, f.day, r.Unservable)
	}

	var before *Size
	for k := first; r.Ending == "" && ctx.Err() == nil; k++ {
		s, err := solveSize(ctx, f.withDrivers(k), before, o)
		if err != nil {
			return nil, err
		}
		r.Sizes = append(r.Sizes, s)
		switch {
		case ctx.Err() != nil:
			r.Ending = Interrupted
		case r.Unlimited != nil && r.Unlimited.Status == day.Optimal && !r.Unlimited.beats(&s.Figures):
			r.Ending = AtBest
		case target != nil && o.Max == 0 && target.met(&s.Figures):
			r.Ending = TargetMet
		case k == last:
			r.Ending = AtMax
		case k > r.OwnDrivers && before != nil && !s.beats(&before.Figures):
			r.Ending = NoGain
		}
		before = s
	}
	r.Ending = cmp.Or(r.Ending, Interrupted)
	if target != nil {
		r.Answer = target.answer(r.Sizes, r.Unlimited)
	}
	return r, nil
}

// planUnlimited plans the largest fleet, whose proofs hold for every size. It has each
// kind of driver, so no fleet can serve a request that none of them can.
func (r *Report) planUnlimited(ctx context.Context, f *fleetDays, o Options) error {
	d := f.withDrivers(min(f.unlimited(), MaxDrivers))
	plan, err := o.Solve(ctx, d, nil)
	if err != nil {
		return err
	}
	r.TravelSource = plan.TravelSource
	r.Unservable = append(r.Unservable, unservable(plan)...)
	if len(r.Unservable) == r.Requests {
		u := r.Unservable[0]
		return inputFault("requests", "no number of drivers can serve any of them; of %q: %s", u.Request, u.Detail)
	}
	if len(d.Drivers) == f.unlimited() {
		r.Unlimited = newSize(d, plan)
		r.Unlimited.Added = ""
	}
	return nil
}

// solveSize plans d from the size before it, which may be nil.
func solveSize(ctx context.Context, d *day.Day, before *Size, o Options) (*Size, error) {
	var warm *day.Plan
	if before != nil {
		warm = before.Plan
	}
	plan, err := o.Solve(ctx, d, warm)
	if err != nil {
		return nil, err
	}
	s := newSize(d, plan)
	if before != nil && before.beats(&s.Figures) {
		plan, err = s.inherit(before.Plan)
		if err != nil {
			return nil, err
		}
		s = newSize(d, plan)
	}
	if o.OnSize != nil {
		err = o.OnSize(s)
	}
	return s, err
}

// unservable returns what a plan proves that its day's drivers cannot serve.
func unservable(plan *day.Plan) (requests []day.Unassigned) {
	for _, u := range plan.Unassigned {
		if u.Reason != day.NoRoom {
			requests = append(requests, u)
		}
	}
	return requests
}

// inputFault returns an error that is the caller's to mend.
func inputFault(place, format string, args ...any) error {
	return day.Faults{{Place: place, Message: fmt.Sprintf(format, args...)}}
}
