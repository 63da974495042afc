package routes

import (
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/internal/routes/master"
	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

const cutsPerRound = 40

// tighten solves a branch's relaxation, and strengthens it while that pays: first
// by ruling out repeats, then by cuts. It reports false if the branch is pruned,
// or if nothing more can be done for it.
func (s *stage) tighten(ctx context.Context, at *branch) (solved bool, err error) {
	patience := 1 // rounds of cuts that may close little of the gap
	if len(at.constraints) == 0 {
		patience = 2
	}
	for last := -inf; ; {
		solved, err = s.generate(ctx, at)
		if !solved {
			return false, err
		}
		support := s.lp.Support()
		s.repairIfDue(ctx, support)
		if s.prunes(at.bound) {
			return false, nil
		}
		if s.forbidRepeats(support) {
			continue
		}
		if at.bound-last < 0.05*(s.target()-at.bound) {
			patience--
		}
		last = at.bound
		if patience == 0 || s.amongTies(at) || s.exactLabels > heavyLabels || !s.addCuts(support) {
			return true, nil
		}
	}
}

// forbidRepeats reports whether it ruled out any tour of the support.
func (s *stage) forbidRepeats(support []master.Share) (found bool) {
	for _, share := range support {
		s.ForbidRepeats(share.Visits, pricing.AcrossTrips)
		found = found || !s.AllowsRepeats(share.Visits)
	}
	if found {
		s.lp.Ban(func(c *master.Column) bool { return c.Repeats && !s.AllowsRepeats(c.Tour) })
	}
	return found
}

// addCuts adds broken cuts in place of idle ones. It prefers cuts within trips,
// which cost pricing less, and which tours cannot dodge by trading whole trips. If
// it finds none it reports false, and leaves the LP as it is.
func (s *stage) addCuts(support []master.Share) bool {
	cuts := s.Separate(support, pricing.WithinTrips, cutsPerRound)
	if len(cuts) < cutsPerRound/4 {
		cuts = append(cuts, s.Separate(support, pricing.AcrossTrips, cutsPerRound/2)...)
	}
	if len(cuts) == 0 {
		return false
	}
	priced := s.lp.Duals().Constraints
	idleRounds := map[*pricing.Constraint]int{}
	for _, r := range s.lp.Constraints() {
		if !r.IsBranch && !slices.Contains(priced, r) {
			idleRounds[r] = s.idleRounds[r] + 1
		}
	}
	s.idleRounds = idleRounds
	s.lp.DropConstraints(func(r *pricing.Constraint) bool { return idleRounds[r] >= 2 })
	s.lp.AddConstraints(cuts...)
	return true
}
