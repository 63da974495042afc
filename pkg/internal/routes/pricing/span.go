package pricing

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// Span stands for the tours of one vehicle type that start within some stretch
// of time. They are priced as if each started at the beginning of that stretch,
// and could end a whole shift after its end. That can only underprice a tour.
type Span struct {
	Type int
	// Start is the earliest departure, and End the latest end of a tour.
	Start, End float64
	// MostBusy limits a tour's time less its waiting. It is +Inf until a priced
	// tour has been too long for a shift even so.
	MostBusy float64
	// Offset is charged to a path that starts in the span, and repaid to one that
	// ends in it. Any value gives a valid bound.
	Offset float64
}

// Job is one labelling. A path may start in one of its spans and end in another,
// so a job of many spans costs little more than a job of one, and is a relaxation.
type Job []Span

// spanGap separates the spans on each side of a start.
const spanGap = 3 * model.Slack

// Spans divides the starts of a vehicle type's tours into spans, in order. Each
// is no wider than a shift divided by perShift, unless that would make more than
// most.
func (p *Pricer) Spans(vehicleType, perShift, most int) []Span {
	d := p.Types[vehicleType].Driver
	spans := []Span{{Type: vehicleType, Start: d.Start.Free, End: min(d.Until, p.horizon), MostBusy: inf}}
	lastStart := spans[0].End - d.MaxShift
	width := max(d.MaxShift/float64(perShift), (lastStart-d.Start.Free)/float64(most))
	for start := d.Start.Free + width; start < lastStart-spanGap; start += width {
		spans = p.Divide(spans, len(spans)-1, start)
	}
	return spans
}

// Width returns the minutes by which a span can lengthen a tour's shift.
func (p *Pricer) Width(s Span) float64 { return s.End - s.Start - p.Types[s.Type].MaxShift }

// Divide splits one of some spans in two, of which the later begins at start.
func (p *Pricer) Divide(spans []Span, at int, start float64) []Span {
	later := spans[at]
	later.Start = start
	spans[at].End = min(later.End, start+p.Types[later.Type].MaxShift)
	return slices.Insert(spans, at+1, later)
}

// Refine changes one of some spans so that it underprices a tour less, and reports
// whether it did. It splits the span at the tour's true start: the earlier part
// then ends too soon for the tour, and the later part prices it exactly.
//
// A tour may be too long for a shift at any start. The span is then halved, and
// once it is narrow its labels count their busy time, which is slower.
func (p *Pricer) Refine(spans []Span, at int, tour model.Tour) ([]Span, bool) {
	span := spans[at]
	d := p.Types[span.Type].Driver
	end, valid := p.endOf(d, span.Start, tour)
	start := end - d.MaxShift - spanGap
	if !valid || start <= span.Start+spanGap || end > span.End+model.Slack {
		return spans, false
	}
	laterEnd, _ := p.endOf(d, start, tour)
	if laterEnd <= end+spanGap || span.MostBusy < inf {
		return p.Divide(spans, at, start), true
	}
	const narrow, mostSpans = 2, 64
	if width := p.Width(span); width > narrow && len(spans) < mostSpans {
		return p.Divide(spans, at, span.Start+width/2), true
	}
	spans[at].MostBusy = d.MaxShift
	return spans, true
}

// endOf returns when a tour ends if it begins at start, whatever the shift limit.
func (p *Pricer) endOf(d *model.Driver, start float64, tour model.Tour) (end float64, valid bool) {
	unlimited := *d
	unlimited.Start = d.StartingAt(start)
	unlimited.MaxShift = inf
	timing, valid := p.Time(&unlimited, tour)
	return timing.End, valid
}

// vehicleClass holds all that tells vehicle types apart between the start and
// the end of a tour.
type vehicleClass struct {
	abilities       uint32
	tag             model.DriverTag
	capacity, grace float64
	rest            timing.Break
}

// Classes groups the numbers of the vehicle types that may share a job.
func (p *Pricer) Classes() [][]int {
	var classes [][]int
	index := map[vehicleClass]int{}
	for k, t := range p.Types {
		class := vehicleClass{t.Abilities, t.Tag, t.Capacity, t.Grace, t.Break}
		if _, known := index[class]; !known {
			index[class] = len(classes)
			classes = append(classes, nil)
		}
		classes[index[class]] = append(classes[index[class]], k)
	}
	return classes
}

// Exit is a way to end a tour of some span after a delivery.
type Exit struct {
	Lab int
	// OwesBreak says whether the tour has still not taken its break.
	OwesBreak bool
	// LastFree is the latest time at which the delivery's unloading can end.
	LastFree float64
	// Cost is that of the drive to the driver's end, the driver, and any break
	// that is given up.
	Cost float64
}

// Exits lists the ways to end a tour of a span.
func (p *Pricer) Exits(span Span, duals *Duals) (exits []Exit) {
	d := p.Types[span.Type].Driver
	for lab := range p.Labs {
		end, driving := p.Finish(d, lab, span.Start)
		if end == inf {
			continue
		}
		cost := duals.CostScale * (d.Fixed + p.DrivingPrice*driving)
		lastFree := func(end float64) float64 {
			return p.LatestArrival(d, lab, end+model.Slack) + p.Places[lab].Service
		}
		exits = append(exits, Exit{Lab: lab, LastFree: lastFree(span.End), Cost: cost})
		if !d.HasBreak() {
			continue
		}
		inTimeToRest := min(span.End, d.Break.Until-d.Break.Minutes)
		exits = append(exits, Exit{Lab: lab, OwesBreak: true, LastFree: lastFree(inTimeToRest), Cost: cost})
		if price := duals.MissedBreak[span.Type]; price < inf {
			exits = append(exits, Exit{Lab: lab, OwesBreak: true, LastFree: lastFree(span.End), Cost: cost + price})
		}
	}
	return exits
}
