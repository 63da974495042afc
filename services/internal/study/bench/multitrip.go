package bench

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

// multitrip compares the driving of multi-trip instances with its best published values.
func (s *session) multitrip() error {
	problems, err := s.multitripProblems()
	if err != nil || len(problems) == 0 {
		return err
	}
	results, err := s.solveAll(problems, "auto", 10*time.Second, "--engine", "auto")
	if err != nil {
		return err
	}
	rows := []string{"customers\tdays\tdriving\tbest known\tmean above, %\tworst, %\tproven\tmean gap, %"}
	groups, members := grouped(results, bySize)
	for _, g := range groups {
		own := members[g]
		above := figures(own, aboveBestKnown)
		rows = append(rows, fmt.Sprintf("%d\t%d\t%.1f\t%.1f\t%.3f\t%.3f\t%d\t%.2f", g.requests, len(own),
			figures(own, objective).mean(), figures(own, bestKnown).mean(), above.mean(), above.most(),
			proven(own), figures(own, (*result).gap).mean()))
	}
	s.table(rows)
	for _, g := range groups {
		percent := 1.0
		if g.requests <= 100 {
			percent = 0.2
		}
		mean := figures(members[g], aboveBestKnown).mean()
		s.target(mean <= percent, "%d customers: within %g %% of the best known on average: %+.3f %%",
			g.requests, percent, mean)
	}
	return nil
}

func (s *session) multitripProblems() ([]*problem, error) {
	path := filepath.Join(s.Data, "multitrip", "best-known.csv")
	rows, err := readCSV(path)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || len(rows[0]) < 2 || rows[0][0] != "instance" || rows[0][1] != "driving" {
		return nil, InputError{fmt.Errorf("%s: the header must begin with instance,driving", path)}
	}
	var problems []*problem
	for at, row := range rows[1:] {
		driving, err := strconv.ParseFloat(row[1], 64)
		if usable := err == nil && driving > 0 && !math.IsInf(driving, 1); !usable {
			return nil, InputError{fmt.Errorf("%s: row %d: expected a positive number, found %q", path, at+2, row[1])}
		}
		name := filepath.Base(row[0])
		if !s.wanted(name) {
			continue
		}
		d, err := readDay(filepath.Join(s.Data, "multitrip", name+".vrp"), parseMultitrip)
		if err != nil {
			return nil, err
		}
		p, err := s.madeUpProblem(name, d)
		if err != nil {
			return nil, err
		}
		p.bestKnown = driving
		problems = append(problems, p)
	}
	slices.SortStableFunc(problems, bySizeOfProblem)
	return problems, nil
}
