package fleet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/services/internal/domain/score"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// Text writes the report for a terminal.
func (r *PriceReport) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s. Times are minutes.\n\n", r.title())
	header := []string{"Price", "Drivers", "Unserved", "Mean", "Weighted", "90th", "Worst", "Driving", "Trade", "Gap"}
	if r.Answer != nil {
		header = append(header, "Target")
	}
	rows := [][]string{header}
	for _, row := range r.Prices {
		rows = append(rows, row.cells(r.Prices[0]))
	}
	score.WriteTable(&out, rows)

	out.WriteString("\nTurnaround is from ready to the lab, over the requests served. ")
	out.WriteString("The gap is on the whole objective.\n")
	out.WriteString("Trade is the change from the first row, in driving and in weighted mean turnaround.\n")
	out.WriteString(score.TravelNote(r.TravelSource))
	for _, row := range r.Prices {
		if row.MissedBreaks > 0 {
			breaks := timetable.Count(row.MissedBreaks, "break")
			fmt.Fprintf(&out, "The plan at a price of %s gives up %s.\n", priceText(row.DrivingPrice), breaks)
		}
	}
	if r.Interrupted {
		out.WriteString("Interrupted: the last plan may have been cut short, and higher prices were not tried.\n")
	}
	fmt.Fprintf(&out, "The day's driving_price is %s. Change it in the day file, or with --driving-price.\n",
		priceText(r.OwnPrice))
	if r.Answer != nil {
		fmt.Fprintf(&out, "\nTarget: %s, with every request served that can be.\n", &r.Answer.Target)
		fmt.Fprintln(&out, r.Answer.sentence())
	}
	return out.String()
}

func (r *PriceReport) title() string {
	requests := timetable.Count(r.Requests, "request")
	return fmt.Sprintf("Prices of driving for %s, %s, %s", r.Date, requests, drivers(r.Drivers))
}

func priceText(price float64) string { return strconv.FormatFloat(price, 'g', 6, 64) }

func (p *Price) cells(first *Price) []string {
	cells := slices.Concat(
		[]string{priceText(p.DrivingPrice), strconv.Itoa(p.Used), strconv.Itoa(p.Unserved)},
		p.Turnaround.Cells(),
		[]string{score.Text(p.Driving), p.trade(first), p.gapText()},
	)
	if p.Verdict != "" {
		cells = append(cells, verdictWords[p.Verdict])
	}
	return cells
}

// trade writes the change in driving and in turnaround since the first price.
func (p *Price) trade(first *Price) string {
	if p == first || p.Turnaround == nil || first.Turnaround == nil {
		return "-"
	}
	change := func(from, to float64) string {
		if from == 0 {
			return fmt.Sprintf("%+.1f min", to)
		}
		return fmt.Sprintf("%+.1f%%", 100*(to/from-1))
	}
	return change(first.Driving, p.Driving) + " for " + change(first.Turnaround.WeightedMean, p.Turnaround.WeightedMean)
}

// Summary describes a price's plan in one line.
func (p *Price) Summary() string {
	return fmt.Sprintf("price %s: %s, driving %s min", priceText(p.DrivingPrice), p.summary(), score.Text(p.Driving))
}

func (a *PriceAnswer) sentence() string {
	if a.DrivingPrice == nil {
		return "No price was found that meets the target with these drivers."
	}
	return fmt.Sprintf("Of these prices, %s meets the target with the least driving.", priceText(*a.DrivingPrice))
}
