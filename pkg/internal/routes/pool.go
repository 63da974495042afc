package routes

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// spansInPool caps the spans into which the smoothed master divides a kind.
const spansInPool = 24

// align gives each of the pricer's jobs a network, with the trips of the one
// whose span it was part of.
func (m *smoothed) align() {
	old := m.networks
	m.networks = nil
	for _, j := range m.jobs() {
		var parent *network
		for _, w := range old {
			if w.kind == j.kind && w.start <= j.start {
				parent = w
			}
		}
		if parent != nil && parent.span == j.span {
			m.networks = append(m.networks, parent)
			continue
		}
		w := &network{kind: j.kind, span: j.span, known: map[uint64]bool{}}
		if m.networks = append(m.networks, w); parent != nil {
			for _, t := range parent.trips {
				w.add(m.pricer, t.visits, model.Later(t.leave, w.start))
			}
		}
	}
}

// include adds a valid tour's trips to the network of its span.
func (m *smoothed) include(kind int, tour model.Tour) {
	timing, _ := m.Time(m.kinds[kind].Driver, tour)
	for _, w := range slices.Backward(m.networks) {
		if w.kind == kind && w.start <= timing.Start {
			w.addTour(m.pricer, tour, timing.Start)
			return
		}
	}
}

// drivers is how many drivers a network has, by the last evaluation.
func (m *smoothed) drivers(w *network) float64 {
	return float64(len(m.kinds[w.kind].drivers)) * math.Exp(w.total-m.totals[w.kind])
}

// refine halves the busy spans whose tours are often longer than a shift.
func (m *smoothed) refine(rng *rand.Rand) {
	for _, w := range m.networks {
		k := &m.kinds[w.kind]
		width := w.end - w.start - k.MaxShift
		if width < 1 || len(k.starts) >= spansInPool || m.drivers(w) < 0.05*float64(len(k.drivers)) {
			continue
		}
		for range 3 {
			tour := w.sample(rng)
			flattered, _ := m.Drive(w.start, tour)
			if timing, ok := m.Time(k.Driver, tour); len(tour) > 0 && (!ok || m.scale*(timing.Cost-flattered.Cost) > m.temperature) {
				k.divide(w.start + width/2)
				break
			}
		}
	}
	m.align()
}

// draw returns about count columns, in proportion to the last evaluation.
func (m *smoothed) draw(rng *rand.Rand, count int) []*column {
	var columns []*column
	for _, w := range m.networks {
		for range int(m.drivers(w)/float64(len(m.Drivers))*float64(count) + rng.Float64()) {
			tour := w.sample(rng)
			if !m.memory.allows(tour) {
				tour = withoutRepeats(tour)
			}
			if c := m.column(w.kind, tour); c != nil {
				columns = append(columns, c)
			}
		}
	}
	return columns
}
