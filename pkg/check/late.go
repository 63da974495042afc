package check

import (
	"fmt"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// flagSlack lets late minutes be written to two decimals.
const flagSlack = 0.01

// flags holds the misses that a stop or a trip admits to, until each is matched
// with a limit.
type flags struct {
	audit   *audit
	at      place
	stated  []day.Miss
	matched []bool
}

func (a *audit) flags(at place, stated []day.Miss) flags {
	return flags{audit: a, at: at, stated: stated, matched: make([]bool, len(stated))}
}

// misses reports whether passing a limit by so many minutes breaks its rule.
// On a day under way it does not if it is flagged.
func (f flags) misses(request, limit string, minutes float64) bool {
	i := slices.IndexFunc(f.stated, func(m day.Miss) bool { return m.Request == request && m.Limit == limit })
	if i < 0 || f.audit.progress == nil {
		return after(minutes, 0)
	}
	f.matched[i] = true
	if !(math.Abs(f.stated[i].Minutes-max(0, minutes)) <= flagSlack) {
		f.audit.report(wrongLateness, f.place(i), "%q is missed by %s min, not %s",
			limit, number(max(0, minutes)), number(f.stated[i].Minutes))
	}
	return false
}

// admits reports whether a trip is flagged for a limit that any day may miss.
func (f flags) admits(limit string, minutes float64) bool {
	i := slices.IndexFunc(
		f.stated,
		func(m day.Miss) bool { return m.Limit == limit && math.Abs(m.Minutes-minutes) <= flagSlack },
	)
	if i >= 0 {
		f.matched[i] = true
	}
	return i >= 0
}

// done reports the flags that matched nothing.
func (f flags) done() {
	for i, matched := range f.matched {
		switch {
		case matched:
		case f.audit.progress == nil:
			f.audit.report(wrongLateness, f.place(i), "no limit may be missed on a day that is not under way")
		default:
			f.audit.report(wrongLateness, f.place(i), "there is no limit %q to miss here", f.stated[i].Limit)
		}
	}
}

func (f flags) place(i int) string { return f.at.key(fmt.Sprintf("late[%d]", i)) }
