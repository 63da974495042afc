// Package highstest lets a package's tests call HiGHS, in their own process or
// in a worker's child.
package highstest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// Main is the body of a TestMain. It finds HiGHS by $LABROUTE_HIGHS_PATH, else
// on the system, else in bin/highs at the repository's root, and exports that
// variable. If the library needs its private loader, the test binary replaces
// itself with a copy started through it, with the same flags. Main then runs
// the tests and exits. Without HiGHS it fails.
func Main(m *testing.M) {
	if err := prepare(); err != nil {
		const advice = "these tests need HiGHS; run deployments/get-highs.sh bin/highs at the repository's root:"
		fmt.Fprintln(os.Stderr, advice, err)
		os.Exit(1)
	}
	os.Exit(m.Run())
}

// Library returns the loaded library. The package's TestMain must call Main.
func Library(t testing.TB) *highs.Library {
	t.Helper()
	lib, err := load()
	if err != nil {
		t.Fatalf("%v (does TestMain call highstest.Main?)", err)
	}
	return lib
}

var load = sync.OnceValues(func() (*highs.Library, error) {
	if located.Library == "" {
		return nil, errors.New("HiGHS was not located")
	}
	return highs.Load(located)
})

// located is fixed before any test can change the environment.
var located highs.Location

func prepare() error {
	at, err := highs.Locate("")
	if _, missing := errors.AsType[*highs.NotFoundError](err); missing {
		if root, ok := repositoryRoot(); ok {
			at, err = highs.Locate(filepath.Join(root, "bin", "highs"))
		}
	}
	if err != nil {
		return err
	}
	located = at
	if err := os.Setenv(highs.PathVariable, at.Library); err != nil {
		return err
	}
	if !at.NeedsLoader() {
		return nil
	}
	return restartThroughLoader(at)
}

// restartThroughLoader replaces this process with the same test binary, started
// through the library's private loader. It returns only if that fails.
func restartThroughLoader(at highs.Location) error {
	// The process keeps its id, so this mark stops it from restarting for ever.
	const restarted = "LABROUTE_TEST_LOADER"
	mark := at.Loader + fmt.Sprint(os.Getpid())
	if os.Getenv(restarted) == mark {
		return fmt.Errorf("starting through %s had no effect", at.Loader)
	}
	if err := os.Setenv(restarted, mark); err != nil {
		return err
	}
	program, err := highs.Executable()
	if err != nil {
		return err
	}
	command := at.Command(program, os.Args[1:]...)
	return syscall.Exec(command[0], command, os.Environ()) //nolint:gosec // the test binary itself
}

// repositoryRoot finds the folder above the working one that has the script
// which fetches HiGHS.
func repositoryRoot() (string, bool) {
	dir, err := os.Getwd()
	for err == nil {
		if _, err := os.Stat(filepath.Join(dir, "deployments", "get-highs.sh")); err == nil {
			return dir, true
		}
		if dir == filepath.Dir(dir) {
			break
		}
		dir = filepath.Dir(dir)
	}
	return "", false
}
