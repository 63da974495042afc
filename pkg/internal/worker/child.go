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
	down, up    *os.File
	output      output
	outbox      outbox
	used        atomic.Bool

	closing sync.Once
	closed  chan struct{}
	reaped  chan struct{} // closed once cmd.ProcessState and output are final
}

// inherited lists all that a child gets of the environment, which holds secrets.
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
		_, _ = c.down.Close(), c.up.Close() // either may be nil, which is harmless
		return nil, fmt.Errorf("start the HiGHS process: %w", err)
	}
	return c, nil
}

func (c *Child) start(at highs.Location) error {
	self, err := program()
	if err != nil {
		return err
	}
	text, err := json.Marshal(settings{Library: at.Library, Loader: at.Loader, MemoryLimit: c.memoryLimit})
	if err != nil {
		return err
	}
	var theirDown, theirUp *os.File
	defer func() { _, _ = theirDown.Close(), theirUp.Close() }()
	if theirDown, c.down, err = os.Pipe(); err != nil {
		return err
	}
	if c.up, theirUp, err = os.Pipe(); err != nil {
		return err
	}

	// The flag names the process in a listing, and stops a program that does
	// not call Serve from doing its usual work.
	command := at.Command(self, "--highs-worker")
	c.cmd = &exec.Cmd{
		Path: command[0], Args: command,
		Env:    []string{settingsVariable + "=" + string(text)},
		Stdout: &c.output, Stderr: &c.output,
		ExtraFiles:  []*os.File{theirDown, theirUp},
		SysProcAttr: attributes(),
		WaitDelay:   time.Second,
	}
	for _, name := range inherited {
		if value, ok := os.LookupEnv(name); ok {
			c.cmd.Env = append(c.cmd.Env, name+"="+value)
		}
	}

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

// Close kills the child, and does not wait for it to be reaped. A Run in
// progress returns ErrClosed. Close may be called more than once.
func (c *Child) Close() {
	c.closing.Do(func() {
		close(c.closed)
		c.kill()
		_, _ = c.down.Close(), c.up.Close()
	})
}

func (c *Child) kill() { _ = c.cmd.Process.Kill() } // it may have ended already
