package bench

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/services/internal/render/trace"
)

// The suites whose target is a proven gap.

func (s *session) long() error {
	paths, err := s.files("solomon", ".txt")
	if err != nil {
		return err
	}
	longClasses := []string{"C2", "R2", "RC2"}
	var problems []*problem
	for _, path := range paths {
		p := solomonProblem(path, stem(path), 100, 8, math.Inf(1))
		if slices.Contains(longClasses, p.class) {
			problems = append(problems, p)
		}
	}
	if len(problems) == 0 {
		return nil
	}
	results, err := s.solveAll(problems, "auto", 30*time.Second, "--engine", "auto")
	if err == nil {
		s.gapTable(results, byClass)
		s.gapTarget(results, "long tours", 1)
	}
	return err
}

func (s *session) roads() error {
	problems, err := s.dayFiles("roads")
	if err != nil || len(problems) == 0 {
		return err
	}
	results, err := s.solveAll(problems, "auto", time.Minute, "--engine", "auto")
	if err == nil {
		s.gapTable(results, bySize)
		s.gapTarget(results, "roads", 1)
		s.memoryTarget(results, "roads", 500)
	}
	return err
}

func (s *session) homberger() error {
	problems, err := s.largeProblems()
	if err != nil || len(problems) == 0 {
		return err
	}
	results, err := s.solveAll(problems, "auto", time.Minute, "--engine", "auto")
	if err != nil {
		return err
	}
	s.gapTable(results, bySize)
	groups, members := grouped(results, bySize)
	for _, g := range groups {
		own := members[g]
		name := fmt.Sprintf("%d requests", g.requests)
		if g.requests < 1000 {
			s.gapTarget(own, name, 0.5)
			continue
		}
		s.gapTarget(own, name, 2)
		first := figures(own, firstFull).most()
		s.target(first <= 1, "%s: first full plan within 1 s: %.2f s", name, first)
		s.memoryTarget(own, name, 1000)
	}
	return nil
}

// firstFull is the time of the first plan that serves every request.
func firstFull(r *result) float64 {
	return r.when(func(p trace.Point) bool { return p.Unassigned == 0 })
}

func (s *session) gapTable(results []*result, key func(*result) group) {
	withinOne := func(r *result) float64 {
		return r.when(func(p trace.Point) bool { return p.Gap != nil && *p.Gap <= 0.01 })
	}
	rows := []string{
		"requests\tclass\tdays\tobjective\tproven\tmean gap, %\tworst gap, %\tall within 1 % by, s\tmedian s\tmost MB",
	}
	groups, members := grouped(results, key)
	for _, g := range groups {
		own := members[g]
		gaps := figures(own, (*result).gap)
		rows = append(rows, fmt.Sprintf("%d\t%s\t%d\t%.1f\t%d\t%.3f\t%.3f\t%.1f\t%.1f\t%.0f",
			g.requests, g.class, len(own), figures(own, objective).mean(), proven(own),
			gaps.mean(), gaps.most(), figures(own, withinOne).most(),
			figures(own, seconds).median(), figures(own, megabytes).most()))
	}
	s.table(rows)
}

func (s *session) gapTarget(results []*result, name string, percent float64) {
	worst := figures(results, (*result).gap).most()
	left := figures(results, unserved).sum()
	s.target(worst <= percent && left == 0,
		"%s: all served, proven gap within %g %% in %v: %.0f unassigned, worst gap %.3f %%", name, percent,
		results[0].limit, left, worst)
}

func (s *session) memoryTarget(results []*result, name string, most float64) {
	peak := figures(results, megabytes).most()
	s.target(withinMemory(peak, most), "%s: within %g MB: %.0f MB", name, most, peak)
}
