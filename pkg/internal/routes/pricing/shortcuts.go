package pricing

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// noise is the rounding error allowed in the triangle inequality.
const noise = 1e-11

// shortCut says where the triangle inequality fails through one place. Anywhere
// else, leaving a stop there out of a tour delays nothing, which the limit on a
// request's waiting relies on.
//
// This file is the only part of pricing that needs travel times to be the same all
// day. Without that, every place must count as a short cut between all others.
type shortCut struct {
	// from and to say, by place, that some drive from it, or to it, is quicker by
	// way of a stop here. They are nil if no drive is.
	from, to []bool
	// saving is the most driving that a stop here saves where it saves no time. It
	// stays 0 where driving has no price.
	saving float64
}

// findShortCuts tests every way through each place that has a request, service
// included. It returns the results by place.
func findShortCuts(p *model.Problem) []shortCut {
	places := len(p.Places)
	row := func(matrix []float64, from int) []float64 { return matrix[from*places:][:places] }
	cuts := make([]shortCut, places)
	test := func(from, via int) {
		cut := &cuts[via]
		direct := row(p.Travel.Minutes, from)
		onward := row(p.Travel.Minutes, via)
		first := direct[via] + p.Places[via].Service + noise
		if anyShorter(first, onward, direct) {
			cut.mark(from, first, onward, direct)
		}
		if p.DrivingPrice == 0 || first == inf {
			return
		}
		billed := row(p.Billed, from)
		billedOnward := row(p.Billed, via)
		for to, second := range billedOnward {
			if saved := billed[to] - billed[via] - second; saved > cut.saving && first+onward[to] >= direct[to] {
				cut.saving = saved
			}
		}
	}
	// The rows of a few stops stay in the processor's cache while all others pass.
	const rowsInCache = 32
	for vias := range slices.Chunk(p.StopPlaces(), rowsInCache) {
		for from := range places {
			for _, via := range vias {
				test(from, via)
			}
		}
	}
	return cuts
}

// mark records the drives from a place that the short cut beats.
func (c *shortCut) mark(from int, first float64, onward, direct []float64) {
	if c.from == nil {
		c.from = make([]bool, len(direct))
		c.to = make([]bool, len(direct))
	}
	c.from[from] = true
	for to, second := range onward {
		c.to[to] = c.to[to] || first+second < direct[to]
	}
}

// leadsFrom reports whether some drive from a place is quicker by the short cut.
func (c *shortCut) leadsFrom(place int) bool { return c != nil && c.from != nil && c.from[place] }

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
