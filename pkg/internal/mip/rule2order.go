package mip

import "github.com/labroute/labroute/pkg/internal/highs"

// shortArcMinutes is the time below which an arc is short. Within HiGHS's
// tolerances, rule2Time may let short arcs form a loop that no driver serves.
const shortArcMinutes = 0.05

// rule2Order: order_t ≥ order_s + 1 on an arc from s to t within a cluster, so
// that short arcs form no loop. The arcs within one stop all run one way, so a
// cluster that has no other short arcs needs no rows.
func (m *working) rule2Order() {
	cluster, canLoop := m.clusters()
	size := make([]float64, len(cluster))
	for _, c := range cluster {
		size[c]++
	}
	order := m.noColumns()
	for j := range m.possibleNodes {
		if canLoop[cluster[j]] {
			order[j] = m.addColumn(m.name("order", j), 0, size[cluster[j]]-1, highs.Continuous)
		}
	}
	m.pairs(func(s, t int32, arcs []int32) {
		if order[s] == noColumn || cluster[s] != cluster[t] {
			return
		}
		n := size[cluster[s]]
		m.term(1, order[s])
		m.term(-1, order[t])
		m.terms(n, arcs)
		m.atMost(n-1, m.name("rule2_order", s, t))
	})
	m.fills = append(m.fills, func(values []float64, _ []pickup) { m.fillOrder(values, order, cluster) })
}

// clusters groups the requests that short arcs join, by union-find, and names each
// cluster by one of its requests. It also marks the clusters that could hold a loop.
// No loop passes a road node.
func (m *working) clusters() (cluster []int32, canLoop []bool) {
	cluster = make([]int32, len(m.nodes))
	canLoop = make([]bool, len(m.nodes))
	for j := range cluster {
		cluster[j] = int32(j)
	}
	root := func(j int32) int32 {
		for cluster[j] != j {
			cluster[j] = cluster[cluster[j]]
			j = cluster[j]
		}
		return j
	}
	for e, a := range m.arcs {
		if !a.joinsNodes() || m.time[e] >= shortArcMinutes || m.nodes[a.from].onRoad() {
			continue
		}
		s := root(a.from)
		t := root(a.to)
		inStop := a.kind == direct && m.nodes[a.from].place == m.nodes[a.to].place
		cluster[s] = t
		canLoop[t] = canLoop[s] || canLoop[t] || !inStop
	}
	for j := range cluster {
		cluster[j] = root(int32(j))
	}
	return cluster, canLoop
}

// fillOrder numbers each run of a tour within one cluster from 0.
func (m *working) fillOrder(values []float64, order, cluster []int32) {
	next := map[int32]int32{}
	for e, a := range m.arcs {
		if values[e] == 1 && a.joinsNodes() && order[a.from] != noColumn && cluster[a.from] == cluster[a.to] {
			next[a.from] = a.to
		}
	}
	for s := range next { // Each request adds 1 to the order of every one after it.
		for t, more := next[s]; more; t, more = next[t] {
			values[order[t]]++
		}
	}
}
