package routes

import (
	"context"
	"slices"
)

const (
	cutsPerRound = 40
	// mostCuts leaves some of a label's rules for branches.
	mostCuts = maxRules - 24
)

// tighten solves a branch's relaxation, and strengthens it while that pays:
// first by ruling out repeats, then by cuts.
func (s *stage) tighten(ctx context.Context, at *branch) (verdict, error) {
	patience := 1 // rounds of cuts that may close little of the gap
	if len(at.rules) == 0 {
		patience = 2
	}
	for last := -inf; ; {
		if v, err := s.generate(ctx, at); v != solved {
			return v, err
		}
		support := s.master.support()
		if s.repairIfDue(ctx, support); s.prunes(at.bound) {
			return pruned, nil
		}
		if s.forbidRepeats(support) {
			continue
		}
		if at.bound-last < 0.05*(s.target()-at.bound) {
			patience--
		}
		last = at.bound
		if patience == 0 || s.level(at) || s.exactLabels > heavyLabels || !s.addCuts(support) {
			return solved, nil
		}
	}
}

// forbidRepeats reports whether it ruled out any tour of the support.
func (s *stage) forbidRepeats(support []share) (found bool) {
	forbidden := func(c *column) bool { return c.repeats && !s.memory.allows(c.tour) }
	for _, c := range support {
		s.memory.forbid(c.tour, true)
		found = found || forbidden(c.column)
	}
	if found {
		s.master.ban(forbidden)
	}
	return found
}

// addCuts adds broken cuts in place of idle ones. If it finds none it reports
// false, and leaves the LP as it is.
func (s *stage) addCuts(support []share) bool {
	m := s.master
	for k, r := range m.rules {
		if r.idle++; m.rowDual[m.firstRule()+k] != 0 || r.branch {
			r.idle = 0
		}
	}
	idle := func(r *rule) bool { return r.idle >= 2 }
	busy := len(slices.DeleteFunc(slices.Clone(m.rules), idle))
	cuts := separate(s.n, support, min(cutsPerRound, mostCuts-busy))
	if len(cuts) == 0 {
		return false
	}
	m.dropRules(idle)
	m.addRules(cuts...)
	return true
}
