package solver

import (
	"cmp"
	"runtime"
)

// cores is read before a process can raise GOMAXPROCS to [Procs].
var cores = runtime.GOMAXPROCS(0)

// threadsFor returns how many threads a solve takes when this many solves share the
// cores, unless a number is configured. Each further thread adds less to a solve, so
// solves that share the cores take fewer.
func threadsFor(configured, solves int) int {
	return cmp.Or(configured, max(1, cores/solves))
}

// Procs returns a GOMAXPROCS at which the searches of a solver with these options leave
// threads free. When all threads are busy, Go runs a goroutine that wakes only after each
// busy one has had its 10 ms. A re-plan would pay that delay at every message. The
// operating system, by contrast, runs a thread that wakes at once.
func Procs(o Options) int {
	procs := cores
	for running := 1; running <= o.Concurrency+o.immediateRefinements(); running++ {
		procs += threadsFor(o.Solve.Threads, running)
	}
	return procs
}
