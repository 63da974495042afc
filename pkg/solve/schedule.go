package solve

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
)

// stride is the number of iterations between two looks at the clock.
const stride = 500

// anneal runs one cooling from the best solution on the board.
func (r *run) anneal(ctx context.Context, threads int, heat float64, progress func(int64) float64) {
	r.search.Anneal(ctx, r.board.Best(), search.Run{
		Threads: threads, Heat: heat, Progress: progress, Stride: stride,
		Found: func(s model.Solution) { r.board.Found(string(Search), s) },
	})
}

// after ends a cooling after a number of iterations.
func after(iterations int64) func(int64) float64 {
	return func(done int64) float64 { return float64(done) / float64(iterations) }
}

// searchAlone searches until ctx ends.
func (r *run) searchAlone(ctx context.Context) {
	if r.Iterations > 0 {
		r.anneal(ctx, r.Threads, 1, after(r.Iterations))
		return
	}
	deadline, _ := ctx.Deadline()
	start := time.Now()
	r.anneal(ctx, r.Threads, 1, func(int64) float64 { return float64(time.Since(start)) / float64(deadline.Sub(start)) })
}
