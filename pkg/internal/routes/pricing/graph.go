package pricing

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// node is a pickup, a delivery or a start. With rests, the break follows it. A
// label's time there is that of the visit, or else the end of the break.
type node struct {
	// request is nil unless the node is a pickup.
	request *model.Request
	// visit means nothing at a start.
	visit   model.Visit
	isStart bool
	// onTrip marks the start of a driver on the road.
	onTrip bool
	rests  bool
	place  int
	// stop is the place at which more can be collected at once, or model.NoStop.
	stop int
	// row is the node's row in the tables of memory and constraints.
	row int

	// lead is the least time from reaching the place to a label's time, and dwell
	// the time from then to leaving.
	lead, dwell float64
	// home is the least time from a label to the delivery of its cargo.
	home float64
	// earliest and latest bound the times of the labels.
	earliest, latest float64
	// due is the latest time of the visit, and deliverBy the latest delivery of the
	// cargo, that a best tour needs.
	due, deliverBy float64

	// shortCut is set, in a round with detours, at a pickup that no waiting limit binds.
	shortCut *shortCut
	// deliverAfter is the waiting limit of a stepping stone. A best tour needs the
	// node only for a later delivery.
	deliverAfter float64

	// tails lists the pickup nodes that can come directly before.
	tails []int32
}

// graph is the nodes and arcs under one set of duals, for the drivers who have
// one break. It is read by every job of those drivers.
//
// The nodes come in layers. The first has the requests and then the labs. With a
// break, the second has them all again, each followed by that break. The last has
// the requests again as stepping stones: a request that is not worth its waiting
// can still be needed where the way through it is a short cut.
type graph struct {
	*Pricer
	*Duals
	Effort
	rest timing.Break

	nodes []node
	// steppingStones holds, by request, its node in the last layer, or noNode.
	steppingStones []int
	// order lists the nodes that can have a label, by their earliest time.
	order []int32
	// lastPickup is, by request, the latest pickup at any of its nodes.
	lastPickup  []float64
	constraints constraintTable
}

const noNode = -1

// graphsFor returns the graph of each job.
func (p *Pricer) graphsFor(d *Duals, e Effort, jobs []Job) []*graph {
	byJob := make([]*graph, len(jobs))
	built := 0
	for at, job := range jobs {
		var rest timing.Break
		if slices.ContainsFunc(job, func(s Span) bool { return d.MissedBreak[s.Type] > 0 }) {
			rest = p.Types[job[0].Type].Break
		}
		k := slices.IndexFunc(p.graphs[:built], func(g *graph) bool { return g.rest == rest })
		if k < 0 {
			if built == len(p.graphs) {
				p.graphs = append(p.graphs, &graph{Pricer: p})
			}
			k = built
			built++
			p.graphs[k].build(d, e, rest)
		}
		byJob[at] = p.graphs[k]
	}
	return byJob
}

func (g *graph) hasBreak() bool { return g.rest.Minutes > 0 }

// layerSize is the number of nodes in each layer but the last.
func (g *graph) layerSize() int { return len(g.Requests) + len(g.Labs) }

// isSteppingStone reports whether a node is needed only as a short cut.
func (v *node) isSteppingStone() bool { return v.shortCut != nil && !v.rests }

func (g *graph) build(d *Duals, e Effort, rest timing.Break) {
	g.Duals = d
	g.Effort = e
	g.rest = rest
	g.setNodes()
	g.setArcs()

	g.order = g.order[:0]
	for at := range g.nodes {
		if g.nodes[at].earliest <= g.nodes[at].latest {
			g.order = append(g.order, int32(at))
		}
	}
	slices.SortStableFunc(g.order, func(a, b int32) int {
		return cmp.Compare(g.nodes[a].earliest, g.nodes[b].earliest)
	})

	g.lastPickup = filled(g.lastPickup, len(g.Requests), -inf)
	for at := range g.nodes {
		if v := &g.nodes[at]; v.request != nil && v.earliest <= v.latest {
			g.lastPickup[v.row] = max(g.lastPickup[v.row], v.due)
		}
	}
	g.constraints.set(d, g.firstPickup, g.lastPickup)
}

