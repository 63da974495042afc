package bench

import (
	"fmt"
	"math"
	"slices"
)

// comparableSuites are those whose days every release can plan.
var comparableSuites = []string{"days", "search", "long", "roads", "homberger", "scale", "limits"}

// runBoth runs a trial with this program and with the other. They take turns to
// go first, so that neither gains from a warm cache.
func (s *session) runBoth(t trial) (*result, error) {
	var own, other *result
	runOwn := func() (err error) {
		own, err = s.run(s.Program, t)
		return err
	}
	runOther := func() (err error) {
		if other, err = s.run(s.Against, t); err != nil {
			return fmt.Errorf("--against: %w", err)
		}
		return nil
	}
	runs := []func() error{runOwn, runOther}
	if len(s.results)%2 == 1 {
		slices.Reverse(runs)
	}
	for _, run := range runs {
		if err := run(); err != nil {
			return nil, err
		}
	}
	own.other = other
	return own, nil
}

// compareWithOther prints how a suite's results stand to the other program's.
func (s *session) compareWithOther() {
	// Two runs of one program differ by about this much.
	const timeNoise, percentNoise = 1.05, 0.05

	rows := []string{"requests\tlimit\truns\tseconds\ttheirs\tratio\tobjective ratio\tproven\ttheirs" +
		"\tmean gap, %\ttheirs\tmost MB\ttheirs"}
	groups, members := grouped(s.results, func(r *result) group { return group{r.requests, r.limit.String()} })
	var slower, worse, looser int
	for _, g := range groups {
		own := members[g]
		var theirs []*result
		for _, r := range own {
			theirs = append(theirs, r.other)
		}
		ownTime := figures(own, seconds).sum()
		theirTime := figures(theirs, seconds).sum()
		above := figures(own, func(r *result) float64 { return r.rank.percentAbove(r.other.rank) }).mean()
		ownGap := figures(own, cappedGap).mean()
		theirGap := figures(theirs, cappedGap).mean()
		rows = append(rows, fmt.Sprintf("%d\t%s\t%d\t%.2f\t%.2f\t%.3f\t%.5f\t%d\t%d\t%.3f\t%.3f\t%.0f\t%.0f",
			g.requests, g.class, len(own), ownTime, theirTime, ownTime/theirTime, 1+above/100,
			proven(own), proven(theirs), ownGap, theirGap,
			figures(own, megabytes).most(), figures(theirs, megabytes).most()))
		if ownTime > theirTime*timeNoise {
			slower++
		}
		if above > percentNoise || math.IsNaN(above) { // NaN: each program leaves more undone on some day
			worse++
		}
		if ownGap > theirGap+percentNoise || proven(own) < proven(theirs) {
			looser++
		}
	}
	fmt.Fprintf(s.Report, "\nAgainst %s, run by run in turn. A run with no bound has a gap of 100 %%.\n\n", s.Against)
	s.table(rows)
	s.target(slower == 0, "no row is over 5 %% slower: %d of %d are", slower, len(groups))
	s.target(worse == 0, "no row's plans are over %g %% worse: %d of %d are", percentNoise, worse, len(groups))
	s.target(looser == 0, "no row proves less, to %g points of gap: %d of %d do", percentNoise, looser, len(groups))
}

// cappedGap is in percent, and 100 with no bound.
func cappedGap(r *result) float64 { return min(r.gap(), 100) }
