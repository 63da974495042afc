package table

import (
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

var priorities = map[string]day.Priority{
	"routine": day.Routine, "normal": day.Routine, "standard": day.Routine, "regular": day.Routine,
	"urgent": day.Urgent, "high": day.Urgent, "asap": day.Urgent,
	"stat": day.Stat, "emergency": day.Stat,
}

func (r *reader) priority(w row) day.Priority {
	text := r.value(w, "priority")
	p, ok := priorities[strings.TrimRight(text, ".!")]
	if !ok && text != "" {
		r.unreadable(w, "priority", "routine, urgent or stat")
	}
	return p
}

func (r *reader) yes(w row, field string) bool {
	switch strings.TrimRight(r.value(w, field), ".") {
	case "yes", "y", "true", "1", "x", "✓":
		return true
	case "", "no", "n", "false", "0":
	default:
		r.unreadable(w, field, "yes or no")
	}
	return false
}

var (
	week       = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
	dayRange   = pattern(` ?- ?| (?:to|through|thru) `)
	weekGroups = strings.NewReplacer(
		"every day", "mon-sun", "everyday", "mon-sun", "daily", "mon-sun", "all", "mon-sun", "weekdays", "mon-fri",
		"weekday", "mon-fri", "weekends", "sat-sun", "weekend", "sat-sun", "m-f", "mon-fri", " and ", " ", ".", "",
	)
)

// weekdays reads days and ranges, such as "Mon-Wed, Sat". Every day is nil.
func (r *reader) weekdays(w row) (days []string) {
	var on [7]bool
	text := dayRange().ReplaceAllString(weekGroups.Replace(r.value(w, "weekdays")), "-")
	for _, item := range strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(" ,;/|&+", c) }) {
		from, to, ranged := strings.Cut(item, "-")
		if !ranged {
			to = from
		}
		first := weekdayNamed(from)
		last := weekdayNamed(to)
		if first < 0 || last < 0 {
			r.unreadable(w, "weekdays", `a list of weekdays, such as "Mon-Fri" or "Mon Wed Sat"`)
			return nil
		}
		for i := first; i != last; i = (i + 1) % len(week) {
			on[i] = true
		}
		on[last] = true
	}
	for i, name := range week {
		if on[i] {
			days = append(days, name[:3])
		}
	}
	if len(days) == len(week) {
		return nil
	}
	return days
}

func weekdayNamed(name string) int {
	name = strings.TrimSuffix(name, "s") // Weds, Mondays
	return slices.IndexFunc(week, func(full string) bool { return len(name) > 1 && strings.HasPrefix(full, name) })
}
