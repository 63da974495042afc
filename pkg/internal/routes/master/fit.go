package master

import (
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// point lists the smoothed master's unknowns: the gains, the price of unassigned
// weight, and then each graph's offsets.
func (m *Smoothed) point() []float64 {
	x := append(slices.Clone(m.gains), m.unassignedPrice)
	for _, g := range m.graphs {
		for _, span := range g.spans {
			x = append(x, span.Offset)
		}
	}
	return x
}

func (m *Smoothed) setPoint(x []float64) {
	x = x[copy(m.gains, x):]
	m.unassignedPrice = x[0]
	x = x[1:]
	for _, g := range m.graphs {
		for s := range g.spans {
			g.spans[s].Offset = x[s]
		}
		x = x[len(g.spans):]
	}
}

// evaluate returns the smoothed Lagrangian at a point, and writes its gradient.
func (m *Smoothed) evaluate(x, gradient []float64) (value float64) {
	clear(gradient)
	for row := range m.gains {
		value += x[row]
		gradient[row] = 1
	}
	first := len(m.gains) + 1
	for _, g := range m.graphs {
		value += g.forwardBackward(x, x[first:], m.Temperature)
		g.addGradient(gradient, gradient[first:])
		first += len(g.spans)
	}
	// A cut's slack is a column that costs nothing.
	for row := len(m.Requests); row < len(m.gains); row++ {
		soft, slack := softPlus(x[row] / m.Temperature)
		value -= m.Temperature * soft
		gradient[row] -= slack
	}
	return value + m.evaluateUnassigned(x, gradient)
}

// addGradient adds what the flows of the last pass do to the gradient.
func (g *tripGraph) addGradient(byRow, bySpan []float64) {
	for at := range g.legs {
		l := &g.legs[at]
		flow := l.flow()
		if flow == 0 {
			continue
		}
		switch l.kind {
		case startLeg:
			bySpan[l.index] += flow
		case exitLeg:
			bySpan[l.index] -= flow
		case tripLeg:
			for _, row := range g.trips[l.index].rows {
				byRow[row] -= flow
			}
		}
	}
}

// evaluateUnassigned is the part of evaluate for the requests that may go unassigned.
func (m *Smoothed) evaluateUnassigned(x, gradient []float64) (value float64) {
	if m.Limit.Unassigned == 0 {
		return 0
	}
	at := len(m.gains)
	price := max(0, x[at])
	weight := 0.0
	for j := range m.Requests {
		if m.Upper[j] == 0 {
			continue
		}
		r := &m.Requests[j]
		soft, share := softPlus((x[j] - (m.Goal.price(Unassigned)+price)*r.Weight) / m.Temperature)
		value -= m.Temperature * soft
		gradient[j] -= share
		weight += share * r.Weight
	}
	if m.Goal == Unassigned {
		return value
	}
	if x[at] < 0 { // a penalty leads back up to 0
		gradient[at] = m.Limit.Unassigned
		return value + x[at]*m.Limit.Unassigned
	}
	gradient[at] = weight - m.Limit.Unassigned
	return value - price*m.Limit.Unassigned
}

// proximalRadius is how far a dual moves in one fit, in temperatures, for each unit by
// which its row stays unmet.
const proximalRadius = 200

// Fit moves to better duals by L-BFGS, and returns their value. A pull back toward
// the old ones keeps them from running off where the graphs lack trips.
func (m *Smoothed) Fit(evaluations int) (value float64) {
	m.link()
	origin := m.point()
	x := make([]float64, len(origin))
	gradient := make([]float64, len(origin))

	// The unknown is the move from the origin, in units of the temperature.
	var last []float64
	var loss float64
	visit := func(move []float64) {
		if slices.Equal(move, last) {
			return
		}
		last = append(last[:0], move...)
		for at := range x {
			x[at] = origin[at] + m.Temperature*move[at]
		}
		value = m.evaluate(x, gradient)
		loss = -value / m.Temperature
		for at := range x {
			loss += move[at] * move[at] / (2 * proximalRadius)
			gradient[at] = move[at]/proximalRadius - gradient[at]
		}
	}
	problem := optimize.Problem{
		Func: func(move []float64) float64 {
			visit(move)
			return loss
		},
		Grad: func(out, move []float64) {
			visit(move)
			copy(out, gradient)
		},
	}
	settings := &optimize.Settings{FuncEvaluations: evaluations, GradientThreshold: 1e-3}
	move := make([]float64, len(origin))
	// A failed line search still leaves the best point found, and any duals will do.
	result, _ := optimize.Minimize(problem, move, settings, &optimize.LBFGS{Linesearcher: &optimize.MoreThuente{}})
	if result != nil && result.F < inf {
		move = result.X
	}
	visit(move)
	m.setPoint(x)
	return value
}
