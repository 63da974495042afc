package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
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
	switch m {
	case Mean:
		return t.Mean
	case P90:
		return t.P90
	case Worst:
		return t.Worst
	default:
		return t.WeightedMean
	}
}

// Target is met by a plan whose Measure is at most Minutes, that gives up no
// break, and that serves every request but those which no fleet can.
type Target struct {
	Measure Measure `json:"measure"`
	Minutes float64 `json:"minutes"`
}

// ParseTarget reads [MEASURE=]TIME, where TIME is minutes or has units.
func ParseTarget(text string) (*Target, error) {
	const longest = 14 * 24 * 60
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
		return nil, errors.New("expected minutes, such as 45 or 1h30m, " +
			"which may follow weighted-mean=, mean=, p90= or worst=")
	}
	return t, nil
}

func (t *Target) String() string {
	return fmt.Sprintf("a %s turnaround of at most %g min", measureNames[t.Measure], round.TenThousandths(t.Minutes))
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

// targetCheck says whether plans meet a target, and what their bounds prove about it.
type targetCheck struct {
	*Target
	// unservable holds the ids of the requests that no fleet can serve.
	unservable map[string]bool
	// count, weight and heaviest are the number, the total weight and the greatest
	// weight of the other requests.
	count, weight, heaviest float64
}

func newTargetCheck(t *Target, d *day.Day, unservable []day.Unassigned) *targetCheck {
	c := &targetCheck{Target: t, unservable: map[string]bool{}}
	for _, u := range unservable {
		c.unservable[u.Request] = true
	}
	for _, q := range d.Requests {
		if c.unservable[q.ID] {
			continue
		}
		weight := float64(d.Weight(q.Priority))
		c.count++
		c.weight += weight
		c.heaviest = max(c.heaviest, weight)
	}
	return c
}

func (c *targetCheck) met(s *Figures) bool {
	return s.Unserved == len(c.unservable) && s.MissedBreaks == 0 && s.Turnaround != nil &&
		c.Measure.of(s.Turnaround) <= round.TenThousandths(c.Minutes)
}

// ruledOut reports whether it is proven that no plan of this size meets the target.
func (c *targetCheck) ruledOut(s *Size) bool {
	for _, u := range s.Plan.Unassigned {
		provenLeftOut := s.Status == day.Optimal || u.Reason != day.NoRoom
		if provenLeftOut && !c.unservable[u.Request] {
			return true
		}
	}
	// A plan that meets the target leaves no more weight unassigned and gives up no
	// more breaks than any other, so the bound holds for it. Its objective is at most
	// this much.
	var most float64
	switch c.Measure {
	case WeightedMean, Worst:
		most = c.Minutes * c.weight
	case Mean:
		most = c.Minutes * c.count * c.heaviest
	default: // a percentile leaves the rest free to be as long as they like
		return false
	}
	const rounding = 1e-4 // of a measure, in minutes
	return s.Bound != nil && *s.Bound > most*(1+tolerance+rounding/c.Minutes)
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

// answer finds the smallest size that meets the target, and gives each size its
// verdict. Unlimited may be nil.
func (c *targetCheck) answer(sizes []*Size, unlimited *Size) *Answer {
	a := &Answer{Target: *c.Target}
	noFleetCan := unlimited != nil && c.ruledOut(unlimited)
	for _, s := range sizes {
		switch {
		case c.met(&s.Figures):
			s.Verdict = Met
			a.Smallest = cmp.Or(a.Smallest, &s.Drivers)
		case a.Smallest != nil:
			s.Verdict = MetByFewer
		case noFleetCan || c.ruledOut(s):
			a.TooSmall = s.Drivers
		}
	}
	for _, s := range sizes {
		if s.Drivers <= a.TooSmall { // a larger fleet could drive any plan of this one
			s.Verdict = TooSmall
		}
		s.Verdict = cmp.Or(s.Verdict, NotFound)
	}
	a.Proven = noFleetCan
	if a.Smallest != nil {
		a.Proven = *a.Smallest == a.TooSmall+1
	}
	return a
}
