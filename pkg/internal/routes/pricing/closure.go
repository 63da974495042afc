package pricing

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// noise is the rounding error allowed in the triangle inequality.
const noise = 1e-11

// metricClosure is the problem with each drive cut down to the quickest way
// through other stops. There, leaving a stop out of a tour delays nothing, which
// the limit on a request's waiting relies on. A drive gets its true length back
// once a priced tour profits from the cut.
//
// This file is the only part of pricing that needs travel times to be the same
// all day. Without that, every place must count as a short cut.
type metricClosure struct {
	*model.Problem
	original *model.Problem
	stops    []int
	// shortened says, by place, that some drive from it has been cut down.
	shortened []bool
	// shortCut says, by place, that some drive is quicker by way of it.
	shortCut []bool
	// saving is, by place, the most driving that a way through it can save. It
	// stays 0 where driving has no price.
	saving []float64
}

func newMetricClosure(p *model.Problem) *metricClosure {
	relaxed := *p
	relaxed.Travel.Minutes = slices.Clone(p.Travel.Minutes)
	relaxed.Billed = slices.Clone(p.Billed)
	c := &metricClosure{
		Problem:   &relaxed,
		original:  p,
		stops:     p.StopPlaces(),
		shortened: make([]bool, len(p.Places)),
		shortCut:  make([]bool, len(p.Places)),
		saving:    make([]float64, len(p.Places)),
	}
	for changed := true; changed; {
		changed = false
		// The rows of a few stops stay in the processor's cache while all others pass.
		const rowsInCache = 32
		for vias := range slices.Chunk(c.stops, rowsInCache) {
			for from := range c.Places {
				for _, via := range vias {
					changed = c.shortenThrough(from, via) || changed
				}
			}
		}
	}
	if p.DrivingPrice > 0 {
		for _, via := range c.stops {
			c.findSaving(via)
		}
	}
	return c
}

func (c *metricClosure) row(matrix []float64, from int) []float64 {
	return matrix[from*len(c.Places):][:len(c.Places)]
}

// shortenThrough cuts down the drives from a place that are quicker by way of a
// stop, and reports whether there are any.
func (c *metricClosure) shortenThrough(from, via int) bool {
	direct, onward := c.row(c.Travel.Minutes, from), c.row(c.Travel.Minutes, via)
	first := direct[via] + c.Places[via].Service
	if !anyShorter(first+noise, onward, direct) {
		return false
	}
	c.shortened[from] = true
	billed := c.row(c.Billed, from)
	for to, second := range onward {
		if first+noise+second < direct[to] {
			direct[to] = first + second
			billed[to] = min(billed[to], billed[via]+c.Driving(via, to))
		}
	}
	return true
}

// anyShorter reports whether a first drive and one of some onward drives together
// undercut the direct drive. It is the inner loop of a cubic algorithm, so it takes
// four at a time.
func anyShorter(first float64, onward, direct []float64) bool {
	for len(onward) >= 4 && len(direct) >= 4 {
		if first+onward[0] < direct[0] || first+onward[1] < direct[1] ||
			first+onward[2] < direct[2] || first+onward[3] < direct[3] {
			return true
		}
		onward = onward[4:]
		direct = direct[4:]
	}
	for to, second := range onward {
		if first+second < direct[to] {
			return true
		}
	}
	return false
}

func (c *metricClosure) findSaving(via int) {
	onward := c.row(c.Billed, via)
	most := 0.0
	for from := range c.Places {
		direct := c.row(c.Billed, from)[:len(onward)]
		first := direct[via]
		for to, second := range onward {
			if saved := direct[to] - first - second; saved > most { // false where neither has a road
				most = saved
			}
		}
	}
	c.saving[via] = most
}

// restore gives a drive its true length, and reports whether it had been cut.
func (c *metricClosure) restore(from, to int) bool {
	minutes := c.original.Travel.Least(from, to)
	billed := c.original.Driving(from, to)
	if minutes == c.Travel.Least(from, to) {
		return false
	}
	c.row(c.Travel.Minutes, from)[to] = minutes
	c.row(c.Billed, from)[to] = billed
	for _, via := range c.stops {
		if c.Travel.Least(from, via)+c.Places[via].Service+c.Travel.Least(via, to)+noise < minutes {
			c.shortCut[via] = true
		}
		if saved := billed - c.Driving(from, via) - c.Driving(via, to); c.DrivingPrice > 0 && saved > c.saving[via] {
			c.saving[via] = saved
		}
	}
	return true
}
