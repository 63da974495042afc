package master

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// Smoothed is the Lagrangian dual with each "least" made soft, after Nesterov
// (2005): a vehicle type's drivers take every tour of a trip graph in proportion
// to exp(−reduced cost / temperature). That is smooth and concave, so a
// quasi-Newton method finds its duals far faster than the simplex method does on
// a large, degenerate LP.
//
// One graph serves all the spans of a class. A path may start in one span and end
// in another, and each span's offset is the dual that balances the two.
type Smoothed struct {
	*Problem
	// Temperature is in units of the objective.
	Temperature float64

	graphs []*tripGraph
	cuts   []*pricing.Constraint
	// cutsOf lists the cuts that name each request.
	cutsOf [][]int
	// gains holds the duals of the requests, and then those of the cuts. A cut's
	// is at most 0, but for the smoothing.
	gains []float64
	// unassignedPrice is the dual of the limit on unassigned weight. Below 0 it
	// counts as 0.
	unassignedPrice float64
}

// The spans that a vehicle type has at first, for each shift's length and at most.
const firstSpansPerShift, mostFirstSpans = 16, 8

// NewSmoothed returns the master with no trips, at some duals of the requests.
func NewSmoothed(p *Problem, duals []float64, temperature float64) *Smoothed {
	m := &Smoothed{Problem: p, Temperature: temperature, gains: slices.Clone(duals)}
	m.cutsOf = constraintsByRequest(len(p.Requests), nil)
	if p.Goal != Unassigned && p.Limit.Unassigned > 0 { // no request would rather go unassigned
		for j := range p.Requests {
			m.unassignedPrice = max(m.unassignedPrice, duals[j]/p.Requests[j].Weight+temperature)
		}
	}
	for _, types := range p.Classes() {
		var spans pricing.Job
		for _, k := range types {
			spans = append(spans, p.Spans(k, firstSpansPerShift, mostFirstSpans)...)
		}
		m.graphs = append(m.graphs, newTripGraph(p, types, spans))
	}
	return m
}

// Jobs returns one job of pricing for each class.
func (m *Smoothed) Jobs() []pricing.Job {
	var jobs []pricing.Job
	for _, g := range m.graphs {
		jobs = append(jobs, g.spans)
	}
	return jobs
}

// Duals returns the duals of the moment.
func (m *Smoothed) Duals() *Duals {
	d := m.newDuals(slices.Clone(m.gains[:len(m.Requests)]))
	d.Limit[Unassigned] = max(0, m.unassignedPrice)
	for k, gain := range m.gains[len(m.Requests):] {
		if gain < 0 {
			d.Constraints = append(d.Constraints, m.cuts[k])
			d.Penalty = append(d.Penalty, -gain)
		}
	}
	return d
}

// AddTrip adds a trip that a job has found, without its repeats.
func (m *Smoothed) AddTrip(job int, trip pricing.Trip) {
	g := m.graphs[job]
	if pricing.Repeats(trip.Visits, pricing.AcrossTrips) {
		var seen []model.Visit
		trip.Visits = slices.DeleteFunc(slices.Clone(trip.Visits), func(v model.Visit) bool {
			seen = append(seen, v)
			return slices.Index(seen, v) < len(seen)-1
		})
	}
	g.add(trip)
}

// AddTour adds the trips of a column.
func (m *Smoothed) AddTour(c *Column) {
	for _, g := range m.graphs {
		if slices.Contains(g.types, c.Type) {
			g.addTour(c.Type, c.Tour)
		}
	}
}

// link prepares the graphs for a forward-backward pass.
func (m *Smoothed) link() {
	d := m.Duals()
	for _, g := range m.graphs {
		for at := range g.trips {
			if t := &g.trips[at]; t.rows == nil {
				t.rows = m.rowsOf(t.visits)
			}
		}
		g.link(&d.Duals)
	}
}

