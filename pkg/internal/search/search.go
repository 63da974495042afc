// Package search finds good solutions by simulated annealing, over ruin and
// recreate and over small local moves. It proves nothing, does no I/O and reads
// no clock.
//
// One evaluator serves every day. Each visit of a tour holds the vehicle's state
// after it, and a summary of what follows. Changes are priced from those, and
// whatever is applied is timed again by [model.Problem.Step].
package search

import (
	"context"
	"sync"

	"github.com/labroute/labroute/pkg/internal/model"
)

// Search is the engine for one problem. Its results depend only on the problem,
// the seed and the calls made. It is not safe for concurrent use.
type Search struct {
	*precomputed
	seed     uint64
	chains   []*chain
	everyone []int // all drivers
}

// New returns a search of p.
func New(p *model.Problem, seed uint64) *Search {
	s := &Search{precomputed: precompute(p), seed: seed, everyone: make([]int, len(p.Drivers))}
	for k := range s.everyone {
		s.everyone[k] = k
	}
	return s
}

// Run describes one cooling.
type Run struct {
	Threads int
	// Progress says how much of the run is spent after a number of iterations
	// on each thread. The run ends when that reaches 1.
	Progress func(iterations int64) float64
	// Stride is the most iterations between calls to Progress.
	Stride int64
	// Heat is where on the cooling curve the run begins: 1 explores freely, and
	// 0 only polishes.
	Heat float64
	// Found, if set, receives each new best solution, to keep. Few come before
	// the last third of a hot run.
	Found func(model.Solution)
	// Sample, if set, receives the current tours now and then, with nil for any
	// that passes a limit. It must copy what it keeps.
	Sample func([]model.Tour)
}

// Anneal improves a valid solution until the run or ctx ends, and returns the
// best that it saw.
func (s *Search) Anneal(ctx context.Context, start model.Solution, run Run) model.Solution {
	if len(s.Requests) == 0 || len(s.Drivers) == 0 {
		return start
	}
	threading := s.newThreading(run.Threads)
	threading.restart(start)
	best := start
	rescuing := false
	for done := int64(0); ctx.Err() == nil; done += run.Stride {
		progress := run.Progress(done)
		if progress >= 1 {
			break
		}
		e := s.epochAt(run, progress, best, threading.energy())
		if rescuing && !e.rescuing {
			threading.restart(best)
		}
		rescuing = e.rescuing

		if tours := threading.advance(ctx, e, best.Rank); tours != nil {
			best = s.better(best, tours, run.Found)
		}
		if run.Sample != nil {
			run.Sample(s.validOnly(threading.current()))
		}
	}
	return best
}

// better returns the better of a solution and some tours. It reports the tours
// to found, if that is set and they are the better.
func (s *Search) better(best model.Solution, tours []model.Tour, found func(model.Solution)) model.Solution {
	other, valid := s.Score(tours)
	if !valid || !other.Beats(best.Rank) {
		return best
	}
	other = other.Clone()
	if found != nil {
		found(other)
	}
	return other
}

// validOnly returns the tours with nil in the place of each invalid one.
func (s *Search) validOnly(tours []model.Tour) []model.Tour {
	kept := make([]model.Tour, len(tours))
	for k, tour := range tours {
		if _, valid := s.Time(&s.Drivers[k], tour); valid {
			kept[k] = tour
		}
	}
	return kept
}

// threading is a way to put several threads on one solution.
type threading interface {
	// restart continues from the given solution.
	restart(from model.Solution)
	// advance runs one epoch. It returns tours that may beat best, good until
	// the next call, or nil.
	advance(ctx context.Context, e epoch, best model.Rank) []model.Tour
	// current returns the tours of the moment, good until the next call.
	current() []model.Tour
	// energy returns the energy of those tours.
	energy() float64
}

func (s *Search) newThreading(threads int) threading {
	if groups := s.groups(threads); groups > 1 {
		return newDecomposition(s, threads, groups)
	}
	return newParallelChains(s, threads)
}

// onEach calls work for the first threads chains at once.
func (s *Search) onEach(threads int, work func(thread int, c *chain)) {
	s.chain(threads - 1)
	var wg sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		wg.Go(func() { work(thread, s.chains[thread]) })
	}
	work(0, s.chains[0])
	wg.Wait()
}

func (s *Search) chain(thread int) *chain {
	for len(s.chains) <= thread {
		s.chains = append(s.chains, newChain(s.precomputed, s.seed, uint64(len(s.chains))))
	}
	return s.chains[thread]
}

// unserved lists the requests that are in no tour, and are not unservable.
func (s *Search) unserved(tours []model.Tour) []int {
	inTour := make([]bool, len(s.Requests))
	for _, tour := range tours {
		for j := range tour.Requests() {
			inTour[j] = true
		}
	}
	var rest []int
	for j := range s.Requests {
		if !inTour[j] && !s.unservable[j] {
			rest = append(rest, j)
		}
	}
	return rest
}
