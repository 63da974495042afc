package fleet

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
)

// mostPrices keeps a plot readable.
const mostPrices = 30

// usualPrices span the useful prices of driving, where waiting costs 1.
var usualPrices = []float64{0, 1, 2, 3, 5, 10, 20}

// PriceOptions says which prices of driving are tried, and how.
type PriceOptions struct {
	// Prices may be in any order. Nil means the usual ones and the day's own.
	Prices []float64
	Target *Target
	// Solve returns a checked plan. It sets its own time limit. Warm may be nil.
	Solve func(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error)
	// OnPrice, if set, is given each price as it is planned. A plan that is found
	// at a later price may still replace that one.
	OnPrice func(*Price)
}

// Price is the best plan found for one price of driving.
type Price struct {
	DrivingPrice float64 `json:"driving_price"`
	Figures
	// Verdict is Met or NotFound, if there is a target.
	Verdict Verdict `json:"verdict,omitempty"`
}

// PriceReport is the result of a sweep of prices.
type PriceReport struct {
	Date         string           `json:"date"`
	Requests     int              `json:"requests"`
	Drivers      int              `json:"own_drivers"`
	OwnPrice     float64          `json:"own_driving_price"`
	TravelSource day.TravelSource `json:"travel_source"`
	// Prices is in order, from the lowest price.
	Prices []*Price `json:"prices"`
	// Interrupted says that the last plan may have been cut short, and that higher
	// prices were not tried.
	Interrupted bool         `json:"interrupted"`
	Answer      *PriceAnswer `json:"target,omitempty"`
}

// PriceAnswer is the price that meets a target with the least driving.
type PriceAnswer struct {
	Target
	// DrivingPrice is nil if no plan meets the target.
	DrivingPrice *float64 `json:"driving_price"`
}

// ParsePrices reads prices with commas between them, or "auto" for nil.
func ParsePrices(text string) ([]float64, error) {
	if strings.EqualFold(text, "auto") {
		return nil, nil
	}
	var prices []float64
	for part := range strings.SplitSeq(text, ",") {
		price, err := table.ParsePrice(strings.TrimSpace(part))
		if err != nil {
			return nil, fmt.Errorf("%w; expected auto, or prices such as 0,0.5,3", err)
		}
		prices = append(prices, price)
	}
	prices = ascending(prices)
	if len(prices) < 2 {
		return nil, errors.New("one price draws no curve; expected auto, or prices such as 0,0.5,3")
	}
	if len(prices) > mostPrices {
		return nil, fmt.Errorf("there are %d prices; the limit is %d", len(prices), mostPrices)
	}
	return prices, nil
}

func ascending(prices []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(prices)))
}

// SweepPrices plans a valid day that has not begun at each price of driving. All
// else stays as the day has it, so that solve gives a similar plan at the price that
// is picked. Each price gets the best of all the plans found, so among plans that
// serve as much, driving never rises with the price. If ctx ends, the report has
// the prices so far. An error that is the caller's fault is a [day.Faults].
func SweepPrices(ctx context.Context, d *day.Day, o PriceOptions) (*PriceReport, error) {
	d = d.Scheduled()
	if err := refusePointlessSweep(d); err != nil {
		return nil, err
	}
	r := &PriceReport{
		Date: d.Date, Requests: len(d.Requests), Drivers: len(d.Drivers), OwnPrice: d.DrivingPrice, Prices: []*Price{},
	}
	var warm *day.Plan
	for _, price := range pricesFor(d, o.Prices) {
		priced := *d
		priced.DrivingPrice = price
		plan, err := o.Solve(ctx, &priced, warm)
		if err != nil {
			return nil, err
		}
		warm = plan
		r.TravelSource = plan.TravelSource
		row := &Price{DrivingPrice: price, Figures: figuresOf(&priced, plan)}
		r.Prices = append(r.Prices, row)
		if o.OnPrice != nil {
			o.OnPrice(row)
		}
		if ctx.Err() != nil {
			r.Interrupted = true
			break
		}
	}
	if err := r.shareBestPlans(); err != nil {
		return nil, err
	}
	if o.Target != nil {
		r.applyTarget(o.Target)
	}
	return r, nil
}

func refusePointlessSweep(d *day.Day) error {
	switch {
	case len(d.Requests) == 0:
		return inputFault("requests", "there are none on %s, so nobody drives", d.Date)
	case len(d.Drivers) == 0:
		return inputFault("drivers", "none is on duty on %s", d.Date)
	case d.WaitingRate(day.Routine) == 0:
		return inputFault("waiting_price", "is 0, so no price trades turnaround for driving; give --waiting-price 1")
	}
	return nil
}

// pricesFor returns the prices to try, in order.
func pricesFor(d *day.Day, given []float64) []float64 {
	const highest = 1000 // package day's limit
	if given != nil {
		return ascending(given)
	}
	scale := 1.0
	if d.WaitingPrice != nil {
		scale = *d.WaitingPrice
	}
	prices := []float64{d.DrivingPrice}
	for _, price := range usualPrices {
		prices = append(prices, min(price*scale, highest))
	}
	return ascending(prices)
}

// shareBestPlans gives each price the plan of another, if that is better at it.
func (r *PriceReport) shareBestPlans() error {
	var found []Figures
	for _, row := range r.Prices {
		found = append(found, row.Figures)
	}
	for _, row := range r.Prices {
		best := row.Figures
		for _, other := range found {
			if candidate := other.repriced(row.DrivingPrice); candidate.beats(&best) {
				best = candidate
			}
		}
		if best.Plan == row.Plan {
			continue
		}
		plan, err := row.inherit(best.Plan)
		if err != nil {
			return err
		}
		row.Figures = figuresOf(row.Day, plan)
	}
	return nil
}

// repriced returns f with its plan's objective and costs at another price of driving.
func (f Figures) repriced(price float64) Figures {
	plan := *f.Plan
	if plan.Costs == (day.Costs{}) {
		plan.Costs.Waiting = plan.Objective
	}
	plan.Costs.Driving = price * f.Driving
	plan.Objective = plan.Costs.Waiting + plan.Costs.Fixed + plan.Costs.Driving
	f.Plan = &plan
	f.Objective = plan.Objective
	return f
}

// applyTarget gives each price its verdict, and picks the lowest of those that meet the
// target with the least driving.
func (r *PriceReport) applyTarget(target *Target) {
	r.Answer = &PriceAnswer{Target: *target}
	var best *Price
	for _, row := range r.Prices {
		row.Verdict = NotFound
		if !newTargetCheck(target, row.Day, unservable(row.Plan)).met(&row.Figures) {
			continue
		}
		row.Verdict = Met
		if best == nil || row.Driving < best.Driving {
			best = row
		}
	}
	if best != nil {
		r.Answer.DrivingPrice = &best.DrivingPrice
	}
}
