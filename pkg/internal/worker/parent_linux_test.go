package worker_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/worker"
)

// parentRole makes this binary a parent that is not a test, and so is not under
// the private loader. It prints the process id of its hanging child.
const parentRole = "LABROUTE_TEST_PARENT"

func init() {
	role := os.Getenv(parentRole)
	if role == "" {
		return
	}
	if role == "uninstalled" {
		_ = os.Remove(os.Args[0])
	}
	child, err := worker.Start(worker.Config{})
	if err == nil {
		x := &recorder{}
		x.onProved = func() { fmt.Println(x.pid) }
		err = child.Run(context.Background(), worker.Job{Engine: "hang", Problem: problem(2)}, x)
	}
	fmt.Println(err)
	os.Exit(1)
}

func TestChildDiesWithItsParent(t *testing.T) {
	self, err := highs.Executable()
	if err != nil {
		t.Fatal(err)
	}
	image, err := os.ReadFile(self)
	if err != nil {
		t.Fatal(err)
	}
	// An upgrade removes the file of a running server, which must still solve.
	for _, role := range []string{"installed", "uninstalled"} {
		t.Run(role, func(t *testing.T) {
			program := filepath.Join(t.TempDir(), "the parent")
			if err := os.WriteFile(program, image, 0o700); err != nil { //nolint:gosec // it has to run
				t.Fatal(err)
			}
			parent := exec.CommandContext(t.Context(), program)
			parent.Env = append(os.Environ(), parentRole+"="+role)
			out, err := parent.StdoutPipe()
			if err != nil {
				t.Fatal(err)
			}
			if err := parent.Start(); err != nil {
				t.Fatal(err)
			}
			var pid int
			if _, err := fmt.Fscan(out, &pid); err != nil || pid <= 1 {
				t.Fatalf("the parent started no child: %v", err)
			}
			// Stopped, the child can do nothing for itself.
			if err := syscall.Kill(pid, syscall.SIGSTOP); err != nil {
				t.Fatal(err)
			}
			_ = parent.Process.Kill()
			_ = parent.Wait()
			eventually(t, "the child is dead", func() bool {
				stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
				return err != nil || strings.Contains(string(stat), ") Z ")
			})
		})
	}
}
