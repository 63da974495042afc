package solve

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
)

// How hot a cooling begins. See search.Run.
const (
	exploring = 1.0
	reshaping = 0.6
	polishing = 0.35
)

// improve runs the chosen engine on the incumbent until it is done or ctx ends.
func (r *run) improve(ctx context.Context) {
	all := func() int { return r.Threads }
	if r.child == nil {
		r.searchOn(ctx, all)
		return
	}
	// Both exact engines are far faster from a good plan.
	deadline, _ := ctx.Deadline()
	iterations := 20 * len(r.requests)
	if r.unaided() {
		iterations = 0
	} else if r.firstHeat() == polishing {
		iterations /= 4
	}
	r.anneal(ctx, r.Threads, r.firstHeat(), int64(iterations), time.Now().Add(time.Until(deadline)/3))
	switch {
	case r.Engine != Auto:
		if !r.prove(ctx, r.Threads) {
			r.searchOn(ctx, all)
		}
	case r.Threads == 1:
		turn, cancel := context.WithTimeout(ctx, time.Until(deadline)*2/3)
		defer cancel()
		r.prove(turn, 1)
		r.searchOn(ctx, all)
	default:
		var searchers atomic.Int64
		searchers.Store(int64(r.Threads - r.Threads/2))
		proved := make(chan struct{})
		go func() {
			defer close(proved)
			r.prove(ctx, r.Threads/2)
			searchers.Store(int64(r.Threads))
		}()
		r.searchOn(ctx, func() int { return int(searchers.Load()) })
		<-proved
	}
}

// firstHeat spares a warm start that holds most of the day.
func (r *run) firstHeat() float64 {
	if 2*r.warm.Kept > len(r.requests) {
		return polishing
	}
	return exploring
}

// searchOn runs ever longer coolings, so that a good plan comes early and the
// last cooling ends with ctx. On a small day it stops once they are far longer
// than any gain needs.
func (r *run) searchOn(ctx context.Context, threads func() int) {
	if r.Iterations > 0 {
		r.anneal(ctx, threads(), exploring, r.Iterations, time.Time{})
		return
	}
	n := int64(len(r.requests))
	deadline, _ := ctx.Deadline()
	heat := r.firstHeat()
	for iterations := 50*n + 1; iterations < 1000*n*n && ctx.Err() == nil; iterations *= 3 {
		started := time.Now()
		r.anneal(ctx, threads(), heat, iterations, deadline)
		if _, foundBy := r.incumbent.leader(); foundBy != string(Search) {
			r.anneal(ctx, threads(), polishing, iterations/4, deadline)
		}
		// With no time for the two coolings after this, the next is the last.
		if heat = exploring; time.Until(deadline) < 8*time.Since(started) {
			r.anneal(ctx, threads(), heat, 1000*n*n, deadline)
			return
		}
	}
}

// anneal runs one cooling from the best solution on the incumbent.
func (r *run) anneal(ctx context.Context, threads int, heat float64, iterations int64, deadline time.Time) {
	if iterations == 0 {
		return
	}
	run := cooling(threads, heat, iterations, len(r.requests), deadline)
	run.Found = func(s model.Solution) {
		r.incumbent.Found(string(Search), s)
		if r.child != nil {
			r.child.Offer(s)
		}
	}
	if measure, progress, sampled := run.Progress, 0.0, time.Now(); r.child != nil {
		run.Progress = func(done int64) float64 {
			progress = measure(done)
			return progress
		}
		run.Sample = func(tours []model.Tour) {
			if progress > 0.5 && time.Since(sampled) > 20*time.Millisecond {
				r.child.OfferTours(tours)
				sampled = time.Now()
			}
		}
	}
	r.search.Anneal(ctx, r.incumbent.Best(), run)
}

// cooling ends after the given iterations on each thread, or by the deadline if
// that is set and sooner.
func cooling(threads int, heat float64, iterations int64, requests int, deadline time.Time) search.Run {
	started := time.Now()
	return search.Run{
		Threads: threads, Heat: heat, Stride: min(1+iterations/25, max(500, int64(2*requests))),
		Progress: func(done int64) float64 {
			progress := float64(done) / float64(max(1, iterations))
			if !deadline.IsZero() {
				progress = max(progress, float64(time.Since(started))/float64(max(1, deadline.Sub(started))))
			}
			return progress
		},
	}
}
