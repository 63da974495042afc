package bench

import (
	"fmt"
	"slices"
	"time"
)

// clinicRuns are the runs of one clinic day.
type clinicRuns struct {
	oneSecond, tenSeconds, minute *result
	// best is the best plan of those, and of a longer search.
	best rank
}

// clinic checks the plans and the bounds of the clinic days against their targets.
func (s *session) clinic() error {
	// The gap at 10 s has a looser target on days of more requests than this.
	const mediumDay = 300
	problems, err := s.clinicProblems()
	if err != nil || len(problems) == 0 {
		return err
	}
	rows := []string{"day\trequests\tbest found\tabove it, %: 1 s\t10 s\t60 s\tgap, %: 10 s\t60 s\tmost MB"}
	var aboveAtOne, aboveAtTen sample
	var medium, large, minuteRuns []*result
	for _, p := range problems {
		runs, err := s.runClinicDay(p)
		if err != nil {
			return err
		}
		above := func(r *result) float64 { return r.rank.percentAbove(runs.best) }
		rows = append(rows, fmt.Sprintf("%s\t%d\t%.1f\t%.2f\t%.2f\t%.2f\t%.2f\t%.2f\t%.0f",
			p.name, p.requests, runs.best.Objective, above(runs.oneSecond), above(runs.tenSeconds), above(runs.minute),
			runs.tenSeconds.gap(), runs.minute.gap(), max(megabytes(runs.tenSeconds), megabytes(runs.minute))))
		aboveAtOne = append(aboveAtOne, above(runs.oneSecond))
		aboveAtTen = append(aboveAtTen, above(runs.tenSeconds))
		minuteRuns = append(minuteRuns, runs.minute)
		if p.requests <= mediumDay {
			medium = append(medium, runs.tenSeconds)
		} else {
			large = append(large, runs.tenSeconds)
		}
	}
	s.table(rows)
	s.target(aboveAtTen.most() <= 0.5, "at 10 s within 0.5 %% of the best found: worst %.2f %%, mean %.2f %%",
		aboveAtTen.most(), aboveAtTen.mean())
	s.target(aboveAtOne.most() <= 3, "at 1 s within 3 %% of the best found: worst %.2f %%, mean %.2f %%",
		aboveAtOne.most(), aboveAtOne.mean())
	if medium != nil {
		s.gapTarget(medium, fmt.Sprintf("up to %d requests", mediumDay), 2)
	}
	if large != nil {
		s.gapTarget(large, "larger days", 3)
	}
	s.gapTarget(minuteRuns, "every day", 1)
	s.memoryTarget(s.results, "every run", 500)
	return nil
}

// runClinicDay solves a day at three time limits. It fails if one run's plan is
// below another's bound.
func (s *session) runClinicDay(p *problem) (*clinicRuns, error) {
	var results []*result
	for _, limit := range []time.Duration{time.Second, 10 * time.Second, time.Minute} {
		r, err := s.solve(trial{p, fmt.Sprintf("auto-%.0fs", limit.Seconds()), []string{"--engine", "auto"}, limit})
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	if !slices.ContainsFunc(results, (*result).proven) {
		r, err := s.solve(trial{p, "longer", []string{"--engine", "search", "--seed", "1"}, 100 * time.Second})
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	best := bestRank(results)
	for _, r := range results {
		if err := r.checkBound(best); err != nil {
			return nil, err
		}
	}
	return &clinicRuns{oneSecond: results[0], tenSeconds: results[1], minute: results[2], best: best}, nil
}

// clinicWarm plans the day after each clinic day, warm for 1 s and cold for 10 s.
func (s *session) clinicWarm() error {
	const tie = 1e-4 // percent
	problems, err := s.clinicProblems()
	if err != nil || len(problems) == 0 {
		return err
	}
	rows := []string{"day\trequests\tcold, 10 s\twarm, 1 s\twarm above cold, %"}
	var above sample
	asGood := 0
	for _, p := range problems {
		cold, warm, err := s.coldAndWarm(p, atAnotherSite, time.Second)
		if err != nil {
			return err
		}
		percent := warm.rank.percentAbove(cold.rank)
		rows = append(rows, fmt.Sprintf("%s\t%d\t%.1f\t%.1f\t%+.2f",
			p.name, p.requests, cold.plan.Objective, warm.plan.Objective, percent))
		above = append(above, percent)
		if percent <= tie {
			asGood++
		}
	}
	s.table(rows)
	s.target(above.mean() <= tie, "warm at 1 s is as good as cold at 10 s, on average: %+.2f %%", above.mean())
	s.target(asGood == len(above), "and on every day: %d of %d, worst %+.2f %%", asGood, len(above), above.most())
	return nil
}
