package bench

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/study/clinicday"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

// idleWork is a fixed piece of work, which is timed with and without each option.
type idleWork struct {
	name string
	days []*day.Day
	// toProof runs auto until it has a proof. Otherwise the search runs for a fixed
	// number of iterations.
	toProof bool
}

// idle measures what options cost when they do not bind.
func (s *session) idle() error {
	works, err := s.idleWorks()
	if err != nil {
		return err
	}
	rows := []string{"work\toption\tseconds\ttimes as long\tobjective, %"}
	var ratios sample
	cutShort := 0
	for _, work := range works {
		if !s.wanted(work.name) {
			continue
		}
		variants, err := s.runIdleWork(work)
		if err != nil {
			return err
		}
		bare := variants[0]
		for _, results := range variants {
			ratio := figures(results, seconds).sum() / figures(bare, seconds).sum()
			change := 100 * (figures(results, objective).sum()/figures(bare, objective).sum() - 1)
			rows = append(rows, fmt.Sprintf("%s\t%s\t%.2f\t%.2f\t%+.3f",
				work.name, results[0].variant, figures(results, seconds).sum(), ratio, change))
			ratios = append(ratios, ratio)
			if work.toProof {
				cutShort += len(results) - proven(results)
			}
		}
	}
	if ratios != nil {
		s.table(rows)
		s.target(ratios.most() <= 1.25 && cutShort == 0,
			"no idle option takes over 25 %% more time: at most %.2f times as long, %d proofs unfinished",
			ratios.most(), cutShort)
	}
	return nil
}

// idleWorks returns the work to be timed. That includes road days, if the data folder has any.
func (s *session) idleWorks() ([]idleWork, error) {
	const date = "2027-03-02"
	const repeats = 3
	clinic := idleWork{name: "clinic-search"}
	proof := idleWork{name: "town-proof", toProof: true}
	for seed := range uint64(repeats) {
		o := clinicday.Options{Date: date, Kind: clinicday.Plain, Practices: 120, Drivers: 8, Seed: seed, Matrix: true}
		clinic.days = append(clinic.days, clinicday.Make(o))
		proof.days = append(proof.days, simulate.Scattered(date, 100, 7, seed))
	}
	works := []idleWork{clinic, proof}
	if !s.has("roads") {
		return works, nil
	}
	all := *s
	all.Match = nil // --match names the work, and not its days
	problems, err := all.dayFiles("roads")
	if err != nil || len(problems) == 0 {
		return works, err
	}
	roads := idleWork{name: "roads-search"}
	for _, p := range problems[:min(repeats, len(problems))] {
		d, err := p.load()
		if err != nil {
			return nil, err
		}
		roads.days = append(roads.days, d)
	}
	return append(works, roads), nil
}

// runIdleWork returns the results with no option, then with each, then with all.
// The variants of one day run in a row, so that a busy spell slows them alike.
func (s *session) runIdleWork(work idleWork) ([][]*result, error) {
	type variant struct {
		name    string
		options []idleOption
	}
	variants := []variant{{name: "none"}}
	for _, option := range idleOptions {
		variants = append(variants, variant{option.name, []idleOption{option}})
	}
	variants = append(variants, variant{"all", idleOptions})

	results := make([][]*result, len(variants))
	flags := []string{"--engine", "auto"}
	for n, d := range work.days {
		for v, variant := range variants {
			p, err := s.madeUpProblem(fmt.Sprint(work.name, "-", n), withOptions(d, variant.options...))
			if err == nil && n == 0 && v == 0 && !work.toProof {
				flags, err = s.searchFlags(p)
			}
			if err != nil {
				return nil, err
			}
			r, err := s.solve(trial{p, variant.name, flags, time.Minute})
			if err != nil {
				return nil, err
			}
			results[v] = append(results[v], r)
		}
	}
	return results, nil
}

// searchFlags asks for enough iterations that starting the process hardly counts.
func (s *session) searchFlags(p *problem) ([]string, error) {
	flags := []string{"--engine", "search", "--threads", "1", "--iterations"}
	for iterations := 1000; ; iterations *= 2 {
		counted := append(slices.Clip(flags), strconv.Itoa(iterations))
		r, err := s.run(s.Program, trial{p, "trial", counted, time.Minute})
		if err != nil {
			return nil, err
		}
		if r.seconds >= min(1, r.limit.Seconds()/4) || iterations > 1e8 {
			return counted, nil
		}
	}
}
