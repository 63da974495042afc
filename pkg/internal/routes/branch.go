package routes

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// branch is a node of the tree: the solutions that obey its rules and fates.
type branch struct {
	rules []*rule
	fates []fate
	// bound is proven for every solution of the branch.
	bound float64
	// inherited is the bound that it began with.
	inherited float64
	// centre is the best guess at its duals.
	centre []float64
}

// fate says that a request is unassigned, or that it is served.
type fate struct {
	request    int32
	unassigned float64 // 1 or 0
}

// enter makes the master that of a branch. It reports false if the branch's
// fates leave too much unassigned.
func (s *stage) enter(at *branch) bool {
	m := s.master
	m.dropRules(func(r *rule) bool { return r.branch && !slices.Contains(at.rules, r) })
	m.addRules(slices.DeleteFunc(slices.Clone(at.rules), func(r *rule) bool { return slices.Contains(m.rules, r) })...)
	room := s.limit
	for _, f := range at.fates {
		room -= f.unassigned * s.Requests[f.request].Weight
	}
	for j, r := range s.Requests {
		if s.lower[j], s.upper[j] = 0, 1; r.Weight > room {
			s.upper[j] = 0
		}
	}
	for _, f := range at.fates {
		s.lower[f.request], s.upper[f.request] = f.unassigned, f.unassigned
	}
	m.allowUnassigned(s.lower, s.upper)
	return room >= 0
}

// tighten solves a branch's relaxation, and strengthens it while that pays.
func (s *stage) tighten(ctx context.Context, at *branch) (verdict, error) {
	m := s.master
	for last, slow := -inf, 0; ; {
		v, err := s.generate(ctx, at)
		if Stats.RootBound == 0 {
			Stats.RootBound, Stats.RootTime = at.bound, time.Since(began)
		}
		if Tune.V > 0 {
			fmt.Printf("%.2fs depth %d open %d bound %.3f ub %.3f rules %d support %d verdict %d rounds %d spans %d labmem %d\n", time.Since(began).Seconds(), len(at.rules), len(s.open), at.bound, s.target(), len(m.rules), len(m.support()), v, Stats.Rounds, len(s.kinds[0].starts), len(s.memory.names[s.n]))
		}
		if v != solved || Tune.Root > 0 {
			return min(v*2, stuck), err
		}
		support := m.support()
		if s.repairIfDue(ctx, support); s.prunes(at.bound) {
			return pruned, nil
		}
		grew := false
		for _, c := range support {
			if c.repeats {
				s.memory.forbid(c.tour, true)
				grew = grew || !s.memory.allows(c.tour)
			}
		}
		if grew {
			m.ban(func(c *column) bool { return c.repeats && !s.memory.allows(c.tour) })
			continue
		}
		if s.level(at) {
			return solved, nil
		}
		if at.bound-last < 0.05*(s.target()-at.bound) {
			slow++
		}
		last = at.bound
		idle := map[*rule]bool{}
		for k, r := range m.rules {
			if r.idle++; m.rowDual[m.firstRule()+k] != 0 || r.branch {
				r.idle = 0
			}
			idle[r] = r.idle >= 2
		}
		room := maxRules - 24 - len(m.rules)
		for _, is := range idle {
			if is {
				room++
			}
		}
		cuts := separate(s.n, support, min(Tune.Cuts, room))
		if len(cuts) == 0 || s.exactLabels > heavyLabels || slow >= 2 || slow >= 1 && len(at.rules) > 0 {
			return solved, nil
		}
		m.dropRules(func(r *rule) bool { return idle[r] })
		m.addRules(cuts...)
	}
}

// level reports whether branching to here has not moved the bound.
func (s *stage) level(at *branch) bool {
	return len(at.rules) > 1 && at.bound-at.inherited < 1e-3*(s.target()-at.bound)
}

// split divides a branch whose relaxation is solved but fractional. It returns
// nil if it finds nothing to branch on.
func (s *stage) split(ctx context.Context, at *branch) ([]*branch, error) {
	child := func(r *rule, f *fate) *branch {
		c := &branch{rules: slices.Clone(at.rules), fates: slices.Clone(at.fates), bound: at.bound, inherited: at.bound, centre: at.centre}
		if r != nil {
			c.rules = append(c.rules, r)
		} else {
			c.fates = append(c.fates, *f)
		}
		return c
	}
	m := s.master
	best, most := -1, whole
	for j, value := range m.values[:s.n] {
		if doubt := min(value, 1-value); doubt > whole && doubt*s.Requests[j].Weight > most {
			best, most = j, doubt*s.Requests[j].Weight
		}
	}
	if best >= 0 {
		return []*branch{child(nil, &fate{int32(best), 0}), child(nil, &fate{int32(best), 1})}, nil
	}

	type scored struct {
		pair
		score, near float64
	}
	var options []scored
	for key, c := range pairs(m.support()) {
		if doubt := min(c.tour, 1-c.tour); doubt > whole {
			options = append(options, scored{key, doubt + 2*min(c.trip, doubt), c.tour})
		}
	}
	if s.level(at) {
		// Ties abound, so head for a whole solution.
		for k, o := range options {
			options[k].score = o.near
		}
	}
	if len(options) == 0 || len(at.rules) >= maxRules {
		return nil, nil
	}
	slices.SortFunc(options, func(a, b scored) int {
		return cmp.Or(cmp.Compare(b.score, a.score), slices.Compare(a.pair[:], b.pair[:]))
	})
	uses := make([]int, s.n)
	options = slices.DeleteFunc(options, func(o scored) bool {
		if uses[o.pair[0]] >= 2 || uses[o.pair[1]] >= 2 {
			return true
		}
		uses[o.pair[0]]++
		uses[o.pair[1]]++
		return false
	})

	// Try the likeliest pairs on the columns at hand.
	t0 := time.Now()
	defer func() { Stats.Branch += time.Since(t0) }()
	base, gap := m.objective, s.target()-m.objective
	cols, rows := make([]highs.BasisStatus, m.lp.NumCols()), make([]highs.BasisStatus, m.lp.NumRows())
	m.try(m.lp.Basis(cols, rows))
	choice, most := options[0].pair, -inf
	for _, o := range options[:min(len(options), Tune.Strong)] {
		if s.level(at) {
			break
		}
		score := 1.0
		for _, together := range []bool{false, true} {
			trial := pairBranch(o.pair[0], o.pair[1], together)
			m.addRules(trial)
			if err := m.solve(ctx); err != nil {
				return nil, err
			}
			score *= math.Max(min(m.objective-base, 2*gap), 1e-3*gap)
			m.dropRules(func(r *rule) bool { return r == trial })
			m.try(m.lp.SetBasis(cols, rows))
		}
		if score > most {
			choice, most = o.pair, score
		}
	}
	return []*branch{child(pairBranch(choice[0], choice[1], true), nil), child(pairBranch(choice[0], choice[1], false), nil)}, nil
}
