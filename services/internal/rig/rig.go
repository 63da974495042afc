// Package rig gives tests real servers and small inputs. Everything that it
// starts is on loopback or in process, and is stopped when the test ends.
package rig

import (
	"context"
	"log/slog"
	"net"
	"os"
	"strconv"
	"sync"
	"testing"
	"time"
)

// Patience is how long a test waits for something that must happen. It is far
// beyond need, so that a busy machine fails nothing.
const Patience = 60 * time.Second

// Must fails the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// SkipIfShort keeps a test that takes seconds out of "make test-short".
func SkipIfShort(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
}

// Eventually polls until holds reports true.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	giveUp := time.Now().Add(Patience)
	for !holds() {
		if time.Now().After(giveUp) {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// Receive takes the next value from c.
func Receive[T any](t testing.TB, what string, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(Patience):
		t.Fatalf("gave up waiting for %s", what)
	}
	return value
}

// FreePort returns a loopback port that was free a moment ago, for a server
// that cannot pick its own.
func FreePort(t testing.TB) int {
	t.Helper()
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	address, _ := probe.Addr().(*net.TCPAddr)
	Must(t, probe.Close())
	return address.Port
}

// Logger writes to the test's output.
func Logger(t testing.TB) *slog.Logger { return slog.New(slog.NewTextHandler(t.Output(), nil)) }

// QuietLogger is [Logger] for warnings and errors alone.
func QuietLogger(t testing.TB) *slog.Logger {
	return slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
}

// Seeds is how many seeds a test tries: its usual number, times the variable
// LABROUTE_TEST_EFFORT.
func Seeds(usual int) uint64 {
	effort, _ := strconv.Atoi(os.Getenv("LABROUTE_TEST_EFFORT"))
	return uint64(usual * max(1, effort))
}

// Run runs work until stop is called or the test ends. Stop waits for it, and
// fails the test if it returned an error.
func Run(t testing.TB, work func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := Receive(t, "a service to stop", done); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

// Together runs a subtest for each case, all at once. It is for subtests that mostly
// wait, which the limit on parallel tests would only slow down.
func Together[T any](t *testing.T, cases map[string]T, run func(t *testing.T, name string, c T)) {
	var group sync.WaitGroup
	for name, c := range cases {
		group.Go(func() {
			t.Run(name, func(t *testing.T) { run(t, name, c) })
		})
	}
	group.Wait()
}
