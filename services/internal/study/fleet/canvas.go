package fleet

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
)

const (
	plotWidth, plotHeight = 760, 590
	plotLeft, plotRight   = 64.0, 736.0
	textColour            = "#222"
	labelColour           = "#666"
	warningColour         = "#b2182b"
	gridColour            = "#ddd"
)

// curve is how a measure of turnaround is drawn.
type curve struct {
	measure        Measure
	colour, dashes string
}

// curves differ in their dashes too, for readers who cannot tell the colours apart.
var curves = []curve{
	{WeightedMean, "#0072b2", "none"},
	{Mean, "#009e73", "7 3"},
	{P90, "#d55e00", "2 3"},
	{Worst, "#aa4499", "9 3 2 3"},
}

// canvas is an SVG picture that refers to no other file.
type canvas struct {
	strings.Builder
	// legendEnd is how far to the right the legend's keys reach.
	legendEnd float64
}

func (c *canvas) begin(title string) {
	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`role="img" font-family="sans-serif" font-size="13">`+"\n", plotWidth, plotHeight)
	fmt.Fprintf(c, "<title>%s</title>\n", html.EscapeString(title))
	c.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	c.text(plotLeft, 22, "start", textColour, title)
}

func (c *canvas) end() string { return c.String() + "</svg>\n" }

func (c *canvas) text(x, y float64, anchor, colour, words string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`+"\n",
		x, y, anchor, colour, html.EscapeString(words))
}

func (c *canvas) line(path, colour, dashes string, width float64) {
	fmt.Fprintf(c, `<path d="%s" fill="none" stroke="%s" stroke-dasharray="%s" stroke-width="%g"/>`+"\n",
		path, colour, dashes, width)
}

// level draws a thin line across the picture.
func (c *canvas) level(y float64, colour string) {
	c.line(fmt.Sprintf("M%g %.1fH%g", plotLeft, y, plotRight), colour, "none", 1)
}

// key adds a line's name to the legend.
func (c *canvas) key(name, colour, dashes string, width float64) {
	const y = 66.0
	x := plotLeft + c.legendEnd
	c.line(fmt.Sprintf("M%g %gh24", x, y-4), colour, dashes, width)
	c.text(x+29, y, "start", textColour, name)
	c.legendEnd += 48 + 7*float64(len(name))
}

// dot is a point of a curve. Its hint shows under the pointer.
type dot struct {
	x, y   float64
	hollow bool
	hint   string
}

func (c *canvas) curve(style curve, dots []dot) {
	if len(dots) == 0 {
		return
	}
	path := "M"
	for _, d := range dots {
		path += fmt.Sprintf(" %.1f,%.1f", d.x, d.y)
	}
	c.line(path, style.colour, style.dashes, 2)
	for _, d := range dots {
		fill := style.colour
		if d.hollow {
			fill = "white"
		}
		fmt.Fprintf(c, `<circle cx="%.1f" cy="%.1f" r="3.5" fill="%s" stroke="%s"><title>%s</title></circle>`+"\n",
			d.x, d.y, fill, style.colour, html.EscapeString(d.hint))
	}
}

// axis spans a range of values in round steps.
type axis struct {
	least, most, step float64
}

// newAxis spans at least from least to most, in about so many steps of 1 or more.
func newAxis(least, most float64, steps int) axis {
	step := 1.0
	for i := 0; step*float64(steps) < most-least; i++ {
		step *= []float64{2, 2.5, 2}[i%3] // 1, 2, 5, 10, 20, 50 and so on
	}
	least = math.Floor(least/step) * step
	return axis{least: least, most: max(least+step, math.Ceil(most/step)*step), step: step}
}

// place returns where a value lies, if the axis runs between two positions.
func (a axis) place(value, from, to float64) float64 {
	return from + (to-from)*(value-a.least)/(a.most-a.least)
}

func (a axis) ticks() (values []float64) {
	for value := a.least; value <= a.most; value += a.step {
		values = append(values, value)
	}
	return values
}

func tickText(value float64) string { return strconv.FormatFloat(value, 'f', 0, 64) }

// panel draws the grid of an upright axis, and returns the height of a value.
func (c *canvas) panel(title string, top, bottom float64, values axis) func(float64) float64 {
	y := func(value float64) float64 { return values.place(value, bottom, top) }
	c.text(plotLeft, top-10, "start", textColour, title)
	for _, value := range values.ticks() {
		c.level(y(value), gridColour)
		c.text(plotLeft-8, y(value)+4, "end", labelColour, tickText(value))
	}
	return y
}

// target draws a target's level in a panel, and names it above the panel's top.
func (c *canvas) target(t Target, top, y float64) {
	c.level(y, warningColour)
	label := fmt.Sprintf("— target: %s %.4g", measureNames[t.Measure], t.Minutes)
	c.text(plotRight, top-10, "end", warningColour, label)
}
