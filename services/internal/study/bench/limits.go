package bench

import (
	"fmt"
	"time"
)

// The suites on made-up days, which need no files.

func (s *session) scale() error {
	if !s.wanted("city-5000") {
		return nil
	}
	p, err := s.madeUpProblem("city-5000", city(5000, 2000, 300))
	if err != nil {
		return err
	}
	r, err := s.solve(trial{p, "auto", []string{"--engine", "auto"}, 10 * time.Second})
	if err != nil {
		return err
	}
	s.target(r.seconds <= r.limit.Seconds(), "a valid plan within %v: first at %.2f s, last at %.2f s, %d unassigned",
		r.limit, r.trace[0].Seconds, r.seconds, len(r.plan.Unassigned))
	s.target(withinMemory(megabytes(r), 2000), "within 2 GB: %.0f MB", megabytes(r))
	return nil
}

func (s *session) limits() error {
	sizes := []struct {
		requests, sites, drivers int
		limits                   []time.Duration
	}{
		{100, 60, 6, []time.Duration{100 * time.Millisecond, time.Second}},
		{1000, 500, 60, []time.Duration{100 * time.Millisecond, time.Second, 6 * time.Second}},
		{5000, 2000, 300, []time.Duration{time.Second, 6 * time.Second}},
	}
	rows := []string{"requests\tlimit\tauto\tsearch\tmip\troutes"}
	late := 0
	for _, size := range sizes {
		name := fmt.Sprintf("city-%d", size.requests)
		if !s.wanted(name) {
			continue
		}
		p, err := s.madeUpProblem(name, city(size.requests, size.sites, size.drivers))
		if err != nil {
			return err
		}
		for _, limit := range size.limits {
			cells := ""
			for _, engine := range []string{"auto", "search", "mip", "routes"} {
				r, err := s.solve(trial{p, engine, []string{"--engine", engine}, limit})
				if err != nil {
					return err
				}
				cells += fmt.Sprintf("\t%.2f s", r.seconds)
				limit = r.limit // which --time-limit may have replaced
				if r.seconds > (limit + max(limit/20, 250*time.Millisecond)).Seconds() {
					late++
				}
			}
			rows = append(rows, fmt.Sprintf("%d\t%v%s", size.requests, limit, cells))
		}
	}
	if len(s.results) > 0 {
		s.table(rows)
		s.target(late == 0, "each run ends within its limit plus 5 %% or 250 ms: %d of %d late", late, len(s.results))
	}
	return nil
}
