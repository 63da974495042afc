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
	// reshaping suits a warm start, and polishing a plan that is already good.
	reshaping = 0.6
	polishing = 0.3
)

// noDeadline leaves a cooling to end by its count of iterations.
var noDeadline time.Time

// improve runs the chosen engine, from the best solution so far, until it is done or ctx ends.
func (r *run) improve(ctx context.Context) {
	all := func() int { return r.Threads }
	if r.child == nil {
		r.searchOn(ctx, all)
		return
	}
	// Both exact engines are far faster from a good plan.
	deadline, _ := ctx.Deadline()
	iterations := 8 * r.size()
	if r.withoutMIPStart() {
		iterations = 0
	} else if r.firstHeat() == reshaping {
		iterations /= 2
	}
	r.anneal(ctx, r.Threads, r.firstHeat(), iterations, time.Now().Add(time.Until(deadline)/3))
	switch {
	case r.Engine != Auto:
		if !r.prove(ctx, r.Threads, r.incumbent) {
			r.searchOn(ctx, all)
		}
	case r.Threads == 1:
		turn, cancel := context.WithTimeout(ctx, time.Until(deadline)*2/3)
		defer cancel()
		r.prove(turn, 1, r.incumbent)
		r.searchOn(ctx, all)
	default:
		r.searchAndProve(ctx)
	}
}

// searchAndProve gives the exact engine half of the threads, for as long as that pays.
func (r *run) searchAndProve(ctx context.Context) {
	deadline, _ := ctx.Deadline()
	proving, cancel := context.WithCancel(ctx)
	defer cancel()
	var exchange model.Exchange = r.incumbent
	var searchers atomic.Int64
	searchers.Store(int64(r.Threads - r.Threads/2))
	if r.timeToFirstBound() > time.Until(deadline) {
		exchange = untilFirstBound{r.incumbent, cancel}
		searchers.Store(int64(r.Threads))
	}

	proved := make(chan struct{})
	go func() {
		defer close(proved)
		r.prove(proving, r.Threads/2, exchange)
		searchers.Store(int64(r.Threads))
	}()
	r.searchOn(ctx, func() int { return int(searchers.Load()) })
	<-proved
}

// untilFirstBound stops an exact engine at the bound that needs no pricing.
type untilFirstBound struct {
	*incumbent
	stop func()
}

func (u untilFirstBound) Proved(engine string, p model.Proof) {
	u.incumbent.Proved(engine, p)
	if u.reported().provedBy != "" {
		u.stop()
	}
}

// timeToFirstBound is a guess at how long routes needs for a bound of any use.
// Pricing grows with the pairs of requests, and steeply with the length of a trip.
func (r *run) timeToFirstBound() time.Duration {
	const perUnit = 400 * time.Nanosecond
	const longest = 5 // beyond this, windows and capacities are what limit pricing
	pickups, perTrip := r.incumbent.Best().Pickups()
	length := min(perTrip, longest)
	return time.Duration(float64(pickups*pickups)*length*length*length) * perUnit
}

// firstHeat is low for a warm start that holds most of the day, which more heat would undo.
func (r *run) firstHeat() float64 {
	if 2*r.warm.Kept > len(r.task.Requests) {
		return reshaping
	}
	return exploring
}

// searchOn runs a few short coolings, so that a good plan comes early, and then
// one that ends with ctx. On a small day that one ends sooner, once it is far
// longer than any gain needs.
func (r *run) searchOn(ctx context.Context, threads func() int) {
	if r.Iterations > 0 {
		r.anneal(ctx, threads(), exploring, r.Iterations, noDeadline)
		return
	}
	n := r.size()
	longest := 1000 * n * n
	deadline, _ := ctx.Deadline()
	// A hot cooling forgets its start, so the short ones get only a little of the time.
	early := time.Now().Add(time.Until(deadline) / 16)
	heat := r.firstHeat()
	for iterations := 50*n + 1; iterations < longest && ctx.Err() == nil; iterations *= 3 {
		started := time.Now()
		r.anneal(ctx, threads(), heat, iterations, early)
		if r.incumbent.current().foundBy != string(Search) {
			r.anneal(ctx, threads(), polishing, iterations/4, early)
		}
		if time.Until(early) < 2*time.Since(started) {
			break
		}
	}
	// The cooling must reach its cold end before ctx does.
	r.anneal(ctx, threads(), heat, longest, deadline.Add(-time.Until(deadline)/100))
}

// anneal runs one cooling from the best solution so far.
func (r *run) anneal(ctx context.Context, threads int, heat float64, iterations int64, deadline time.Time) {
	if iterations == 0 {
		return
	}
	run := r.cooling(threads, heat, iterations, deadline)
	run.Found = func(s model.Solution) {
		r.incumbent.Found(string(Search), s)
		if r.child != nil {
			r.child.Offer(s)
		}
	}
	if r.child != nil {
		measure := run.Progress
		progress := 0.0
		sampled := time.Now()
		run.Progress = func(done int64) float64 {
			progress = measure(done)
			return progress
		}
		run.Sample = func(tours []model.Tour) {
			if progress > 0.3 && time.Since(sampled) > 5*time.Millisecond {
				r.child.OfferTours(tours)
				sampled = time.Now()
			}
		}
	}
	r.search.Anneal(ctx, r.incumbent.Best(), run)
}

// cooling ends after the given iterations on each thread, or by the deadline if
// that is set and sooner.
func (r *run) cooling(threads int, heat float64, iterations int64, deadline time.Time) search.Run {
	started := time.Now()
	return search.Run{
		Threads: threads,
		Heat:    heat,
		Stride:  min(1+iterations/25, max(200, r.size())),
		Progress: func(done int64) float64 {
			progress := float64(done) / float64(max(1, iterations))
			if !deadline.IsZero() {
				progress = max(progress, float64(time.Since(started))/float64(max(1, deadline.Sub(started))))
			}
			return progress
		},
	}
}
