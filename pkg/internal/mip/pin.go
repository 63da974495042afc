package mip

import (
	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// rulePins keeps a pinned request with its driver. tag_j is the tag of j's driver.
// The leaving arc sets it, every other arc keeps it equal at both of its ends, and
// a pin fixes it. A road node needs no pin, as only its own driver has an arc to it.
func (m *working) rulePins() {
	if !m.anyRequest(isPinned) {
		return
	}
	tag := m.noColumns()
	for j := range m.possibleNodes {
		lower := 0.0
		upper := float64(len(m.problem.Drivers))
		if r := m.nodes[j].request; r != nil && isPinned(*r) {
			lower = float64(r.Pin)
			upper = lower
		}
		tag[j] = m.addColumn(m.name("tag", j), lower, upper, highs.Continuous)
	}
	m.pinRows(tag, 1, "pin_at_most")
	m.pinRows(tag, -1, "pin_at_least")
	m.fillWhereServed(tag, func(pick *pickup) float64 { return float64(pick.vehicle.Tag) })
}

func isPinned(r model.Request) bool { return r.Pin != model.NoDriver }

// pinRows writes one half of an equality: sign × tag_j is at most sign × the tag that
// the arc into j brings. The sign is 1 or −1.
func (m *working) pinRows(tag []int32, sign float64, label string) {
	bigM := float64(len(m.problem.Drivers))
	for j := range m.possibleNodes {
		m.term(sign, tag[j])
		for _, e := range m.ofKind(leaving, m.in[j]) {
			m.term(bigM-sign*float64(m.vehicles[m.arcs[e].vehicle].Tag), e)
		}
		m.atMost(bigM, m.name(label, j))
	}
	m.pairs(func(s, t int32, arcs []int32) {
		m.term(sign, tag[t])
		m.term(-sign, tag[s])
		m.terms(bigM, arcs)
		m.atMost(bigM, m.name(label, s, t))
	})
}
