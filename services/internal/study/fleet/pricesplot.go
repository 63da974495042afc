package fleet

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// pricePlot is two panels, one above the other, that share the axis of driving.
type pricePlot struct {
	canvas
	*PriceReport
	// rows holds the prices that serve something, and so have a turnaround.
	rows    []*Price
	driving axis
}

// SVG draws turnaround against driving, with a point for each price. It refers to
// no other file, and holds no user's text.
func (r *PriceReport) SVG() string {
	p := &pricePlot{PriceReport: r}
	p.begin(r.title())
	p.rows = slices.DeleteFunc(slices.Clone(r.Prices), func(row *Price) bool { return row.Turnaround == nil })
	if len(p.rows) == 0 {
		p.text(plotLeft, 42, "start", textColour, "No request is served.")
		return p.end()
	}
	caption := "Each point is a plan, with its price under it."
	if r.Answer != nil {
		caption += " " + r.Answer.sentence()
	}
	p.text(plotLeft, 42, "start", textColour, caption)

	var driven []float64
	for _, row := range p.rows {
		driven = append(driven, row.Driving)
	}
	p.driving = paddedAxis(driven, 8)
	y := p.turnarounds("Mean turnaround, minutes (hollow: some requests are unserved)", 104, 372, curves[:2])
	p.label(y)
	p.turnarounds("Longest turnarounds, minutes", 414, 544, curves[2:])
	for _, minutes := range p.driving.ticks() {
		p.text(p.x(minutes), 562, "middle", labelColour, tickText(minutes))
	}
	p.text((plotLeft+plotRight)/2, 582, "middle", labelColour, "Driving, minutes")
	return p.end()
}

// paddedAxis leaves room round the outermost values.
func paddedAxis(values []float64, steps int) axis {
	least := slices.Min(values)
	most := slices.Max(values)
	room := max(0.5, (most-least)/20)
	return newAxis(max(0, least-room), most+room, steps)
}

func (p *pricePlot) x(driving float64) float64 { return p.driving.place(driving, plotLeft, plotRight) }

// turnarounds draws a panel of some measures, and returns the height of a value.
func (p *pricePlot) turnarounds(title string, top, bottom float64, styles []curve) func(float64) float64 {
	var values []float64
	hasTarget := false
	for _, style := range styles {
		for _, row := range p.rows {
			values = append(values, style.measure.of(row.Turnaround))
		}
		if p.Answer != nil && p.Answer.Measure == style.measure {
			values = append(values, p.Answer.Minutes)
			hasTarget = true
		}
	}
	y := p.panel(title, top, bottom, paddedAxis(values, int(bottom-top)/32))
	for _, minutes := range p.driving.ticks() {
		p.line(fmt.Sprintf("M%.1f %gV%g", p.x(minutes), top, bottom), gridColour, "none", 1)
	}
	if hasTarget {
		p.target(p.Answer.Target, top, y(p.Answer.Minutes))
	}
	for _, style := range styles {
		name := measureNames[style.measure]
		p.key(name, style.colour, style.dashes, 2)
		var dots []dot
		for _, row := range p.rows {
			value := style.measure.of(row.Turnaround)
			hint := fmt.Sprintf("price %s: %s %.1f, driving %.0f",
				priceText(row.DrivingPrice), name, value, row.Driving)
			dots = append(dots, dot{x: p.x(row.Driving), y: y(value), hollow: row.Unserved > 0, hint: hint})
		}
		p.curve(style, dots)
	}
	return y
}

// label writes each price under its weighted mean. Prices whose points are too
// close for a label each share one.
func (p *pricePlot) label(y func(float64) float64) {
	const width, height = 20, 14
	for rest := p.rows; len(rest) > 0; {
		x := p.x(rest[0].Driving)
		middle := x
		level := y(rest[0].Turnaround.WeightedMean)
		var prices []string
		for len(rest) > 0 {
			row := rest[0]
			if math.Abs(p.x(row.Driving)-x) > width || math.Abs(y(row.Turnaround.WeightedMean)-level) > height {
				break
			}
			prices = append(prices, priceText(row.DrivingPrice))
			middle = (x + p.x(row.Driving)) / 2
			rest = rest[1:]
		}
		slices.Reverse(prices) // higher prices lie to the left
		if len(prices) > 2 {
			prices = []string{prices[0] + "–" + prices[len(prices)-1]}
		}
		p.text(middle, level+18, "middle", textColour, strings.Join(prices, ","))
	}
}
