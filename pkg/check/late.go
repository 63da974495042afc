package check

import (
	"fmt"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// flagSlack lets late minutes be written to two decimals.
const flagSlack = 0.01

// lateFlags holds the misses that a stop or a trip states, until each is matched with
// a limit.
type lateFlags struct {
	planCheck *planCheck
	at        place
	stated    []day.Miss
	matched   []bool
}

func (a *planCheck) newLateFlags(at place, stated []day.Miss) lateFlags {
	return lateFlags{planCheck: a, at: at, stated: stated, matched: make([]bool, len(stated))}
}

// isViolation reports whether passing a limit by that many minutes is a violation. On a
// day under way, a miss that the plan flags is not.
func (f lateFlags) isViolation(request, limit string, minutes float64) bool {
	i := slices.IndexFunc(f.stated, func(m day.Miss) bool { return m.Request == request && m.Limit == limit })
	if i < 0 || f.planCheck.progress == nil {
		return after(minutes, 0)
	}
	f.matched[i] = true
	if !(math.Abs(f.stated[i].Minutes-max(0, minutes)) <= flagSlack) {
		f.planCheck.report(wrongLateness, f.place(i), "%q is missed by %s min, not %s",
			limit, number(max(0, minutes)), number(f.stated[i].Minutes))
	}
	return false
}

// isFlagged reports whether a trip is flagged for a limit that any day may miss.
func (f lateFlags) isFlagged(limit string, minutes float64) bool {
	i := slices.IndexFunc(f.stated, func(m day.Miss) bool {
		return m.Limit == limit && math.Abs(m.Minutes-minutes) <= flagSlack
	})
	if i >= 0 {
		f.matched[i] = true
	}
	return i >= 0
}

// reportUnmatched reports the flags that matched nothing.
func (f lateFlags) reportUnmatched() {
	for i, matched := range f.matched {
		switch {
		case matched:
		case f.planCheck.progress == nil:
			f.planCheck.report(wrongLateness, f.place(i), "no limit may be missed on a day that is not under way")
		default:
			f.planCheck.report(wrongLateness, f.place(i), "there is no limit %q to miss here", f.stated[i].Limit)
		}
	}
}

func (f lateFlags) place(i int) string { return f.at.key(fmt.Sprintf("late[%d]", i)) }
