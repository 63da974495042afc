package bench

import (
	"fmt"
	"math"
	"time"
)

// The suites that time the compact MIP against auto, on the 25-request days.

func (s *session) mip() error {
	_, err := s.race(
		trial{variant: "working", flags: []string{"--engine", "mip", "--form", "working"}, limit: 10 * time.Second},
		trial{variant: "published", flags: []string{"--engine", "mip", "--form", "published"}, limit: time.Minute},
	)
	return err
}

func (s *session) baseline() error {
	speedup, err := s.race(
		trial{
			variant: "published",
			flags:   []string{"--engine", "mip", "--form", "published", "--no-mip-start"},
			limit:   time.Minute,
		},
	)
	if err == nil && len(s.results) > 0 {
		s.target(speedup >= 50, "auto is 50 times faster, geometric mean: %.1f", speedup)
	}
	return err
}

// race runs auto and then each rival. It returns how many times faster auto is
// than the last, over the days that both prove, or 0 if there are none.
func (s *session) race(rivals ...trial) (speedup float64, err error) {
	problems, err := s.listed(25)
	if err != nil || len(problems) == 0 {
		return 0, err
	}
	auto, err := s.solveAll(problems, "auto", time.Minute, "--engine", "auto")
	if err != nil {
		return 0, err
	}
	rows := []string{
		"form\tlimit\tproven\tequal to best known\tmedian s when proven\tauto is faster by\tdays on which the MIP is faster",
	}
	differ := 0
	for _, rival := range rivals {
		results, err := s.solveAll(problems, rival.variant, rival.limit, rival.flags...)
		if err != nil {
			return 0, err
		}
		var times, ratios sample
		equal, wins := 0, 0
		for at, r := range results {
			if !r.proven() || !auto[at].proven() {
				continue
			}
			times = append(times, r.seconds)
			ratios = append(ratios, r.seconds/auto[at].seconds)
			if math.Abs(r.plan.Objective-r.bestKnown) < 1e-3 {
				equal++
			}
			if r.seconds < auto[at].seconds {
				wins++
			}
		}
		speedup = 0
		differ = differ + len(times) - equal
		if len(times) > 0 {
			speedup = ratios.geometricMean()
			rows = append(rows, fmt.Sprintf("%s\t%v\t%d of %d\t%d\t%.2f\t%.1f times\t%d",
				rival.variant, results[0].limit, len(times), len(results), equal, times.median(), speedup, wins))
		}
	}
	s.table(rows)
	s.target(differ == 0, "the MIP's proven optima equal the best known: %d differ", differ)
	return speedup, nil
}
