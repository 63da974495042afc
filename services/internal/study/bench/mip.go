package bench

import (
	"fmt"
	"math"
	"time"
)

// The suites that time the compact MIP against auto, on the 25-request days.

func (s *session) mip() error {
	_, err := s.timeAgainstAuto(
		trial{variant: "working", flags: []string{"--engine", "mip", "--form", "working"}, limit: 10 * time.Second},
		trial{variant: "published", flags: []string{"--engine", "mip", "--form", "published"}, limit: time.Minute},
	)
	return err
}

func (s *session) baseline() error {
	speedup, err := s.timeAgainstAuto(trial{
		variant: "published",
		flags:   []string{"--engine", "mip", "--form", "published", "--no-mip-start"},
		limit:   time.Minute,
	})
	if err == nil && len(s.results) > 0 {
		s.target(speedup >= 50, "auto is 50 times faster, geometric mean: %.1f", speedup)
	}
	return err
}

// timeAgainstAuto runs auto and then each form of the MIP. It returns how many times
// faster auto is than the last, over the days that both prove, or 0 if there are none.
func (s *session) timeAgainstAuto(forms ...trial) (speedup float64, err error) {
	problems, err := s.listed(25)
	if err != nil || len(problems) == 0 {
		return 0, err
	}
	auto, err := s.solveAll(problems, "auto", time.Minute, "--engine", "auto")
	if err != nil {
		return 0, err
	}
	rows := []string{
		"form\tlimit\tproven\tequal to best known\tmedian s when proven" +
			"\tauto is faster by\tdays on which the MIP is faster",
	}
	optima := 0
	differ := 0
	for _, form := range forms {
		results, err := s.solveAll(problems, form.variant, form.limit, form.flags...)
		if err != nil {
			return 0, err
		}
		var times, ratios sample
		equal, wins := 0, 0
		for at, r := range results {
			if !r.proven() {
				continue
			}
			optima++
			isBestKnown := unserved(r) == 0 && math.Abs(r.plan.Objective-r.bestKnown) < 1e-3
			if !isBestKnown {
				differ++
			}
			if !auto[at].proven() {
				continue
			}
			times = append(times, r.seconds)
			ratios = append(ratios, r.seconds/auto[at].seconds)
			if isBestKnown {
				equal++
			}
			if r.seconds < auto[at].seconds {
				wins++
			}
		}
		speedup = 0

		if len(times) > 0 {
			speedup = ratios.geometricMean()
			rows = append(rows, fmt.Sprintf("%s\t%v\t%d of %d\t%d\t%.2f\t%.1f times\t%d",
				form.variant, results[0].limit, len(times), len(results), equal, times.median(), speedup, wins))
		}
	}
	s.table(rows)
	if optima == 0 {
		s.target(false, "the MIP's proven optima equal the best known: it proved none")
	} else {
		s.target(differ == 0, "the MIP's proven optima equal the best known: %d differ", differ)
	}
	return speedup, nil
}
