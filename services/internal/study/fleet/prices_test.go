package fleet

import (
	"context"
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

// neighbours has two sites, 10 minutes from the lab and 4 from each other, with a
// request ready at 09:00. Two drivers deliver both after 10 minutes and drive 40.
// One delivers both after 14 and drives 24. They tie at a price of 0.5.
func neighbours(t *testing.T) *day.Day {
	d := star(t)
	d.Requests = d.Requests[:2]
	d.Drivers = append(d.Drivers, day.Driver{ID: "w"})
	d.Travel.Minutes[1][2] = 4
	d.Travel.Minutes[2][1] = 4
	return d
}

// sweepPrices returns each row's price, mean and driving, and requires what holds
// of every report.
func sweepPrices(ctx context.Context, t *testing.T, d *day.Day, o PriceOptions) (*PriceReport, string) {
	t.Helper()
	if o.Solve == nil {
		o.Solve = searching
	}
	r, err := SweepPrices(ctx, d, o)
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, row := range r.Prices {
		if violations := check.Plan(row.Day, row.Plan); violations != nil {
			t.Errorf("price %g: %v", row.DrivingPrice, violations)
		}
		rows = append(rows, fmt.Sprintf("%g: %s %g", row.DrivingPrice, row.Turnaround.Cells()[0], row.Driving))
	}
	if err := xml.Unmarshal([]byte(r.SVG()), new(struct{})); err != nil || strings.Contains(r.SVG()+r.Text(), "NaN") {
		t.Errorf("%v in:\n%s%s", err, r.SVG(), r.Text())
	}
	return r, strings.Join(rows, ", ")
}

func TestAHigherPriceTradesTurnaroundForDriving(t *testing.T) {
	d := neighbours(t)
	r, rows := sweepPrices(t.Context(), t, d, PriceOptions{Prices: []float64{1, 0, 0.4, 1}})
	if rows != "0: 10.0 40, 0.4: 10.0 40, 1: 14.0 24" || !strings.Contains(r.Text(), "-40.0% for +40.0%") {
		t.Errorf("%s\n%s", rows, r.Text())
	}
	if d.DrivingPrice != 0 {
		t.Error("the caller's day was changed")
	}
}

func TestTheUsualPricesFollowTheDaysOwn(t *testing.T) {
	d := neighbours(t)
	d.WaitingPrice = new(0.25)
	d.DrivingPrice = 0.1
	_, rows := sweepPrices(t.Context(), t, d, PriceOptions{})
	if !strings.HasPrefix(rows, "0: 10.0 40, 0.1: 10.0 40, 0.25: 14.0 24, 0.5: 14.0 24") {
		t.Error(rows)
	}
}

func TestATargetPicksTheLeastDrivingThatMeetsIt(t *testing.T) {
	for minutes, want := range map[float64]string{9: "No price", 12: "prices, 0 meets", 14: "prices, 1 meets"} {
		o := PriceOptions{Prices: []float64{0, 1, 2}, Target: &Target{Measure: Mean, Minutes: minutes}}
		if r, _ := sweepPrices(t.Context(), t, neighbours(t), o); !strings.Contains(r.Text(), want) {
			t.Errorf("for a target of %g, no %q in:\n%s", minutes, want, r.Text())
		}
	}
}

func TestEachPriceGetsTheBestOfAllThePlansFound(t *testing.T) {
	// At 0 this planner uses one driver, which the plan at 0.4 beats.
	unlucky := func(ctx context.Context, d *day.Day, _ *day.Plan) (*day.Plan, error) {
		short := *d
		if d.DrivingPrice == 0 {
			short.Drivers = d.Drivers[:1]
		}
		return searching(ctx, &short, nil)
	}
	r, rows := sweepPrices(t.Context(), t, neighbours(t), PriceOptions{Prices: []float64{0, 0.4}, Solve: unlucky})
	if rows != "0: 10.0 40, 0.4: 10.0 40" || r.Prices[0].Objective != 20 {
		t.Errorf("%s, and the first objective is %g", rows, r.Prices[0].Objective)
	}
}

func TestAnInterruptedSweepHasThePricesSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, rows := sweepPrices(ctx, t, neighbours(t), PriceOptions{OnPrice: func(*Price) { cancel() }})
	if rows != "0: 10.0 40" || !strings.Contains(r.Text(), "Interrupted") {
		t.Errorf("%s\n%s", rows, r.Text())
	}
}

func TestPricesCanBeDrawnWhenNothingIsServed(t *testing.T) {
	d := neighbours(t)
	d.Labs[0].Closes = day.Minutes(0)
	if _, rows := sweepPrices(t.Context(), t, d, PriceOptions{Prices: []float64{0, 1}}); rows != "0: - 0, 1: - 0" {
		t.Error(rows)
	}
}
