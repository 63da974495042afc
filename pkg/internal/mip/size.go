package mip

import (
	"fmt"
	"math"
	"runtime/debug"
)

// bytesPerEntry is a little under the memory that HiGHS needs, for each entry of
// the matrix, to get as far as a bound.
const bytesPerEntry = 700

// TooLargeError reports a model that was not built, because solving it would
// take more memory than the process may use: its Go memory limit, which a
// worker sets from its cap, or else 4 GiB.
type TooLargeError struct {
	Form     Form
	Requests int
	// Limit is in bytes.
	Limit int64
}

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("the %s form of the MIP for %d requests would need more than %d MiB",
		e.Form, e.Requests, e.Limit>>20)
}

// OutOfMemory makes the error match worker.ErrMemory in the parent process.
func (*TooLargeError) OutOfMemory() bool { return true }

// memoryLimit returns the Go memory limit of the process, or 4 GiB if it has none.
func memoryLimit() int64 {
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		return limit
	}
	return 4 << 30
}

// fits reports whether a matrix of so many entries can be solved within limit
// bytes, and indexed by HiGHS.
func fits(entries float64, limit int64) bool {
	return entries*bytesPerEntry <= float64(limit) && entries < math.MaxInt32/2
}

// memoryRefusedError reports that HiGHS was refused memory while it ran.
type memoryRefusedError struct{}

func (memoryRefusedError) Error() string     { return "HiGHS was refused memory" }
func (memoryRefusedError) OutOfMemory() bool { return true }
