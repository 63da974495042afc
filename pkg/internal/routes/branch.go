package routes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// branch is a node of the tree: the solutions that obey its constraints and its ranges.
type branch struct {
	constraints []*pricing.Constraint
	ranges      []master.Range
	// bound is proven for every solution of the branch.
	bound float64
	// inherited is the bound that it began with.
	inherited float64
	// centre is the best guess at its duals.
	centre []float64
}

func (b *branch) child() *branch {
	return &branch{
		constraints: slices.Clip(b.constraints),
		ranges:      slices.Clip(b.ranges),
		bound:       b.bound,
		inherited:   b.bound,
		centre:      b.centre,
	}
}

func (b *branch) withConstraint(constraint *pricing.Constraint) *branch {
	child := b.child()
	child.constraints = append(child.constraints, constraint)
	return child
}

func (b *branch) withRange(allowance int, lower, upper float64) *branch {
	child := b.child()
	child.ranges = append(child.ranges, master.Range{Allowance: allowance, Lower: lower, Upper: upper})
	return child
}

// enter makes the master that of a branch. It reports false if the branch falls
// too far short to hold any solution.
func (s *stage) enter(at *branch) bool {
	s.lp.DropConstraints(func(r *pricing.Constraint) bool { return r.IsBranch && !slices.Contains(at.constraints, r) })
	present := func(r *pricing.Constraint) bool { return slices.Contains(s.lp.Constraints(), r) }
	s.lp.AddConstraints(slices.DeleteFunc(slices.Clone(at.constraints), present)...)
	possible := s.Restrict(at.ranges)
	s.lp.ApplyRestriction()
	return possible
}

// amongTies reports whether branching to here has not moved the bound. The only
// gain is then to reach a whole solution.
func (s *stage) amongTies(at *branch) bool {
	return len(at.constraints) > 1 && at.bound-at.inherited < 1e-3*(s.target()-at.bound)
}

// split divides a branch whose relaxation is solved but fractional: on an
// allowance, or else on whether two requests share a tour. It returns nil if it
// finds nothing to branch on.
func (s *stage) split(ctx context.Context, at *branch) ([]*branch, error) {
	if allowance, value, found := s.lp.FractionalAllowance(); found {
		below := at.withRange(allowance, 0, math.Floor(value))
		above := at.withRange(allowance, math.Ceil(value), inf)
		return []*branch{below, above}, nil
	}

	pairs := s.fractionalPairs(s.amongTies(at))
	if len(pairs) == 0 || len(at.constraints) >= pricing.MostBranches {
		return nil, nil
	}
	pair, err := s.strongest(ctx, pairs)
	if err != nil {
		return nil, err
	}
	together := at.withConstraint(pricing.RyanFosterBranch(pair, true))
	apart := at.withConstraint(pricing.RyanFosterBranch(pair, false))
	return []*branch{together, apart}, nil
}

// fractionalPairs returns a few pairs that share a tour only in part: those most
// in doubt, or for a dive just the one nearest to sharing.
func (s *stage) fractionalPairs(dive bool) []master.Pair {
	support := s.lp.Support()
	inTrip := master.PairFlows(support, pricing.WithinTrips)
	var pairs []master.Pair
	scores := map[master.Pair]float64{}
	for pair, inTour := range master.PairFlows(support, pricing.AcrossTrips) {
		fractionality := min(inTour, 1-inTour)
		if fractionality <= master.Whole {
			continue
		}
		pairs = append(pairs, pair)
		scores[pair] = fractionality + 2*min(inTrip[pair], fractionality)
		if dive {
			scores[pair] = inTour
		}
	}
	slices.SortFunc(pairs, func(a, b master.Pair) int {
		return cmp.Or(cmp.Compare(scores[b], scores[a]), slices.Compare(a[:], b[:]))
	})
	most := 3
	if dive {
		most = 1
	}
	return master.TakeDiverse(len(s.Requests), pairs, most, func(p master.Pair) []int { return p[:] })
}

// strongest is strong branching. It tries both branches of each pair on the
// columns at hand, and returns the pair that raises them most.
func (s *stage) strongest(ctx context.Context, pairs []master.Pair) (master.Pair, error) {
	choice := pairs[0]
	if len(pairs) == 1 {
		return choice, nil
	}
	var trials []*pricing.Constraint
	for _, pair := range pairs {
		trials = append(trials, pricing.RyanFosterBranch(pair, false), pricing.RyanFosterBranch(pair, true))
	}
	base := s.lp.Objective
	gap := s.target() - base
	objectives, err := s.lp.Probe(ctx, trials)
	if err != nil {
		return choice, err
	}
	rise := func(trial int) float64 { return max(min(objectives[trial]-base, 2*gap), 1e-3*gap) }
	most := -inf
	for at, pair := range pairs {
		if score := rise(2*at) * rise(2*at+1); score > most {
			choice = pair
			most = score
		}
	}
	return choice, nil
}
