// Package search finds good solutions by ruin and recreate under simulated
// annealing. It proves nothing, does no I/O and reads no clock.
package search

import (
	"context"
	"math"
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
	// Found, if set, receives each new best solution, to keep.
	Found func(model.Solution)
	// Sample, if set, receives the current tours now and then. It must copy
	// what it keeps.
	Sample func([]model.Tour)
}

const (
	// The ends of the cooling curve, relative to the mean cost of a request.
	hottest, coldest = 0.8, 0.004
	// rescueShare is the part of a run that may go on placing unassigned requests.
	rescueShare = 0.3
)

// Anneal improves a valid solution until the run or ctx ends, and returns the
// best that it saw.
func (s *Search) Anneal(ctx context.Context, start model.Solution, run Run) model.Solution {
	if len(s.Requests) == 0 || len(s.Drivers) == 0 {
		return start
	}
	var team team
	if s.groups() > 1 {
		team = newDecomposition(s, start, run.Threads)
	} else {
		team = newParallelChains(s, start, run.Threads)
	}
	best := start
	rescuing := start.Unassigned > 0
	for done := int64(0); ctx.Err() == nil; done += run.Stride {
		progress := run.Progress(done)
		if progress >= 1 {
			break
		}
		if rescuing && (best.Unassigned == 0 || progress > rescueShare) {
			rescuing = false
			team.restart(best)
		}
		e := epoch{
			ctx: ctx, iterations: run.Stride, progress: progress, rescuing: rescuing,
			temperature: s.scale(best) * cooling(run.Heat, progress),
		}
		if tours := team.advance(e, best.Rank); tours != nil {
			if found := s.score(tours); found.Beats(best.Rank) {
				best = found.Clone()
				if run.Found != nil {
					run.Found(best)
				}
			}
		}
		if run.Sample != nil {
			run.Sample(team.current())
		}
	}
	return best
}

// cooling is the temperature at some progress through a run. It lingers where
// the shape of a solution is settled, and passes quickly through the cold end.
func cooling(heat, progress float64) float64 {
	first := coldest * math.Pow(hottest/coldest, heat)
	return coldest + (first-coldest)*(1-progress)*(1-progress)
}

// team is a way to put several threads on one solution.
type team interface {
	// advance runs one epoch. It returns tours that may beat best, valid until
	// the next call, or nil.
	advance(e epoch, best model.Rank) []model.Tour
	// restart continues from the given solution.
	restart(from model.Solution)
	// current returns the tours of the moment, valid until the next call.
	current() []model.Tour
}

// epoch is the stretch between two meetings of the threads.
type epoch struct {
	ctx         context.Context
	iterations  int64
	progress    float64
	temperature float64
	rescuing    bool
}

func (e epoch) run(c *chain, iterations int64) {
	for i := int64(0); i < iterations && len(c.members) > 0; i++ {
		if i%16 == 0 && e.ctx.Err() != nil {
			return
		}
		c.iterate(e.temperature, e.rescuing)
	}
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

// scale is the size of a typical change in energy: the mean energy of a request.
func (s *Search) scale(best model.Solution) float64 {
	served := 0
	for _, tour := range best.Tours {
		for range tour.Requests() {
			served++
		}
	}
	return energy(best.Rank) / float64(max(served, 1))
}

// unserved lists the requests that are in no tour.
func (s *Search) unserved(tours []model.Tour) []int {
	inTour := make([]bool, len(s.Requests))
	for _, tour := range tours {
		for j := range tour.Requests() {
			inTour[j] = true
		}
	}
	var rest []int
	for j := range s.Requests {
		if !inTour[j] {
			rest = append(rest, j)
		}
	}
	return rest
}

// score ranks tours that a chain has timed as valid.
func (s *Search) score(tours []model.Tour) model.Solution {
	solution, ok := s.Score(tours)
	if !ok {
		panic("search: a chain holds an invalid solution")
	}
	return solution
}
