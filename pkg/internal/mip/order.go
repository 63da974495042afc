package mip

import "github.com/labroute/labroute/pkg/internal/highs"

// instant is the time below which an arc is too short for rule 2 to be sure,
// within HiGHS's tolerances, of stopping a loop.
const instant = 0.05

// rule2Order: order_t ≥ order_s + 1 on an instant arc from s to t, so that such
// arcs make no loop without a driver. The arcs within one stop all run one way,
// so a cluster that has no others needs no rows.
func (m *working) rule2Order() {
	cluster, risky := m.clusters()
	size := make([]float64, len(cluster))
	for _, c := range cluster {
		size[c]++
	}
	order := m.noColumns()
	for j := range m.possible {
		if risky[cluster[j]] {
			order[j] = m.column(m.name("order", j), 0, size[cluster[j]]-1, highs.Continuous)
		}
	}
	m.pairs(func(s, t int32, arcs []int32) {
		if order[s] == none || cluster[s] != cluster[t] {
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

// clusters groups the requests that instant arcs join, naming each group by one
// of its requests. It marks the groups that could hold a loop. No loop passes a
// road node.
func (m *working) clusters() (cluster []int32, risky []bool) {
	cluster = make([]int32, len(m.nodes))
	risky = make([]bool, len(m.nodes))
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
		if !a.joinsNodes() || m.time[e] >= instant || m.nodes[a.from].onRoad() {
			continue
		}
		s, t := root(a.from), root(a.to)
		inStop := a.kind == direct && m.nodes[a.from].place == m.nodes[a.to].place
		cluster[s] = t
		risky[t] = risky[s] || risky[t] || !inStop
	}
	for j := range cluster {
		cluster[j] = root(int32(j))
	}
	return cluster, risky
}

// fillOrder numbers each run of a tour within one cluster from 0.
func (m *working) fillOrder(values []float64, order, cluster []int32) {
	next := map[int32]int32{}
	for e, a := range m.arcs {
		if values[e] == 1 && a.joinsNodes() && order[a.from] != none && cluster[a.from] == cluster[a.to] {
			next[a.from] = a.to
		}
	}
	for s := range next { // each request counts once for every one after it
		for t, more := next[s]; more; t, more = next[t] {
			values[order[t]]++
		}
	}
}
