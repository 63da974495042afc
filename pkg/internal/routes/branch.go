package routes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// branch is a node of the tree: the solutions that obey its rules and its ranges.
type branch struct {
	rules  []*pricing.Rule
	ranges []master.Range
	// bound is proven for every solution of the branch.
	bound float64
	// inherited is the bound that it began with.
	inherited float64
	// centre is the best guess at its duals.
	centre []float64
}

func (b *branch) child() *branch {
	return &branch{
		rules:     slices.Clip(b.rules),
		ranges:    slices.Clip(b.ranges),
		bound:     b.bound,
		inherited: b.bound,
		centre:    b.centre,
	}
}

func (b *branch) withRule(rule *pricing.Rule) *branch {
	child := b.child()
	child.rules = append(child.rules, rule)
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
	s.lp.DropRules(func(r *pricing.Rule) bool { return r.IsBranch && !slices.Contains(at.rules, r) })
	present := func(r *pricing.Rule) bool { return slices.Contains(s.lp.Rules(), r) }
	s.lp.AddRules(slices.DeleteFunc(slices.Clone(at.rules), present)...)
	possible := s.Restrict(at.ranges)
	s.lp.ApplyRestriction()
	return possible
}

// amongTies reports whether branching to here has not moved the bound. The only
// gain is then to reach a whole solution.
func (s *stage) amongTies(at *branch) bool {
	return len(at.rules) > 1 && at.bound-at.inherited < 1e-3*(s.target()-at.bound)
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

	pairs := s.doubtfulPairs(s.amongTies(at))
	if len(pairs) == 0 || len(at.rules) >= pricing.MostBranches {
		return nil, nil
	}
	pair, err := s.strongest(ctx, pairs)
	if err != nil {
		return nil, err
	}
	together := at.withRule(pricing.RyanFosterBranch(pair, true))
	apart := at.withRule(pricing.RyanFosterBranch(pair, false))
	return []*branch{together, apart}, nil
}

// doubtfulPairs returns a few pairs that share a tour only in part: those most
// in doubt, or for a dive just the one nearest to sharing.
func (s *stage) doubtfulPairs(dive bool) []master.Pair {
	support := s.lp.Support()
	inTrip := master.Togetherness(support, pricing.WithinTrips)
	var pairs []master.Pair
	scores := map[master.Pair]float64{}
	for pair, inTour := range master.Togetherness(support, pricing.AcrossTrips) {
		doubt := min(inTour, 1-inTour)
		if doubt <= master.Whole {
			continue
		}
		pairs = append(pairs, pair)
		scores[pair] = doubt + 2*min(inTrip[pair], doubt)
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
	return master.Spread(len(s.Requests), pairs, most, func(p master.Pair) []int { return p[:] })
}

// strongest is strong branching. It tries both branches of each pair on the
// columns at hand, and returns the pair that raises them most.
func (s *stage) strongest(ctx context.Context, pairs []master.Pair) (master.Pair, error) {
	choice := pairs[0]
	if len(pairs) == 1 {
		return choice, nil
	}
	var trials []*pricing.Rule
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
