// Package worker runs an exact engine in a child process, which can be killed
// on time, has its memory capped, and may crash without harm to its parent.
//
// The child is the running program, started again. The program must call Serve
// before it does anything else.
package worker

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// Job is one run of an engine.
type Job struct {
	// Engine is a key of the map that the program gave to Serve.
	Engine  string
	Problem *model.Problem
	// Start is the child's first best solution. If it has no tours, the best
	// of the exchange given to Run is sent.
	Start model.Solution
	// Form and Threads are for the engine to read.
	Form    string
	Threads int
	// Deadline ends the engine's context. If it is zero or later than that of
	// the context given to Run, that one is used.
	Deadline time.Time
}

// Engine runs in the child. Its exchange is also a TourSource. It should return
// by the time that ctx ends; to return ctx's error then is not a failure.
type Engine func(ctx context.Context, lib *highs.Library, job Job, x model.Exchange) error

// TourSource is the part of a child's exchange that receives OfferTours.
type TourSource interface {
	// Tours returns the tours that have come since it was last called. They
	// are the caller's to keep, and have not been checked.
	Tours() []model.Tour
}

// The ways in which a run fails, to be tested with errors.Is.
var (
	// ErrCrashed says that the child ended, or broke the protocol, before its
	// engine returned.
	ErrCrashed = errors.New("the HiGHS process crashed")
	// ErrHung says that the child was killed for outlasting Job.Deadline.
	ErrHung = errors.New("the HiGHS process overran its deadline and was killed")
	// ErrMemory says that the job needs more than Config.MemoryLimit. An
	// engine's error matches it if it has a method OutOfMemory() that is true.
	ErrMemory = errors.New("the HiGHS process ran out of memory")
	// ErrClosed says that Close was called, or that the child has had its job.
	ErrClosed = errors.New("the HiGHS process is closed")
)
