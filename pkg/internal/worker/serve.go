package worker

import (
	"bufio"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// Serve returns at once, unless this process is a child that Start made. Then
// it runs one job and exits.
//
// It may be called from an init function. The engines then run before the
// packages that import the caller are initialised, and must not need them.
func Serve(engines map[string]Engine) {
	text := os.Getenv(settingsVariable)
	if text == "" {
		return
	}
	var s settings
	if err := json.Unmarshal([]byte(text), &s); err != nil || s.MemoryLimit <= 0 {
		fmt.Fprintf(os.Stderr, "%s is for labroute's own use: unset it\n", settingsVariable)
		os.Exit(2)
	}
	syscall.CloseOnExec(fromParentFD)
	syscall.CloseOnExec(toParentFD)
	capMemory(s.MemoryLimit)

	x := &exchange{toParent: gob.NewEncoder(os.NewFile(toParentFD, "to parent"))}
	last := report{Kind: returned}
	if err := serve(s, engines, x); err != nil {
		var memory interface{ OutOfMemory() bool }
		last.Error = err.Error()
		last.OutOfMemory = errors.As(err, &memory) && memory.OutOfMemory()
	}
	x.send(last)
	os.Exit(0)
}

func serve(s settings, engines map[string]Engine, x *exchange) error {
	lib, err := highs.Load(highs.Location{Library: s.Library, Loader: s.Loader})
	if err != nil {
		return err
	}
	fromParent := bufio.NewReaderSize(os.NewFile(fromParentFD, "from parent"), 64<<10)
	decoder := gob.NewDecoder(fromParent)
	job, err := readJob(fromParent, decoder)
	if errors.Is(err, io.EOF) {
		return nil // the parent had no job after all
	}
	if err != nil {
		return fmt.Errorf("read the job: %w", err)
	}
	engine, ok := engines[job.Engine]
	if !ok {
		return fmt.Errorf("there is no engine %q", job.Engine)
	}
	x.best = job.Start
	go func() {
		x.receive(decoder)
		os.Exit(1) // the pipe ends only when the parent is gone or done with us
	}()

	ctx := context.Background()
	if !job.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, job.Deadline)
		defer cancel()
	}
	if err := engine(ctx, lib, job, x); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}
