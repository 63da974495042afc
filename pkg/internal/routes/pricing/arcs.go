package pricing

import "github.com/labroute/labroute/pkg/internal/model"

// nearArcs is how many arcs from each request a round of near arcs uses.
const nearArcs = 16

// setArcs gives each node the pickup nodes that can come before it.
func (g *graph) setArcs() {
	for from := range g.nodes {
		tail := &g.nodes[from]
		if tail.request == nil || tail.earliest > tail.latest {
			continue
		}
		for _, s := range g.usableSuccessors(tail) {
			g.joinLayers(from, int(s.request))
		}
		for lab := range g.Labs {
			if tail.request.Labs.Has(lab) {
				g.joinLayers(from, len(g.Requests)+lab)
			}
		}
	}
}

// usableSuccessors returns the successors that the round tries after a pickup node.
func (g *graph) usableSuccessors(tail *node) []successor {
	all := g.successors[tail.row]
	usable := 0
	for usable < len(all) && g.firstPickup[tail.row]+all[usable].toLab <= tail.deliverBy {
		usable++
	}
	if !g.NearArcs || usable <= nearArcs {
		return all[:usable]
	}

	var open []successor
	for _, s := range all[:usable] {
		if g.allows(tail, &g.nodes[s.request]) {
			open = append(open, s)
		}
	}
	open = sortedBy(open, func(s successor) float64 { return s.toLab - g.reach.Home[s.request] })
	near := open[:min(nearArcs, len(open))]
	for _, s := range open[len(near):] {
		if s.promoted {
			near = append(near, s)
		}
	}
	return near
}

// joinLayers adds the arcs to a node of the first layer, and to the same in the others.
func (g *graph) joinLayers(from, to int) {
	tail := &g.nodes[from]
	join := func(head *node) {
		if g.allows(tail, head) {
			head.tails = append(head.tails, int32(from))
		}
	}
	join(&g.nodes[to])
	if g.hasBreak() && !tail.rests {
		join(&g.nodes[g.layerSize()+to])
	}
	if to < len(g.Requests) && g.steppingStones[to] != noNode {
		join(&g.nodes[g.steppingStones[to]])
	}
}

// mayFollow reports false for an arc that would use a stepping stone where it is no
// short cut.
func mayFollow(tail, head *node) bool {
	if tail.isSteppingStone() && (!tail.shortCut.to[head.place] || head.deliverBy < tail.deliverAfter) {
		return false
	}
	return !head.isSteppingStone() || head.shortCut.leadsFrom(tail.place) && tail.deliverBy >= head.deliverAfter
}

// allows reports whether the earliest label at tail keeps its limits on the way to head.
func (g *graph) allows(tail, head *node) bool {
	if !mayFollow(tail, head) {
		return false
	}
	reach := tail.earliest
	if tail.stop != head.place {
		reach += tail.dwell + g.Travel.Least(tail.place, head.place)
	}
	time := model.Later(reach+head.lead, head.earliest)
	delivery := time + head.home
	if head.request == nil {
		delivery = reach
	}
	return reach <= head.due && time <= head.latest && delivery <= tail.deliverBy
}
