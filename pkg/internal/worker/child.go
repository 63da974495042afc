package worker

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// DefaultMemoryLimit is the cap on a child when Config sets none.
const DefaultMemoryLimit = 4 << 30

// Config sets up a child. The zero value is the default for each field.
type Config struct {
	// HiGHSPath is as for highs.Locate.
	HiGHSPath string
	// MemoryLimit caps the child's resident memory, in bytes.
	MemoryLimit int64
}

// Child is the parent's end of a child process, good for one Run. Its methods
// are safe for concurrent use.
type Child struct {
	cmd         *exec.Cmd
	memoryLimit int64
	// toChild and fromChild are the parent's ends of the two pipes.
	toChild, fromChild *os.File
	output             output
	outbox             outbox
	used               atomic.Bool

	closing sync.Once
	closed  chan struct{}
	reaped  chan struct{} // closed once cmd.ProcessState and output are final
}

// inherited lists the only environment variables that a child gets. Others may
// hold secrets.
var inherited = []string{
	"LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "TMPDIR",
	"GOMAXPROCS", "GOGC", "GODEBUG", "GOTRACEBACK", "GORACE", "GOCOVERDIR",
}

// Start starts a child, and returns while it is still loading HiGHS. If there
// is no HiGHS, the error is a *highs.NotFoundError. The caller must Close the
// child; it also dies with this process, however that ends.
func Start(config Config) (*Child, error) {
	if os.Getenv(settingsVariable) != "" {
		return nil, errors.New("start the HiGHS process: this is one already, and it has not called worker.Serve")
	}
	at, err := highs.Locate(config.HiGHSPath)
	if err != nil {
		return nil, err
	}
	c := &Child{memoryLimit: config.MemoryLimit, closed: make(chan struct{}), reaped: make(chan struct{})}
	if c.memoryLimit <= 0 {
		c.memoryLimit = DefaultMemoryLimit
	}
	c.outbox.wake = make(chan struct{}, 1)
	if err := c.start(at); err != nil {
		closeFiles(c.toChild, c.fromChild)
		return nil, fmt.Errorf("start the HiGHS process: %w", err)
	}
	return c, nil
}

func (c *Child) start(at highs.Location) error {
	cmd, err := childCommand(at, c.memoryLimit)
	if err != nil {
		return err
	}
	childReads, toChild, err := os.Pipe()
	if err != nil {
		return err
	}
	defer closeFiles(childReads)
	c.toChild = toChild
	fromChild, childWrites, err := os.Pipe()
	if err != nil {
		return err
	}
	defer closeFiles(childWrites)
	c.fromChild = fromChild

	cmd.Stdout = &c.output
	cmd.Stderr = &c.output
	cmd.ExtraFiles = []*os.File{childReads, childWrites} // They become fromParentFD and toParentFD.
	c.cmd = cmd

	started := make(chan error)
	go func() {
		// Linux signals the child when the thread that made it ends, so that
		// thread is kept for as long as the child lives.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := c.cmd.Start()
		started <- err
		if err == nil {
			_ = c.cmd.Wait() // ProcessState tells how it ended
			close(c.reaped)
		}
	}()
	return <-started
}

// childCommand returns the command that runs this program again as a child.
func childCommand(at highs.Location, memoryLimit int64) (*exec.Cmd, error) {
	self, err := program()
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(settings{Library: at.Library, Loader: at.Loader, MemoryLimit: memoryLimit})
	if err != nil {
		return nil, err
	}
	environment := []string{settingsVariable + "=" + string(text)}
	for _, name := range inherited {
		if value, ok := os.LookupEnv(name); ok {
			environment = append(environment, name+"="+value)
		}
	}
	// The flag names the process in a listing, and stops a program that does
	// not call Serve from doing its usual work.
	command := at.Command(self, "--highs-worker")
	return &exec.Cmd{
		Path:        command[0],
		Args:        command,
		Env:         environment,
		SysProcAttr: attributes(),
		WaitDelay:   time.Second,
	}, nil
}

// closeFiles closes the ends of pipes. A nil file is harmless.
func closeFiles(files ...*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// Close kills the child, and does not wait for it to be reaped. A Run in
// progress returns ErrClosed. Close may be called more than once.
func (c *Child) Close() {
	c.closing.Do(func() {
		close(c.closed)
		c.kill()
		closeFiles(c.toChild, c.fromChild)
	})
}

func (c *Child) kill() { _ = c.cmd.Process.Kill() } // it may have ended already
