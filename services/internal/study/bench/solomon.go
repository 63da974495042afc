package bench

import (
	"fmt"
	"time"
)

// The suites on the days of best-known.csv.

func (s *session) days() error {
	problems, err := s.listed(anySize)
	if err != nil || len(problems) == 0 {
		return err
	}
	results, err := s.solveAll(problems, "auto", time.Minute, "--engine", "auto")
	if err != nil {
		return err
	}
	rows := []string{"requests\tclass\tdays\tobjective\tproven\tmean s\tmost s\tbest known\tpaper\tproven\tmean s"}
	groups, members := grouped(results, byClass)
	for _, g := range groups {
		own := members[g]
		theirs := "\t\t"
		if p, ok := paper[g]; ok {
			theirs = fmt.Sprintf("%.0f\t%d\t%.0f", p.objective, p.proven, p.seconds)
		}
		rows = append(rows, fmt.Sprintf("%d\t%s\t%d\t%.1f\t%d\t%.2f\t%.2f\t%.1f\t%s", g.requests, g.class, len(own),
			figures(own, objective).mean(), proven(own), figures(own, seconds).mean(), figures(own, seconds).most(),
			figures(own, bestKnown).mean(), theirs))
	}
	s.table(rows)
	fmt.Fprint(s.Report,
		"The days are a reconstruction of the paper's. Its times are from other hardware: Gurobi on 16 threads.\n\n")
	times := figures(results, seconds)
	s.target(proven(results) == len(results), "all proven optimal: %d of %d", proven(results), len(results))
	s.target(times.median() <= 1, "median within 1 s: %.3f s", times.median())
	s.target(times.most() <= 60, "none over 60 s: %.2f s", times.most())
	s.target(times.sum() <= 300, "within 5 min in all: %.1f s", times.sum())
	return nil
}

func (s *session) search() error {
	problems, err := s.listed(100)
	if err != nil || len(problems) == 0 {
		return err
	}
	results, err := s.solveAll(problems, "search", 2*time.Second, "--engine", "search")
	if err != nil {
		return err
	}
	rows := []string{"class\tdays\tsearch\tbest known\tabove it, %\tpaper's MIP\tALNS"}
	groups, members := grouped(results, byClass)
	beaten := 0
	for _, g := range groups {
		own := figures(members[g], objective).mean()
		p := paper[g]
		rows = append(rows, fmt.Sprintf("%s\t%d\t%.1f\t%.1f\t%.3f\t%.0f\t%.0f", g.class, len(members[g]), own,
			figures(members[g], bestKnown).mean(), figures(members[g], aboveBestKnown).mean(), p.objective, p.alns))
		// A plan that leaves requests out has a low objective for that reason alone.
		servesAll := figures(members[g], unserved).sum() == 0
		if servesAll && own < min(p.objective, p.alns) {
			beaten++
		}
	}
	s.table(rows)
	mean := figures(results, aboveBestKnown).mean()
	s.target(mean <= 0.2, "within 0.2 %% of the best known on average: %+.3f %%", mean)
	s.target(beaten == len(groups), "below every published average: %d of %d", beaten, len(groups))
	return nil
}
