package worker

import (
	"os"
	"runtime/debug"
	"time"
)

// capMemory holds this process to limit bytes of resident memory.
//
// The kernel's limits count address space, and Go and C both reserve far more of that
// than they use. So a goroutine watches resident memory and enforces the cap. A looser
// kernel limit stops an allocation that is too fast for that watcher. Go's own soft
// limit makes the collector work before either is reached, and tells the engines how
// much they may use.
func capMemory(limit int64) {
	debug.SetMemoryLimit(limit - limit/8)
	setKernelLimits(limit)
	go func() {
		for range time.Tick(20 * time.Millisecond) {
			if resident() > limit {
				os.Exit(exitMemory)
			}
		}
	}()
}
