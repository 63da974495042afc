package worker

import (
	"os"
	"runtime/debug"
	"time"
)

// capMemory holds this process to limit bytes of resident memory.
//
// The kernel's limits count address space, of which Go and C both reserve far
// more than they touch. So a watcher enforces the cap, and a looser kernel
// limit catches what would outrun the watcher. Go's own soft limit makes the
// collector work before either strikes, and tells engines what they may use.
func capMemory(limit int64) {
	debug.SetMemoryLimit(limit - limit/8)
	restrain(limit)
	go func() {
		for range time.Tick(20 * time.Millisecond) {
			if resident() > limit {
				os.Exit(exitMemory)
			}
		}
	}()
}
