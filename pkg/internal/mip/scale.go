package mip

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// largestScaledCost is the most that scaling makes of a coefficient.
const largestScaledCost = 1e9

// costScale returns the factor that multiplies the cost for HiGHS. Its tolerances are
// absolute, so it would take a very small price for none, and prove a false bound.
// The factor raises the smallest price to 1, if the largest coefficient allows.
func (f *formulation) costScale() float64 {
	prices := []float64{1, f.problem.DrivingPrice, f.problem.MovePrice}
	for j := range f.nodes {
		prices = append(prices, f.nodes[j].Rate)
	}
	for k := range f.vehicles {
		prices = append(prices, f.vehicles[k].Fixed)
	}
	smallest := slices.Min(slices.DeleteFunc(prices, func(price float64) bool { return price <= 0 }))
	largest := smallest
	for _, cost := range f.Cost {
		largest = max(largest, math.Abs(cost))
	}
	return max(1, min(1/smallest, largestScaledCost/largest, math.MaxFloat32))
}

// scaled returns the model with its objective multiplied by a factor.
func (f *formulation) scaled(factor float64) *highs.Model {
	m := *f.Model
	m.Offset *= factor
	m.Cost = slices.Clone(m.Cost)
	for column := range m.Cost {
		m.Cost[column] *= factor
	}
	return &m
}
