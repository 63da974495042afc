package e2e

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/labroute/labroute/services/internal/rig"
)

const (
	root = "../.."
	// sampleDay has short trips and no breaks, so that it is proven at once.
	sampleDay = root + "/services/e2e/testdata/short-trips.json"

	// prebuiltVariable names a labroute to test in place of one built for the run.
	prebuiltVariable = "LABROUTE_TEST_BINARY"
)

// binary is the path of labroute, built for this run.
var binary string

func TestMain(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	binary = os.Getenv(prebuiltVariable)
	if binary != "" {
		m.Run()
		return nil
	}
	folder, err := os.MkdirTemp("", "labroute-e2e")
	if err != nil {
		return err
	}
	binary = filepath.Join(folder, "labroute")
	if err := build(binary); err != nil {
		return err
	}
	m.Run()
	return os.RemoveAll(folder)
}

func build(program string, flags ...string) error {
	args := slices.Concat([]string{"build", "-o", program}, flags, []string{"./services/labroute"})
	cmd := exec.Command("go", args...)
	cmd.Dir = root
	cmd.Env = append(os.Environ(), "GOWORK=off", "CGO_ENABLED=0")
	cmd.Stderr = os.Stderr
	return cmd.Run()
}

// output collects what a process writes.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

// ownEnvironment is the test's, with none of labroute's settings but the path of HiGHS.
func ownEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(pair string) bool {
		return strings.HasPrefix(pair, "LABROUTE_") && !strings.HasPrefix(pair, "LABROUTE_HIGHS_PATH=")
	})
}

// launch starts a program with these settings. It is stopped when the test ends.
func launch(t *testing.T, settings []string, program string, args ...string) *process {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	p := &process{t: t, cmd: exec.CommandContext(ctx, program, args...), exited: make(chan struct{})}
	p.cmd.Env = slices.Concat(
		ownEnvironment(),
		[]string{"LABROUTE_SOLVER_TIME_LIMIT=500ms", "LABROUTE_SOLVER_THREADS=1"},
		settings,
	)
	p.cmd.Stdout = &p.stdout
	p.cmd.Stderr = &p.stderr
	p.cmd.Cancel = func() error { return p.cmd.Process.Signal(syscall.SIGTERM) }
	p.cmd.WaitDelay = rig.Patience
	rig.Must(t, p.cmd.Start())
	go func() {
		defer close(p.exited)
		_ = p.cmd.Wait() // the exit code is read from ProcessState
	}()
	t.Cleanup(func() {
		stop()
		<-p.exited
		if t.Failed() {
			t.Logf("%s wrote:\n%.3000s\n%s", args, p.stdout.String(), p.stderr.String())
		}
	})
	return p
}

// await returns the first group of a pattern, once standard output matches it.
func (p *process) await(pattern string) string {
	p.t.Helper()
	var match []string
	rig.Eventually(p.t, pattern, func() bool {
		exited := false
		select {
		case <-p.exited:
			exited = true
		default:
		}
		match = regexp.MustCompile(pattern).FindStringSubmatch(p.stdout.String())
		if match == nil && exited {
			p.t.Fatalf("it exited without writing %s", pattern)
		}
		return match != nil
	})
	return match[len(match)-1]
}

// killed is the exit code that Go gives for a process that a signal ended.
const killed = -1

// exits waits for the process to end with this code, having written each text.
func (p *process) exits(code int, texts ...string) *process {
	p.t.Helper()
	rig.Receive(p.t, "the process to exit", p.exited)
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("%s: exit code %d, want %d", p.cmd.Args[1:], got, code)
	}
	for _, text := range texts {
		if !strings.Contains(p.stdout.String()+p.stderr.String(), text) {
			p.t.Fatalf("%s did not write %q", p.cmd.Args[1:], text)
		}
	}
	return p
}

func (p *process) signal(s syscall.Signal) *process {
	p.t.Helper()
	rig.Must(p.t, p.cmd.Process.Signal(s))
	return p
}

// service is a running "labroute serve".
type service struct {
	*process
	url string
}

// serve listens on a free port unless the settings name one.
func serve(t *testing.T, settings []string, args ...string) service {
	t.Helper()
	settings = append([]string{"LABROUTE_LISTEN=127.0.0.1:0"}, settings...)
	p := launch(t, settings, binary, append([]string{"serve"}, args...)...)
	return service{p, p.await(`Listening on (\S+)\n`)}
}

func (s service) as(token string) rig.Caller { return rig.Caller{T: s.t, URL: s.url, Token: token} }
