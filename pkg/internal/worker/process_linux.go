package worker

import (
	"fmt"
	"math"
	"os"
	"syscall"

	"github.com/labroute/labroute/pkg/internal/highs"
)

func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// program returns a path by which a child can run this very program, even if an
// upgrade has since replaced or removed its file.
func program() (string, error) {
	path, err := highs.Executable()
	if err != nil {
		return "", err
	}
	if link, err := os.Readlink("/proc/self/exe"); err == nil && link == path+" (deleted)" {
		return fmt.Sprintf("/proc/%d/exe", os.Getpid()), nil
	}
	return path, nil
}

// setKernelLimits has the kernel refuse writable memory far beyond limit, write no
// core file, and kill this process first if the machine runs short. The watcher
// still works where any of these is not allowed.
func setKernelLimits(limit int64) {
	const threadStacks = 1 << 30
	if _, data := memoryUse(); data > 0 && limit < math.MaxInt64/4 {
		most := uint64(data + 2*limit + threadStacks)
		_ = syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: most, Max: most})
	}
	_ = syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{})
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0o600)
}

func resident() int64 {
	bytes, _ := memoryUse()
	return bytes
}

// memoryUse returns the bytes that are resident and that are mapped writable,
// or zeros if they are unknown.
func memoryUse() (resident, data int64) {
	text, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, 0
	}
	var skip int64
	if _, err := fmt.Sscan(string(text), &skip, &resident, &skip, &skip, &skip, &data); err != nil {
		return 0, 0
	}
	page := int64(os.Getpagesize())
	return resident * page, data * page
}