// rowsOf lists the requests of a trip with no repeats, and the cuts that count it.
func (m *Smoothed) rowsOf(visits model.Tour) []int32 {
	rows := make([]int32, 0, len(visits))
	var cuts []int
	for j := range visits.Requests() {
		rows = append(rows, int32(j))
		cuts = append(cuts, m.cutsOf[j]...)
	}
	slices.Sort(cuts)
	for at := 1; at < len(cuts); at++ {
		if cuts[at] == cuts[at-1] && (at < 2 || cuts[at] != cuts[at-2]) {
			rows = append(rows, int32(len(m.Requests)+cuts[at]))
		}
	}
	return rows
}

// Size returns the number of trips.
func (m *Smoothed) Size() (trips int) {
	for _, g := range m.graphs {
		trips += len(g.trips)
	}
	return trips
}

// Trim keeps at most so many trips in each graph, by the last fit.
func (m *Smoothed) Trim(most int) {
	for _, g := range m.graphs {
		g.trim(most)
	}
}

// Support lists the trips that the last fit uses at all noticeably.
func (m *Smoothed) Support() []Share {
	const leastFlow = 1e-3
	var shares []Share
	for _, g := range m.graphs {
		for at := range g.legs {
			if l := &g.legs[at]; l.kind == tripLeg && l.flow() > leastFlow {
				shares = append(shares, Share{g.types[0], g.trips[l.index].visits, l.flow()})
			}
		}
	}
	return shares
}

// ReplaceCuts drops the cuts that do not bind, and adds new ones within trips.
func (m *Smoothed) ReplaceCuts(added []*pricing.Constraint) {
	n := len(m.Requests)
	var cuts []*pricing.Constraint
	gains := slices.Clone(m.gains[:n])
	for k, cut := range m.cuts {
		if gain := m.gains[n+k]; gain < -2*m.Temperature {
			cuts = append(cuts, cut)
			gains = append(gains, gain)
		}
	}
	m.cuts = slices.Concat(cuts, added)
	m.gains = slices.Concat(gains, make([]float64, len(added)))
	m.cutsOf = constraintsByRequest(n, m.cuts)
	for _, g := range m.graphs {
		for at := range g.trips {
			g.trips[at].rows = nil
		}
	}
}

// spanFlows returns how many drivers end in each span of a graph, by the last fit.
func (g *tripGraph) spanFlows() []float64 {
	flows := make([]float64, len(g.spans))
	for at := range g.legs {
		if l := &g.legs[at]; l.kind == exitLeg {
			flows[l.index] += l.flow()
		}
	}
	return flows
}

// RefineSpans halves the spans that underprice their tours noticeably, by the last
// fit. The offsets of two neighbours differ by what the time between them is worth.
func (m *Smoothed) RefineSpans() {
	const narrowest, mostSpans = 0.1, 600
	for _, g := range m.graphs {
		flows := g.spanFlows()
		for at := len(g.spans) - 1; at >= 0 && len(g.spans) < mostSpans; at-- {
			span := g.spans[at]
			width := m.Width(span)
			slope := g.offsetSlope(at)
			if width > narrowest && flows[at]*math.Abs(slope)*width > m.Temperature {
				g.spans = m.Divide(g.spans, at, span.Start+width/2)
				g.spans[at+1].Offset += slope * width / 2
			}
		}
	}
}

// offsetSlope returns how fast the offsets change with the start, around a span.
func (g *tripGraph) offsetSlope(at int) float64 {
	first, last := g.spans[at], g.spans[at]
	if at > 0 && g.spans[at-1].Type == first.Type {
		first = g.spans[at-1]
	}
	if at+1 < len(g.spans) && g.spans[at+1].Type == last.Type {
		last = g.spans[at+1]
	}
	if first.Start == last.Start {
		return 0
	}
	return (last.Offset - first.Offset) / (last.Start - first.Start)
}

// Draw returns about count columns, in proportion to the last fit.
func (m *Smoothed) Draw(rng *rand.Rand, count int) []*Column {
	var columns []*Column
	for _, g := range m.graphs {
		for span, flow := range g.spanFlows() {
			share := int(flow/float64(len(m.Drivers))*float64(count) + rng.Float64())
			if share == 0 {
				continue
			}
			for _, path := range g.sample(rng, span, share) {
				if c := m.ColumnOf(g.spans[span].Type, path); c != nil {
					columns = append(columns, c)
				}
			}
		}
	}
	return columns
}
