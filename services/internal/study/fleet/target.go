package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/score"
)

// Measure is one way to sum up turnarounds.
type Measure string

// The measures. Plans minimise the first.
const (
	WeightedMean Measure = "weighted-mean"
	Mean         Measure = "mean"
	P90          Measure = "p90"
	Worst        Measure = "worst"
)

var measureNames = map[Measure]string{
	WeightedMean: "weighted mean",
	Mean:         "mean",
	P90:          "90th percentile",
	Worst:        "worst",
}

func (m Measure) of(t *score.Turnaround) float64 {
	return map[Measure]float64{WeightedMean: t.WeightedMean, Mean: t.Mean, P90: t.P90, Worst: t.Worst}[m]
}

// Target is met by a plan whose Measure is at most Minutes, that gives up no
// break, and that serves every request but those which no fleet can.
type Target struct {
	Measure Measure `json:"measure"`
	Minutes float64 `json:"minutes"`
}

// ParseTarget reads [MEASURE=]TIME, where TIME is minutes or has units.
func ParseTarget(text string) (*Target, error) {
	const longest = 20_160
	t := &Target{Measure: WeightedMean}
	if name, rest, named := strings.Cut(strings.ToLower(text), "="); named {
		t.Measure = Measure(strings.ReplaceAll(name, "_", "-"))
		text = rest
	}
	var err error
	if t.Minutes, err = strconv.ParseFloat(text, 64); err != nil {
		span, _ := time.ParseDuration(text) // 0 if it is none
		t.Minutes = span.Minutes()
	}
	if sensible := t.Minutes > 0 && t.Minutes <= longest; !sensible || measureNames[t.Measure] == "" {
		return nil, errors.New(
			"expected minutes, such as 45 or 1h30m, which may follow weighted-mean=, mean=, p90= or worst=",
		)
	}
	return t, nil
}

func (t *Target) String() string {
	return fmt.Sprintf("a %s turnaround of at most %g min", measureNames[t.Measure], score.Round(t.Minutes))
}

// Verdict says how a size stands to the target.
type Verdict string

// The verdicts.
const (
	Met Verdict = "met"
	// MetByFewer: this size's plan misses the target, but a smaller one's meets it.
	MetByFewer Verdict = "met_by_fewer"
	// TooSmall: it is proven that no plan of this size meets the target.
	TooSmall Verdict = "too_small"
	// NotFound: this plan misses the target, and another may meet it.
	NotFound Verdict = "not_found"
)

// judge holds sizes against a target.
type judge struct {
	*Target
	// unservable holds the ids of the requests that no fleet can serve.
	unservable map[string]bool
	// count, weight and heaviest describe the others.
	count, weight, heaviest float64
}

func newJudge(t *Target, d *day.Day, unservable []day.Unassigned) *judge {
	j := &judge{Target: t, unservable: map[string]bool{}}
	for _, u := range unservable {
		j.unservable[u.Request] = true
	}
	for _, q := range d.Requests {
		if w := float64(d.Weight(q.Priority)); !j.unservable[q.ID] {
			j.count = j.count + 1
			j.weight = j.weight + w
			j.heaviest = max(j.heaviest, w)
		}
	}
	return j
}

func (j *judge) met(s *Figures) bool {
	return s.Unserved == len(j.unservable) && s.MissedBreaks == 0 && s.Turnaround != nil &&
		j.Measure.of(s.Turnaround) <= score.Round(j.Minutes)
}

// ruledOut reports whether it is proven that no plan of this size meets the target.
func (j *judge) ruledOut(s *Size) bool {
	if slices.ContainsFunc(s.Plan.Unassigned, func(u day.Unassigned) bool {
		return !j.unservable[u.Request] && (s.Status == day.Optimal || u.Reason != day.NoRoom)
	}) {
		return true
	}
	// A plan that meets the target leaves no more weight unassigned and gives up no
	// more breaks than any other, so the bound holds for it. Its objective is at most
	// this much.
	var most float64
	switch j.Measure {
	case WeightedMean, Worst:
		most = j.Minutes * j.weight
	case Mean:
		most = j.Minutes * j.count * j.heaviest
	default: // a percentile leaves the rest free to be as long as they like
		return false
	}
	const rounding = 1e-4 // of a measure, in minutes
	return s.Bound != nil && *s.Bound > most*(1+tolerance+rounding/j.Minutes)
}

// Answer is the smallest fleet that meets a target.
type Answer struct {
	Target
	// Smallest is the least size found to meet it, or nil.
	Smallest *int `json:"smallest_found"`
	// TooSmall is the largest size that is proven not to, or 0.
	TooSmall int `json:"proven_too_small"`
	// Proven says that no smaller fleet than Smallest meets it or, without a
	// Smallest, that no fleet does.
	Proven bool `json:"proven"`
}

// answer also gives each size its verdict. Unlimited may be nil.
func (j *judge) answer(sizes []*Size, unlimited *Size) *Answer {
	a := &Answer{Target: *j.Target}
	hopeless := unlimited != nil && j.ruledOut(unlimited)
	for _, s := range sizes {
		switch {
		case j.met(&s.Figures):
			s.Verdict, a.Smallest = Met, cmp.Or(a.Smallest, &s.Drivers)
		case a.Smallest != nil:
			s.Verdict = MetByFewer
		case hopeless || j.ruledOut(s):
			a.TooSmall = s.Drivers
		}
	}
	for _, s := range sizes {
		if s.Drivers <= a.TooSmall { // its plans are plans of that size too
			s.Verdict = TooSmall
		}
		s.Verdict = cmp.Or(s.Verdict, NotFound)
	}
	a.Proven = hopeless
	if a.Smallest != nil {
		a.Proven = *a.Smallest == a.TooSmall+1
	}
	return a
}
