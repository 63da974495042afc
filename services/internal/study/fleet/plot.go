package fleet

import (
	"fmt"
	"strconv"
)

// plot is three panels, one above the other, that share the axis of sizes.
type plot struct {
	canvas
	*Report
}

// SVG draws turnaround, unserved requests and driving against the number of
// drivers. It refers to no other file, and holds no user's text.
func (r *Report) SVG() string {
	p := &plot{Report: r}
	p.begin(fmt.Sprintf("Fleet sizes for %s (requests: %d)", r.Date, r.Requests))
	if r.Answer != nil {
		p.text(plotLeft, 42, "start", textColour, r.Answer.sentence())
	}
	p.turnarounds()
	p.bars("Unserved requests", 396, 446, warningColour, func(s *Size) float64 { return float64(s.Unserved) })
	p.bars("Driving, minutes", 484, 544, "#999", func(s *Size) float64 { return s.Driving })
	for i, s := range r.Sizes {
		if i%(len(r.Sizes)/25+1) == 0 {
			p.text(p.x(i), 562, "middle", labelColour, strconv.Itoa(s.Drivers))
		}
	}
	p.text((plotLeft+plotRight)/2, 582, "middle", labelColour, "Drivers")
	return p.end()
}

// slot is the width that each size has.
func (p *plot) slot() float64 { return (plotRight - plotLeft) / float64(max(1, len(p.Sizes))) }

// x returns the middle of the slot with an index.
func (p *plot) x(size int) float64 { return plotLeft + (float64(size)+0.5)*p.slot() }

func (p *plot) turnarounds() {
	const top, bottom = 104.0, 358.0
	most := 0.0
	for i, s := range p.Sizes {
		if s.Turnaround != nil {
			most = max(most, s.Turnaround.Worst)
		}
		if p.Answer != nil && p.Answer.Smallest != nil && *p.Answer.Smallest == s.Drivers {
			fmt.Fprintf(p, `<rect x="%.1f" y="%g" width="%.1f" height="%g" fill="#fff3c4"/>`+"\n",
				p.x(i)-p.slot()/2, top, p.slot(), bottom-top)
		}
	}
	if p.Answer != nil {
		most = max(most, p.Answer.Minutes)
	}
	const title = "Turnaround, minutes (hollow: some requests are unserved, and left out)"
	y := p.panel(title, top, bottom, newAxis(0, most, 7))
	if p.Answer != nil {
		p.target(p.Answer.Target, top, y(p.Answer.Minutes))
	}
	for _, style := range curves {
		name := measureNames[style.measure]
		p.key(name, style.colour, style.dashes, 2)
		var dots []dot
		for i, s := range p.Sizes {
			if s.Turnaround == nil {
				continue
			}
			value := style.measure.of(s.Turnaround)
			hint := fmt.Sprintf("%s: %s %.1f", drivers(s.Drivers), name, value)
			dots = append(dots, dot{x: p.x(i), y: y(value), hollow: s.Unserved > len(p.Unservable), hint: hint})
		}
		p.curve(style, dots)
	}
	p.key("proven bound", textColour, "none", 1)
	for i, s := range p.Sizes {
		if s.MeanBound != nil {
			half := min(10, p.slot()/3)
			p.line(fmt.Sprintf("M%.1f %.1fh%.1f", p.x(i)-half, y(*s.MeanBound), 2*half), textColour, "none", 1)
		}
	}
}

func (p *plot) bars(title string, top, bottom float64, colour string, value func(*Size) float64) {
	most := 0.0
	for _, s := range p.Sizes {
		most = max(most, value(s))
	}
	y := p.panel(title, top, bottom, newAxis(0, most, 3))
	width := min(28, p.slot()*0.6)
	for i, s := range p.Sizes {
		if v := value(s); v > 0 {
			fmt.Fprintf(p,
				`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"><title>%s: %.0f</title></rect>`+"\n",
				p.x(i)-width/2, y(v), width, bottom-y(v), colour, drivers(s.Drivers), v)
		}
	}
}
