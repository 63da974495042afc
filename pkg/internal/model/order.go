package model

// Later is max without its care for NaN, which is costly in an inner loop.
func Later(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// Sooner is min in the same way.
func Sooner(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}
