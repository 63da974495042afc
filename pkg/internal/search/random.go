package search

import (
	"math"
	"math/bits"
)

// below returns a random number from 0 to n−1.
func (c *chain) below(n int) int {
	high, _ := bits.Mul64(c.rng.Uint64(), uint64(n))
	return int(high)
}

// unit returns a random number in [0, 1).
func (c *chain) unit() float64 { return float64(int64(c.rng.Uint64()>>11)) / (1 << 53) }

// chance reports true with the given probability.
func (c *chain) chance(probability float64) bool { return c.unit() < probability }

// coinFlip reports true half of the time.
func (c *chain) coinFlip() bool { return c.rng.Uint64()&1 == 0 }

// tolerance draws the rise in energy that annealing accepts at a temperature.
func (c *chain) tolerance(temperature float64) float64 {
	return temperature * exponentials[c.below(len(exponentials))]
}

// exponentials holds evenly spaced quantiles of the exponential distribution. A
// logarithm would cost a good part of a local move.
var exponentials = func() (quantiles [512]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()
