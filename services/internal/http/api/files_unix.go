//go:build unix

package api

import (
	"math"
	"syscall"
)

// MostConnections is how many streams leave a tenth of this process's open
// files for its store and its other calls.
func MostConnections() int {
	var files syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files) != nil {
		return math.MaxInt32
	}
	return int(min(files.Cur, math.MaxInt32) / 10 * 9)
}