func (g *graph) setNodes() {
	count := g.layerSize()
	if g.hasBreak() {
		count *= 2
	}
	g.steppingStones = g.steppingStones[:0]
	limits := g.waitingLimits()
	for j := range g.Requests {
		g.steppingStones = append(g.steppingStones, noNode)
		r := &g.Requests[j]
		if g.Detours && limits[j] < min(r.DeliverBy, g.horizon) && g.shortCuts()[r.Place].from != nil {
			g.steppingStones[j] = count
			count++
		}
	}
	g.nodes = slices.Grow(g.nodes[:0], count)[:count]
	set := func(at int, v node) {
		v.tails = g.nodes[at].tails[:0]
		g.nodes[at] = v
	}

	firstStart := inf
	for _, t := range g.Types {
		firstStart = min(firstStart, t.Start.Time)
	}
	for j, limit := range limits {
		limited := g.pickupNode(j, limit)
		set(j, limited)
		unlimited := limited
		if g.Detours {
			unlimited = g.pickupNode(j, inf)
			unlimited.shortCut = &g.shortCuts()[unlimited.place]
		}
		if g.hasBreak() { // a request can be worth collecting only as a place to rest
			set(g.layerSize()+j, g.resting(unlimited))
		}
		if at := g.steppingStones[j]; at != noNode {
			unlimited.deliverAfter = limit
			set(at, unlimited)
		}
	}
	for lab := range g.Labs {
		v := node{
			visit:     model.Delivery(lab),
			place:     lab,
			stop:      model.NoStop,
			row:       len(g.Requests),
			dwell:     g.Places[lab].Service,
			earliest:  max(firstStart, g.Labs[lab].Opens),
			latest:    g.horizon + model.Slack,
			due:       g.horizon + model.Slack,
			deliverBy: inf,
		}
		set(len(g.Requests)+lab, v)
		if g.hasBreak() {
			set(g.layerSize()+len(g.Requests)+lab, g.resting(v))
		}
	}
}

// waitingLimits returns, by request, the latest delivery that a best tour needs.
// Any later, and the tour would cost no more without the request.
func (g *graph) waitingLimits() []float64 {
	// worth is the most that a tour can lose by leaving a request out.
	worth := slices.Clone(g.Request)
	for k, r := range g.Constraints {
		for _, j := range r.Members {
			if r.together {
				worth[j] += g.Penalty[k]
			}
		}
	}
	limits := make([]float64, len(worth))
	for j := range limits {
		r := &g.Requests[j]
		if g.Exact {
			if g.forbidsEmptyTrips {
				limits[j] = inf
				continue
			}
			worth[j] += g.CostScale * g.DrivingPrice * g.shortCuts()[r.Place].saving
		}
		switch rate := g.CostScale * r.Rate; {
		case worth[j] <= 0:
			limits[j] = -inf
		case rate == 0:
			limits[j] = inf
		default:
			limits[j] = r.Ready + worth[j]/rate
		}
	}
	return limits
}

func (g *graph) pickupNode(j int, waitingLimit float64) node {
	r := &g.Requests[j]
	v := node{
		request:      r,
		visit:        model.Pickup(j),
		place:        r.Place,
		stop:         r.Place,
		row:          j,
		dwell:        g.Places[r.Place].Service,
		home:         g.reach.Home[j],
		deliverAfter: -inf,
		earliest:     g.firstPickup[j],
		deliverBy:    min(r.DeliverBy, g.horizon, waitingLimit) + model.Slack,
	}
	v.due = min(r.Due+model.Slack, v.deliverBy-v.home)
	v.latest = v.due
	return v
}

// resting returns a node with the break after it.
func (g *graph) resting(v node) node {
	v.rests = true
	v.stop = model.NoStop
	v.lead = v.dwell + g.rest.Minutes
	if v.earliest > v.due {
		v.latest = -inf
		return v
	}
	v.earliest = g.rest.Begin(v.earliest+v.dwell) + g.rest.Minutes
	v.latest = min(g.rest.Until+model.Slack, g.rest.Begin(v.due+v.dwell)+g.rest.Minutes)
	if v.request != nil {
		v.home -= v.dwell
		v.latest = min(v.latest, v.deliverBy-v.home)
	}
	v.dwell = 0
	return v
}
