package fleet

import (
	"fmt"
	"strconv"
	"strings"
)

// No cell of these tables holds a user's text, so none needs quotes, or can be
// taken for a formula.

// figureColumns names the cells of [Figures.csvCells].
const figureColumns = "drivers_used,unserved,unserved_weight,missed_breaks," +
	"mean_minutes,weighted_mean_minutes,p90_minutes,worst_minutes,driving_minutes,objective,bound"

// CSV writes a row for each size.
func (r *Report) CSV() string {
	var out strings.Builder
	out.WriteString("drivers," + figureColumns + ",weighted_mean_bound_minutes,gap,status,verdict\n")
	for _, s := range r.Sizes {
		proof := csvNumbers(s.MeanBound, s.Gap)
		fmt.Fprintf(&out, "%d,%s,%s,%s,%s\n", s.Drivers, s.csvCells(), proof, s.Status, s.Verdict)
	}
	return out.String()
}

// CSV writes a row for each price.
func (r *PriceReport) CSV() string {
	var out strings.Builder
	out.WriteString("driving_price," + figureColumns + ",gap,status,verdict\n")
	for _, p := range r.Prices {
		price := csvNumbers(&p.DrivingPrice)
		fmt.Fprintf(&out, "%s,%s,%s,%s,%s\n", price, p.csvCells(), csvNumbers(p.Gap), p.Status, p.Verdict)
	}
	return out.String()
}

func (f *Figures) csvCells() string {
	numbers := make([]*float64, 4)
	if t := f.Turnaround; t != nil {
		numbers = []*float64{&t.Mean, &t.WeightedMean, &t.P90, &t.Worst}
	}
	numbers = append(numbers, &f.Driving, &f.Objective, f.Bound)
	return fmt.Sprintf("%d,%d,%d,%d,%s", f.Used, f.Unserved, f.UnservedWeight, f.MissedBreaks, csvNumbers(numbers...))
}

// csvNumbers leaves the cell of a nil number empty.
func csvNumbers(numbers ...*float64) string {
	cells := make([]string, len(numbers))
	for i, x := range numbers {
		if x != nil {
			cells[i] = strconv.FormatFloat(*x, 'f', -1, 64)
		}
	}
	return strings.Join(cells, ",")
}
