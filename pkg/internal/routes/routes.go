// Package routes proves plans optimal by branch, cut and price. It is the
// replenishment-arc model decomposed into tours: an LP on HiGHS picks tours, and
// labelling finds the ones worth adding.
//
// Every bound is a Lagrangian bound, computed here from an exact round of
// pricing, so none depends on the LP's tolerances. docs/proofs.md has the
// argument for each rule that prunes.
package routes

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// Name is the engine's name in an exchange.
const Name = "routes"

// ErrStuck says that the tree is spent but a gap remains, because pricing
// overflowed or could not rule out a tour with repeats.
var ErrStuck = errors.New("routes: the gap cannot be closed")

// Options tunes Solve.
type Options struct {
	// Threads, at least 1, price different kinds of driver or starts at once.
	Threads int
	// Spares, if set, returns tours that another engine has seen since the last
	// call. They need not be valid.
	Spares func() []model.Tour
}

// Solve improves x.Best() and proves bounds, reporting both to x as they come.
// It returns nil once the best solution is proven optimal, and otherwise
// ErrStuck, ctx's error, or a failure of HiGHS. What was reported stands.
//
// While the least unassigned weight is in doubt, that question and the cost
// take turns, so that there is a bound on the cost either way.
func Solve(ctx context.Context, lib *highs.Library, p *model.Problem, x model.Exchange, o Options) error {
	if len(p.Requests) == 0 || len(p.Drivers) == 0 {
		x.Proved(Name, model.Proof{LeastUnassigned: x.Best().Unassigned, Within: x.Best().Unassigned})
		return nil
	}
	g := newGraph(p)
	var weight, cost *stage
	defer func() {
		weight.close()
		cost.close()
	}()
	if x.Best().Unassigned > 0 {
		weight = newStage(lib, g, x, o, false)
	}
	for turn := 100 * time.Millisecond; ; turn *= 2 {
		if err := weight.work(ctx, turn); err != nil {
			return err
		}
		if cost == nil || cost.outdated() {
			cost.close()
			cost = newStage(lib, g, x, o, true)
		}
		limit := 2 * turn
		if weight.done() {
			limit = forever
		}
		if err := cost.work(ctx, limit); err != nil {
			return err
		}
		if weight.done() && cost.done() && !cost.outdated() {
			if weight.proven() && cost.proven() {
				return nil
			}
			return ErrStuck
		}
		turn = min(turn, time.Hour)
	}
}

const forever = 1000 * time.Hour
