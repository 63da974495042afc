package bench

import (
	"bytes"
	_ "embed" // for the days
	"encoding/json"
	"fmt"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// tinyDays has a [tinyDay] on each line. The tests of pkg/internal/daytest write
// the file, and hold it to their exhaustive search.
//
//go:embed tiny-days.jsonl
var tinyDays []byte

// tinyDay is a day, and the rank of the best of all its plans.
type tinyDay struct {
	Name    string          `json:"name"`
	Optimum rank            `json:"optimum"`
	Day     json.RawMessage `json:"day"`
}

// tiny checks the engines against the optima of days that mix every rule.
func (s *session) tiny() error {
	reached := 0
	for line := range bytes.Lines(tinyDays) {
		var tiny tinyDay
		if err := json.Unmarshal(line, &tiny); err != nil {
			return err
		}
		if !s.wanted(tiny.Name) {
			continue
		}
		r, err := s.solveTiny(tiny)
		if err != nil {
			return err
		}
		if r.reaches(tiny.Optimum) {
			reached++
		} else {
			s.note("%s: got %+v, and the optimum is %+v", tiny.Name, r.rank, tiny.Optimum)
		}
	}
	days := len(s.results)
	if days > 0 {
		s.target(reached == days, "all reach the exhaustive optimum: %d of %d", reached, days)
		s.target(proven(s.results) == days, "all proven optimal: %d of %d, the slowest in %.2f s",
			proven(s.results), days, figures(s.results, seconds).most())
	}
	return nil
}

// solveTiny solves a day. It fails if the known optimum shows a bound or a proof to be false.
func (s *session) solveTiny(tiny tinyDay) (*result, error) {
	d, err := day.Parse(tiny.Day, time.Time{})
	if err != nil {
		return nil, err
	}
	p, err := s.madeUpProblem(tiny.Name, d)
	if err != nil {
		return nil, err
	}
	r, err := s.solve(trial{p, "auto", []string{"--engine", "auto"}, 10 * time.Second})
	if err != nil {
		return nil, err
	}
	if r.proven() && !r.reaches(tiny.Optimum) {
		return nil, fmt.Errorf("%s: %+v is called optimal, but the optimum is %+v", tiny.Name, r.rank, tiny.Optimum)
	}
	return r, r.checkBound(tiny.Optimum)
}
