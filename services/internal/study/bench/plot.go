package bench

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/labroute/labroute/services/internal/render/trace"
)

// The plot's frame in pixels, and its axes, which are logarithmic.
const (
	plotLeft, plotRight, plotTop, plotBottom = 80.0, 690.0, 60.0, 330.0
	firstSecond, lastSecond                  = 0.01, 100.0
	provenPercent, mostPercent               = 1e-4, 100.0
)

var plotColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7"}

// plot draws each result's proven gap against time as SVG, coloured by size. It
// returns nil if nothing was proven.
func plot(title string, results []*result) []byte {
	results = slices.DeleteFunc(slices.Clone(results), func(r *result) bool { return r.plan.Gap == nil })
	if len(results) == 0 {
		return nil
	}
	place := func(v, least, most, from, to float64) float64 {
		return from + (to-from)*math.Log(min(max(v, least), most)/least)/math.Log(most/least)
	}
	x := func(seconds float64) float64 { return place(seconds, firstSecond, lastSecond, plotLeft, plotRight) }
	y := func(percent float64) float64 { return place(percent, provenPercent, mostPercent, plotBottom, plotTop) }

	var svg bytes.Buffer
	text := func(x, y float64, anchor, colour, words string) {
		fmt.Fprintf(&svg, `<text x="%.0f" y="%.0f" text-anchor="%s" fill="%s">%s</text>`+"\n",
			x, y, anchor, colour, html.EscapeString(words))
	}
	svg.WriteString(`<svg xmlns="http://www.w3.org/2000/svg" width="720" height="380" ` +
		`font-family="sans-serif" font-size="13">` + "\n")
	svg.WriteString(`<rect width="720" height="380" fill="white"/>` + "\n")
	text(plotLeft, 22, "start", "black", title)
	text(6, 46, "start", "#444", "proven gap")
	text((plotLeft+plotRight)/2, 370, "middle", "#444", "seconds since the solve began; one line for each day")
	for _, seconds := range []float64{0.01, 0.1, 1, 10, 100} {
		fmt.Fprintf(&svg, `<path d="M%.0f %gV%g" stroke="#ddd"/>`+"\n", x(seconds), plotTop, plotBottom)
		text(x(seconds), plotBottom+18, "middle", "#444", fmt.Sprint(seconds))
	}
	for _, percent := range []float64{100, 10, 1, 0.1, 0.01, 0.001, provenPercent} {
		fmt.Fprintf(&svg, `<path d="M%g %.0fH%g" stroke="#ddd"/>`+"\n", plotLeft, y(percent), plotRight)
		label := fmt.Sprintf("%g %%", percent)
		if percent == provenPercent {
			label = "optimal"
		}
		text(plotLeft-8, y(percent)+4, "end", "#444", label)
	}

	groups, members := grouped(results, bySize)
	for at, g := range groups {
		colour := plotColours[at%len(plotColours)]
		text(plotLeft+20+120*float64(at), 46, "start", colour, fmt.Sprintf("%d requests", g.requests))
		for _, r := range members[g] {
			path := gapPath(r.trace, x, y)
			endX := x(r.trace[len(r.trace)-1].Seconds)
			endY := y(r.gap())
			fmt.Fprintf(&svg, `<path d="%sL%.0f %.0f" fill="none" stroke="%s" opacity=".5"/>`, path, endX, endY, colour)
			fmt.Fprintf(&svg, `<circle cx="%.0f" cy="%.0f" r="2.5" fill="%s"/>`+"\n", endX, endY, colour)
		}
	}
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}

// gapPath returns an SVG path through the gaps of a trace. To keep it short, it leaves
// out a point that is on the same row of pixels as the line before it.
func gapPath(points []trace.Point, x, y func(float64) float64) string {
	var steps []string
	var lastRow float64
	for _, p := range points {
		if p.Gap == nil {
			continue
		}
		height := y(100 * *p.Gap)
		switch {
		case len(steps) == 0:
			steps = append(steps, fmt.Sprintf("M%.0f %.0f", x(p.Seconds), height))
		case len(steps) == 1 || math.Round(height) != lastRow:
			lastRow = math.Round(height)
			steps = append(steps, fmt.Sprintf("L%.0f %.0f", x(p.Seconds), lastRow))
		}
	}
	return strings.Join(steps, "")
}
