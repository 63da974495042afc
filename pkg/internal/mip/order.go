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
	for j := range m.requests {
		if risky[cluster[j]] {
			m.order[j] = m.column(m.name("order", j), 0, size[cluster[j]]-1, highs.Continuous)
		}
	}
	m.pairs(func(s, t int32, arcs []int32) {
		if m.order[s] == none || cluster[s] != cluster[t] {
			return
		}
		n := size[cluster[s]]
		m.term(1, m.order[s])
		m.term(-1, m.order[t])
		for _, e := range arcs {
			m.term(n, e)
		}
		m.atMost(n-1, m.name("rule2_order", s, t))
	})
}

// clusters groups the requests that instant arcs join, naming each group by one
// of its requests. It marks the groups that could hold a loop.
func (m *working) clusters() (cluster []int32, risky []bool) {
	cluster, risky = make([]int32, len(m.of)), make([]bool, len(m.of))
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
		if a.from != lab && a.to != lab && m.time[e] < instant {
			s, t := root(a.from), root(a.to)
			inStop := a.kind == direct && m.p.Requests[a.from].Site == m.p.Requests[a.to].Site
			cluster[s], risky[t] = t, risky[s] || risky[t] || !inStop
		}
	}
	for j := range cluster {
		cluster[j] = root(int32(j))
	}
	return cluster, risky
}

// fillOrder numbers each run of a tour within one cluster from 0.
func (m *working) fillOrder(values []float64) {
	cluster, _ := m.clusters()
	next := map[int32]int32{}
	for e, a := range m.arcs {
		if values[e] == 1 && a.from != lab && a.to != lab && m.order[a.from] != none && cluster[a.from] == cluster[a.to] {
			next[a.from] = a.to
		}
	}
	for s := range next { // each request counts once for every one after it
		for t, more := next[s]; more; t, more = next[t] {
			values[m.order[t]]++
		}
	}
}
