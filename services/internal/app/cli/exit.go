package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

const (
	exitOK       = 0
	exitFailure  = 1
	exitBadInput = 2
	// exitInterrupted is the shell's code for an end by Ctrl-C.
	exitInterrupted = 130
)

// errReported ends a command with exit code 1 when it has already said why.
var errReported = errors.New("already reported")

// badInput marks err as the user's to fix, for exit code 2. An error that wraps
// a [day.Faults] needs no mark.
func badInput(err error) error { return usageError{error: err} }

// badInputf is badInput with a message, which is formatted as by [fmt.Errorf].
func badInputf(format string, args ...any) error { return badInput(fmt.Errorf(format, args...)) }

// usageError is a fault in the input. If it is in the command line itself,
// command names the command whose help explains it.
type usageError struct {
	error
	command string
}

func (e usageError) Unwrap() error { return e.error }

// reportError prints err, if there is one, and returns the exit code.
func reportError(stderr io.Writer, err error) int {
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, errReported):
		return exitFailure
	}
	lines := strings.Split(strings.TrimSpace(err.Error()), "\n")
	for i, line := range lines {
		lines[i] = timetable.Escape(strings.ReplaceAll(line, "\t", "  "))
	}
	fmt.Fprintln(stderr, "labroute:", strings.Join(lines, "\n"))

	usage, misused := errors.AsType[usageError](err)
	if usage.command != "" {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", usage.command)
	}
	if _, faulty := errors.AsType[day.Faults](err); misused || faulty {
		return exitBadInput
	}
	return exitFailure
}
