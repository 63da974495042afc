package bench

import (
	"fmt"
	"time"

	"github.com/labroute/labroute/services/internal/study/simulate"
)

// labs solves days with three labs, costs, abilities and capacities, and then the
// same days with opening hours and breaks too.
func (s *session) labs() error {
	var all []*result
	for _, class := range []string{"labs", "breaks"} {
		var problems []*problem
		for seed := range uint64(6) {
			name := fmt.Sprint(class, "-", seed)
			if !s.wanted(name) {
				continue
			}
			drivers := 8 + 2*int(seed%3)
			p, err := s.madeUpProblem(name, simulate.Region("2027-01-11", 100, drivers, seed, class == "breaks"))
			if err != nil {
				return err
			}
			p.class = class
			problems = append(problems, p)
		}
		if len(problems) == 0 {
			continue
		}
		results, err := s.solveAll(problems, "auto", 30*time.Second, "--engine", "auto")
		all = append(all, results...)
		if err != nil {
			return err
		}
	}
	if len(all) == 0 {
		return nil
	}
	s.gapTable(all, byClass)
	titles := map[string]string{"labs": "three labs", "breaks": "with hours and breaks"}
	groups, members := grouped(all, byClass)
	for _, g := range groups {
		s.gapTarget(members[g], titles[g.class], 1)
	}
	return nil
}
