//go:build unix && !linux

package worker

import (
	"runtime"
	"syscall"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// attributes asks for no signal on the parent's death, since only Linux has
// one. The child sees its pipe end instead.
func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func program() (string, error) { return highs.Executable() }

// setKernelLimits only turns off core files: here the watcher alone caps memory.
func setKernelLimits(int64) { _ = syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{}) }

// resident returns the most bytes that have been resident.
func resident() int64 {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	if runtime.GOOS == "darwin" {
		return int64(usage.Maxrss)
	}
	return int64(usage.Maxrss) << 10
}
