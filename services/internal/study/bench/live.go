package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/client"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

// live plays days against "labroute serve" with its default settings.
func (s *session) live() error {
	const days, requests, drivers = 4, 200, 8
	rows := []string{"day\tlate requests\tmedian ms\tworst ms\tstops moved\tlabroute\tinsertion\thindsight\tits bound"}
	var latency, moved, labrouteAbove, insertionAbove sample
	for seed := range uint64(days) {
		name := fmt.Sprint("town-", seed)
		if !s.wanted(name) {
			continue
		}
		town := simulate.Town(futureDate(0), requests, drivers, seed)
		scenario := simulate.NewScenario(town, simulate.Troubles{Late: 0.25, NotReady: 0.03, Delay: 0.3}, seed)
		result, err := s.playLive(scenario, name)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		inserted, err := simulate.Insertion(s.ctx, scenario, result.Night)
		if err != nil {
			return fmt.Errorf("%s by insertion: %w", name, err)
		}
		ctx, cancel := context.WithTimeout(s.ctx, 20*time.Second)
		best, err := solve.Day(ctx, scenario.Hindsight(), solve.Options{})
		cancel()
		if err != nil {
			return fmt.Errorf("%s with hindsight: %w", name, err)
		}
		own := slices.Sorted(slices.Values(result.LatencyMS))
		stops := sample{}
		for _, n := range result.Moved {
			stops = append(stops, float64(n))
		}
		latency = append(latency, own...)
		moved = append(moved, stops...)
		// A day's waiting is comparable only if it counts every request.
		if len(best.Unassigned) == 0 && result.Delivered == requests {
			labrouteAbove = append(labrouteAbove, 100*(result.Objective/best.Objective-1))
		}
		if len(best.Unassigned) == 0 && inserted.Delivered == requests {
			insertionAbove = append(insertionAbove, 100*(inserted.Objective/best.Objective-1))
		}
		bound := "none"
		if best.Bound != nil {
			bound = fmt.Sprintf("%.0f", *best.Bound)
		}
		rows = append(rows, fmt.Sprintf("%s\t%d\t%.0f\t%.0f\t%.2f\t%s\t%s\t%s\t%s",
			name, len(own), turnaround.Quantile(own, 0.5), own[len(own)-1], stops.mean(),
			waitingCell(result.Objective, requests-result.Delivered),
			waitingCell(inserted.Objective, requests-inserted.Delivered),
			waitingCell(best.Objective, len(best.Unassigned)), bound))
		fmt.Fprintln(s.Progress, rows[len(rows)-1])
	}
	s.ranServers = len(latency) > 0
	if !s.ranServers {
		return nil
	}
	s.table(rows)
	slices.Sort(latency)
	median := turnaround.Quantile(latency, 0.5)
	p99 := turnaround.Quantile(latency, 0.99)
	s.target(median <= 100, "a late request reaches its driver's stream in a median %.0f ms (100 ms)", median)
	s.target(p99 <= 500, "its 99th percentile is %.0f ms, of %d (500 ms)", p99, len(latency))
	s.target(moved.mean() <= 2, "on average %.2f other stops change driver (2)", moved.mean())
	s.noteAboveHindsight("labroute", labrouteAbove)
	s.noteAboveHindsight("cheapest insertion", insertionAbove)
	return nil
}

func waitingCell(objective float64, undelivered int) string {
	if undelivered > 0 {
		return fmt.Sprintf("%.0f (%d left)", objective, undelivered)
	}
	return fmt.Sprintf("%.0f", objective)
}

func (s *session) noteAboveHindsight(planner string, percents sample) {
	if len(percents) == 0 {
		s.note("%s: no day on which every request is delivered can be compared with hindsight", planner)
		return
	}
	s.note("%s ends %.1f %% above the best plan with hindsight; days on which it delivers all: %d",
		planner, percents.mean(), len(percents))
}

func (s *session) playLive(scenario *simulate.Scenario, name string) (*simulate.Result, error) {
	v, err := s.startAll(name)
	if err != nil {
		return nil, err
	}
	defer v.stop()
	server := &client.Client{Server: v.url, Token: v.token, Network: name}
	result, err := simulate.Play(s.ctx, scenario, simulate.Options{Server: server, Settle: time.Second})
	switch {
	case err != nil:
		return nil, err
	case len(result.Faults) > 0:
		return nil, errors.New(strings.Join(result.Faults, "\n"))
	case result.Disturbed:
		return nil, errors.New("something else changed the day, so its plans could not be checked")
	case len(result.LatencyMS) == 0:
		return nil, errors.New("no late request reached a driver")
	}
	return result, nil
}
