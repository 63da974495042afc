package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/trace"
)

// warm solves a day, then its next day twice: cold, and from the first's plan.
func (s *session) warm() error {
	problems, err := s.largeProblems()
	problems = slices.DeleteFunc(problems, func(p *problem) bool { return p.requests != 400 })
	if err != nil || len(problems) == 0 {
		return err
	}
	rows := []string{"day\tcold objective\tfirst cold plan\tfirst warm plan\tcold reaches it, s\twarm reaches it, s"}
	var againstLimit, againstCold sample
	for _, p := range problems {
		cold, warm, err := s.coldAndWarm(p, atAnotherTime, 10*time.Second)
		if err != nil {
			return err
		}
		reached := func(p trace.Point) bool {
			return p.Unassigned <= len(cold.plan.Unassigned) && p.Objective <= cold.plan.Objective*(1+1e-6)
		}
		above := func(r *result) float64 { return 100 * (r.trace[0].Objective/cold.plan.Objective - 1) }
		rows = append(rows, fmt.Sprintf("%s\t%.1f\t%+.2f %%\t%+.2f %%\t%.2f\t%.2f", p.name, cold.plan.Objective,
			above(cold), above(warm), cold.when(reached), warm.when(reached)))
		againstLimit = append(againstLimit, cold.limit.Seconds()/warm.when(reached))
		againstCold = append(againstCold, cold.when(reached)/warm.when(reached))
	}
	s.table(rows)
	s.target(againstLimit.median() >= 10,
		"warm reaches the cold run's objective 10 times sooner than that run's limit, median: %.1f",
		againstLimit.median())
	s.target(againstCold.median() >= 10, "and 10 times sooner than the cold run itself reached it, median: %.1f",
		againstCold.median())
	return nil
}

// coldAndWarm solves a day, and then its next day both cold and from that plan.
func (s *session) coldAndWarm(
	p *problem, change requestChange, warmLimit time.Duration,
) (cold, warm *result, err error) {
	const limit = 10 * time.Second
	yesterday, err := s.solve(trial{p, "yesterday", []string{"--engine", "auto"}, limit})
	if err != nil {
		return nil, nil, err
	}
	plan, err := s.write("yesterday", yesterday.plan)
	if err != nil {
		return nil, nil, err
	}
	d, err := p.load()
	if err != nil {
		return nil, nil, err
	}
	next, err := s.madeUpProblem(p.name+"-next", nextDay(d, change))
	if err != nil {
		return nil, nil, err
	}
	if cold, err = s.solve(trial{next, "cold", []string{"--engine", "auto"}, limit}); err != nil {
		return nil, nil, err
	}
	warm, err = s.solve(trial{next, "warm", []string{"--engine", "auto", "--warm-start", plan}, warmLimit})
	return cold, warm, err
}

// requestChange makes a new request out of one of a valid day's.
type requestChange func(d *day.Day, q day.Request, rng *rand.Rand) day.Request

// atAnotherTime makes a request ready at a random time within its window.
func atAnotherTime(d *day.Day, q day.Request, rng *rand.Rand) day.Request {
	clock, _ := d.Clock() // the day is valid
	ready := clock.Minutes(q.Ready, 0)
	q.Ready = day.Minutes(ready + rng.Float64()*(clock.Minutes(q.Due, ready)-ready))
	return q
}

// atAnotherSite moves a request to the site of a random other, and so keeps the
// width of its window.
func atAnotherSite(d *day.Day, q day.Request, rng *rand.Rand) day.Request {
	q.Site = d.Requests[rng.IntN(len(d.Requests))].Site
	return q
}

// nextDay gives every request a new id, and replaces a tenth of them, each by a
// random other that is changed.
func nextDay(d *day.Day, change requestChange) *day.Day {
	rng := rand.New(rand.NewPCG(1, 2))
	clock, _ := d.Clock() // the day is valid
	next := *d
	next.Date = clock.At(36 * 60).Format(time.DateOnly)
	next.Requests = slices.Clone(d.Requests)
	for _, j := range rng.Perm(len(d.Requests))[:len(d.Requests)/10] {
		next.Requests[j] = change(d, d.Requests[rng.IntN(len(d.Requests))], rng)
	}
	for j := range next.Requests {
		next.Requests[j].ID = fmt.Sprintf("next-%d", j)
	}
	return &next
}
