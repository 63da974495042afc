//go:build linux

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/vrpfile"
)

// With this variable set, the test binary is labroute.
const beMain = "LABROUTE_TEST_BE_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(beMain) != "" {
		main()
	}
	os.Exit(m.Run())
}

// hardDay is a Solomon file that no engine finishes with soon. Its plan is too
// large for a pipe's buffer.
func hardDay() string {
	var text strings.Builder
	text.WriteString("VEHICLE NUMBER 20\nCUST NO.\n0 50 50 0 0 2000 0\n")
	for i := 1; i <= 400; i++ {
		fmt.Fprintln(&text, i, i*37%101, i*61%103, 0, i*53%400, 1500, 0)
	}
	return text.String()
}

// endlessSolve returns a solve in a process group of its own, as a shell would run it.
func endlessSolve(t *testing.T, engine string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(
		t.Context(), os.Args[0], "solve", "-", "--time-limit=1h", "--threads=1", "--output=json",
		"--engine="+engine,
	)
	cmd.Env = append(os.Environ(), beMain+"=1", "TERM=xterm")
	cmd.Stdin = strings.NewReader(hardDay())
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return cmd
}

// must fails the test through a panic, for calls that only set it up.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func start(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
}

func signalGroup(t *testing.T, cmd *exec.Cmd, sig syscall.Signal) {
	t.Helper()
	if err := syscall.Kill(-cmd.Process.Pid, sig); err != nil {
		t.Fatal(err)
	}
}

// readUntil returns what r gives up to and including want.
func readUntil(t *testing.T, r *bufio.Reader, want string) string {
	t.Helper()
	var seen []byte
	for !bytes.HasSuffix(seen, []byte(want)) {
		b, err := r.ReadByte()
		if err != nil {
			t.Fatalf("no %q in %q: %v", want, seen, err)
		}
		seen = append(seen, b)
	}
	return string(seen)
}

func wantValidPlan(t *testing.T, cmd *exec.Cmd, stdout *bytes.Buffer) {
	t.Helper()
	if err := cmd.Wait(); err != nil {
		t.Fatal(err)
	}
	d := must(vrpfile.Read([]byte(hardDay()), vrpfile.Options{}))
	if violations := check.Plan(d, must(day.ParsePlan(stdout.Bytes()))); violations != nil {
		t.Error(violations)
	}
}

func TestASignalGivesTheBestPlanSoFar(t *testing.T) {
	for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		for _, engine := range []string{"search", "auto"} {
			t.Run(engine+" "+sig.String(), func(t *testing.T) {
				cmd := endlessSolve(t, engine)
				var stdout bytes.Buffer
				cmd.Stdout = &stdout
				stderr := bufio.NewReader(must(cmd.StderrPipe()))
				start(t, cmd)
				readUntil(t, stderr, "loads are ignored") // the day has been read
				signalGroup(t, cmd, sig)
				if said := readUntil(t, stderr, "the best plan so far"); strings.ContainsAny(said, "\r\x1b") {
					t.Errorf("progress was drawn on a pipe: %q", said)
				}
				wantValidPlan(t, cmd, &stdout)
			})
		}
	}
}

func TestASecondSignalQuits(t *testing.T) {
	cmd := endlessSolve(t, "search")
	cmd.Args = append(cmd.Args, "--max-shift=none")
	stdout := must(cmd.StdoutPipe()) // never read, so the plan cannot be printed
	must(unix.FcntlInt(stdout.(*os.File).Fd(), unix.F_SETPIPE_SZ, 4096))
	stderr := bufio.NewReader(must(cmd.StderrPipe()))
	start(t, cmd)
	readUntil(t, stderr, "loads are ignored")
	ended := make(chan error)
	go func() {
		_, _ = io.Copy(io.Discard, stderr)
		ended <- cmd.Wait()
	}()
	for {
		_ = cmd.Process.Signal(os.Interrupt) // it may just have ended
		select {
		case err := <-ended:
			if cmd.ProcessState.ExitCode() != 130 {
				t.Errorf("got %v, want exit status 130", err)
			}
			return
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func TestATerminalShowsProgressAndIsLeftClean(t *testing.T) {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("no pseudo-terminals here:", err)
	}
	if err := unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0); err != nil {
		t.Fatal(err)
	}
	name := fmt.Sprint("/dev/pts/", must(unix.IoctlGetUint32(int(screen.Fd()), unix.TIOCGPTN)))
	terminal := must(os.OpenFile(name, os.O_RDWR|syscall.O_NOCTTY, 0))
	defer func() { _ = screen.Close() }()

	cmd := endlessSolve(t, "search")
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	cmd.Stderr = terminal
	start(t, cmd)
	_ = terminal.Close() // so that reading ends if the process does
	shown := bufio.NewReader(screen)
	readUntil(t, shown, "of 1h0m0s | objective ")
	signalGroup(t, cmd, syscall.SIGINT)
	readUntil(t, shown, "\r\x1b[Klabroute: interrupted")
	wantValidPlan(t, cmd, &stdout)
}
