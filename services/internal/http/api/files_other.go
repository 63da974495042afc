//go:build !unix

package api

import "math"

// MostConnections is not limited by open files on this system.
func MostConnections() int { return math.MaxInt32 }
