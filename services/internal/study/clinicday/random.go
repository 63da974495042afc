package clinicday

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mathext/prng"
)

// pythonRandom draws what Python's random.Random draws from the same seed. The clinic
// days of the benchmarks were first made in Python, and so stay the same days.
type pythonRandom struct{ source *prng.MT19937 }

func newPythonRandom(seed uint64) pythonRandom {
	keys := []uint32{uint32(seed)}
	if seed>>32 != 0 {
		keys = append(keys, uint32(seed>>32))
	}
	source := prng.NewMT19937()
	source.SeedFromKeys(keys)
	return pythonRandom{source}
}

// float returns a number from 0 up to 1.
func (r pythonRandom) float() float64 {
	high := uint64(r.source.Uint32() >> 5)
	low := uint64(r.source.Uint32() >> 6)
	return float64(high<<26|low) / (1 << 53)
}

// below returns a whole number from 0 up to n.
func (r pythonRandom) below(n int) int {
	spareBits := bits.LeadingZeros32(uint32(n))
	for {
		if drawn := int(r.source.Uint32() >> spareBits); drawn < n {
			return drawn
		}
	}
}

// sample draws n different places. It is Python's way for a sample that is a
// large part of the whole.
func (r pythonRandom) sample(places []Place, n int) (drawn []Place) {
	pool := slices.Clone(places)
	for range n {
		i := r.below(len(pool))
		drawn = append(drawn, pool[i])
		pool[i] = pool[len(pool)-1]
		pool = pool[:len(pool)-1]
	}
	return drawn
}

func round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(x*scale) / scale
}
