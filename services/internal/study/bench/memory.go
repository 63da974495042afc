package bench

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// watchMemory samples /proc until the returned function is called. That gives
// the sum of the peak resident bytes of a process and of its children. The
// system's own accounting would miss a child that is killed and not waited for.
func watchMemory(pid int) (stop func() int64) {
	quit := make(chan struct{})
	total := make(chan int64)
	go func() {
		peaks := map[string]int64{}
		for {
			select {
			case <-time.After(50 * time.Millisecond):
				for _, id := range withChildren(pid) {
					peaks[id] = max(peaks[id], peakOf(id))
				}
			case <-quit:
				var sum int64
				for _, peak := range peaks {
					sum += peak
				}
				total <- sum
				return
			}
		}
	}()
	return func() int64 {
		close(quit)
		return <-total
	}
}

// withChildren lists a process and its children. Any of them may end meanwhile, so
// what cannot be read is passed over.
func withChildren(pid int) []string {
	ids := []string{strconv.Itoa(pid)}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		ids = append(ids, strings.Fields(string(children))...)
	}
	return ids
}

// withinMemory reports whether a figure in MB meets a limit. A figure of 0 means that
// the system did not tell, which meets no limit.
func withinMemory(megabytes, limit float64) bool { return megabytes > 0 && megabytes <= limit }

// peakOf returns the most bytes that a process has had resident.
func peakOf(pid string) int64 { return statusBytes(pid, "VmHWM:") }

// statusBytes reads a size from a process's status in /proc, or returns 0.
func statusBytes(pid, field string) int64 {
	status, _ := os.ReadFile("/proc/" + pid + "/status")
	_, rest, _ := bytes.Cut(status, []byte(field))
	var kilobytes int64
	_, _ = fmt.Sscan(string(rest), &kilobytes)
	return kilobytes << 10
}
