package timing

// Closed lists the times at which a pickup is not possible, in order of their
// starts. They may overlap, and their ends may be infinite. A pickup may fall on
// either end of one.
type Closed [][2]float64

// Open returns the first moment from t on at which a pickup is possible, or
// +Inf. A door counts as open for tolerance minutes after it has closed.
func (c Closed) Open(t, tolerance float64) float64 {
	for _, closed := range c {
		if t > closed[0]+tolerance && t < closed[1] {
			t = closed[1]
		}
	}
	return t
}
