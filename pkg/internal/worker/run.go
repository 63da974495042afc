package worker

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// deadlineGrace is how long a child may outlast its job's deadline.
	deadlineGrace = 250 * time.Millisecond
	// drainTimeout is how long to wait for a killed child's next report. Its pipe
	// does not end until the kernel has freed the child's memory, which can take far longer.
	drainTimeout = 10 * time.Millisecond
)

// Run has the child run the job, and relays what it finds and proves to x, from
// the calling goroutine. Each solution is scored again here.
//
// It returns nil when the engine ends well, and ctx's error soon after ctx
// ends. Other errors are the engine's own, as text, or match ErrCrashed,
// ErrHung, ErrMemory or ErrClosed. Whatever the outcome, what reached x stands,
// and the child is closed.
func (c *Child) Run(ctx context.Context, job Job, x model.Exchange) error {
	if c.used.Swap(true) {
		return ErrClosed
	}
	defer c.Close()
	job, err := completeJob(ctx, job, x)
	if err != nil {
		return err
	}
	var overdue <-chan time.Time
	if !job.Deadline.IsZero() {
		overdue = time.After(time.Until(job.Deadline) + deadlineGrace)
	}
	reports := make(chan report, 64)
	go c.sendJobAndOffers(job)
	go c.receiveReports(reports)

	for {
		select {
		case r, open := <-reports:
			if !open {
				return c.explainExit(ctx)
			}
			if r.Kind == returned {
				return c.engineError(r)
			}
			if err := relay(r, job.Problem, x); err != nil {
				return err
			}
		case <-ctx.Done():
			c.drain(reports, job.Problem, x)
			return ctx.Err()
		case <-overdue:
			c.drain(reports, job.Problem, x)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			return ErrHung
		}
	}
}

// completeJob checks a job and fills in its defaults.
func completeJob(ctx context.Context, job Job, x model.Exchange) (Job, error) {
	p := job.Problem
	if p == nil || !hasSquareMatrices(p) {
		return job, errors.New("the job has no well-formed problem")
	}
	if len(job.Start.Tours) == 0 {
		job.Start = x.Best()
	}
	start, valid := p.Score(job.Start.Clone().Tours)
	if !valid {
		return job, errors.New("the job's start is not a valid solution")
	}
	job.Start = start
	if deadline, ok := ctx.Deadline(); ok && (job.Deadline.IsZero() || deadline.Before(job.Deadline)) {
		job.Deadline = deadline
	}
	return job, ctx.Err()
}

// hasSquareMatrices reports whether p's matrices have the size that readJob
// expects.
func hasSquareMatrices(p *model.Problem) bool {
	places := len(p.Places)
	return p.Travel.Places == places && len(p.Travel.Minutes) == places*places && len(p.Billed) == places*places
}

// receiveReports passes on the child's reports, and closes the channel after the last.
func (c *Child) receiveReports(reports chan<- report) {
	defer close(reports)
	decoder := gob.NewDecoder(c.fromChild)
	for {
		var r report
		if decoder.Decode(&r) != nil {
			return
		}
		select {
		case reports <- r:
		case <-c.closed:
			return
		}
	}
}

// relay passes a solution or a proof on to x. It scores a solution again first.
func relay(r report, p *model.Problem, x model.Exchange) error {
	switch r.Kind {
	case found:
		s, valid := p.Score(r.Tours)
		if !valid {
			// The child now takes this for its best, so its proofs are void.
			return fmt.Errorf("the %s engine sent a solution that breaks a rule", r.Engine)
		}
		x.Found(r.Engine, s)
	case proved:
		x.Proved(r.Engine, r.Proof)
	case returned:
	}
	return nil
}

// drain kills the child and relays what it had already sent.
func (c *Child) drain(reports <-chan report, p *model.Problem, x model.Exchange) {
	c.kill()
	for {
		var r report
		var open bool
		select {
		case r, open = <-reports:
		case <-time.After(drainTimeout):
		}
		if !open || r.Kind == returned || relay(r, p, x) != nil {
			return
		}
	}
}

// engineError returns the error that the engine returned.
func (c *Child) engineError(r report) error {
	switch {
	case r.Error == "":
		return nil
	case r.OutOfMemory:
		return fmt.Errorf("%w: %s", ErrMemory, r.Error)
	}
	return errors.New(r.Error)
}

// explainExit explains why the reports ended before the engine returned.
func (c *Child) explainExit(ctx context.Context) error {
	select {
	case <-c.closed:
		return ErrClosed
	default:
	}
	select {
	case <-c.reaped:
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(2 * time.Second):
		return fmt.Errorf("%w: it sent an unreadable report", ErrCrashed)
	}
	state := c.cmd.ProcessState
	if state.ExitCode() == exitMemory || c.output.outOfMemory() {
		return fmt.Errorf("%w: its limit is %d MiB", ErrMemory, c.memoryLimit>>20)
	}
	if cause := c.output.cause(); cause != "" {
		return fmt.Errorf("%w (%v): %s", ErrCrashed, state, cause)
	}
	return fmt.Errorf("%w (%v)", ErrCrashed, state)
}
