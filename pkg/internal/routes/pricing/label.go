package pricing

import (
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// label is the beginning of a tour, up to some node. If its cargo is delivered
// at time A, its reduced cost so far is cost + rate × A.
type label struct {
	time      float64
	cost      float64
	rate      float64
	owesBreak bool
	// visits counts its nodes, up to 65,535 and then again from 0.
	visits uint16
	labs   model.LabSet

	// ngMemory and parity have a bit for each slot of the node's row.
	ngMemory, parity uint64
	deadline         float64
	// load stays 0 until the pricer counts loads.
	load float64
	// busy is the time so far less waiting. It stays 0 unless a span limits it.
	busy   float64
	parent labelRef
}

// labelRef names a label by its station and its position there.
type labelRef struct{ station, at int32 }

// station holds the labels of one node in one job.
type station struct {
	node
	// gain is what a pickup here takes off a label's cost.
	gain float64
	// labels is in order of time, except where arcs are shorter than a bucket.
	labels []label
	// front holds the labels that can still dominate another.
	front []frontEntry
	// arcs holds those into the node. The arcs from depots come first.
	arcs   []arc
	filter filter
	// lastTime is the latest time of a label.
	lastTime float64
}

// digest is what a filter needs of a label. Digests lie apart from their labels,
// so that many fit in the processor's cache.
type digest struct {
	time, cost, rate float64
	// level is the label's entry in a filter.
	level uint8
	// label is its position at its station.
	label int32
}

// Each station has two lists of digests. Most labels are kept only because they
// remember less than a cheaper one. They need not follow an arc whose head forgets
// everything, so the second list leaves them out.
const (
	allLabels = iota
	forgetfulLabels
	digestLists
)

// arc leads into a station.
type arc struct {
	tail int32
	// list is the number of the tail's list of digests that it reads, and next the
	// first of those that has not been extended along it.
	list, next int32
	// lastTime is the latest label at the head that the tail's cargo allows.
	lastTime float64
	// A label leaves the tail after dwell, takes the road, and pays cost. Within a
	// stop all three are nothing.
	dwell float64
	road  timing.Road
	cost  float64
}
