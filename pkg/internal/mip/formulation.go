package mip

import "github.com/labroute/labroute/pkg/internal/highs"

// formulation is a problem stated as a MIP, in either form. It translates
// between solutions and values of the columns.
type formulation struct {
	*highs.Model
	*graph
	*parameters
	// fill sets the columns other than arcs.
	fill func(values []float64, pickups []pickup)
}
