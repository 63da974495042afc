// Package round rounds minutes for output, so that they show no floating-point noise.
package round

import "math"

// Hundredths rounds to two decimal places.
func Hundredths(x float64) float64 { return math.Round(x*100) / 100 }

// TenThousandths rounds to four decimal places.
func TenThousandths(x float64) float64 { return math.Round(x*1e4) / 1e4 }
