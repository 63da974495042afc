package table

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

func (r *reader) readRequests() {
	r.learnConventions(pickupTimes, "date")
	dates := make([]string, len(r.rows))
	counts := map[string]int{}
	for i, w := range r.rows {
		ready, _ := r.moment(w, "ready", r.value(w, "ready"))
		dates[i] = cmp.Or(r.date(w, "date"), ready.date)
		if dates[i] != "" {
			counts[dates[i]]++
		}
	}
	settled := r.settleDate(dates, counts)

	p := r.pickups(r.day.Date, r.day.Timezone)
	requests := make([]day.Request, 0, len(r.rows))
	for i, w := range r.rows {
		otherDate := dates[i] != "" && dates[i] != r.day.Date
		if otherDate && (r.options.OtherDates != "keep" || !settled) {
			continue
		}
		if q := p.read(w, dates[i]); p.admit(w, &q, "r-") {
			requests = append(requests, q)
		}
	}
	r.Keep(requests, r.day.Requests)
	if !r.raised["date_order"] { // or times would be judged on the wrong date
		validate(r, []string{"requests"}, requests, p.kept, func(part []day.Request) *day.Day {
			d := p.networkFor(len(part), func(i int) day.Request { return part[i] })
			d.Date = r.day.Date
			d.Requests = part
			return d
		})
	}
	r.Items = len(requests)
	if !r.has("id") && r.Items > 0 {
		r.warnAt(0, "id", "there is no id column, so ids are made from what each row says: "+
			"a row that is changed and sent again is a new request")
	}
	if len(r.day.Requests) > 0 {
		amended := func(q day.Request) bool { return p.seen[q.ID].count > 0 }
		others := slices.DeleteFunc(slices.Clone(r.day.Requests), amended)
		requests = append(others, requests...)
	}
	r.day.Requests = requests
}

// settleDate gives the day a date if it has none, and reports whether it is
// known what becomes of the rows of other dates.
func (r *reader) settleDate(dates []string, counts map[string]int) bool {
	all := slices.Sorted(maps.Keys(counts))
	if r.day.Date == "" {
		r.day.Date = r.options.Today
		if len(all) > 0 {
			r.day.Date = all[0]
		}
		if len(all) > 1 {
			var choices []Choice
			for _, date := range all {
				choices = append(choices, choice("for that day", date))
			}
			remark := r.remark(0, "", "the rows are for %d dates, and a plan is for one", len(all))
			r.add(remark.settledBy("date", choices...))
			return false
		}
	}
	first := slices.IndexFunc(dates, func(date string) bool { return date != "" && date != r.day.Date })
	if first < 0 {
		return true
	}
	all = slices.DeleteFunc(all, func(date string) bool { return date == r.day.Date })
	others := 0
	for _, date := range all {
		others += counts[date]
	}
	field := "date"
	if !r.has(field) {
		field = "ready"
	}
	m := r.remark(r.rows[first].number, field, "is not on %s (rows on other dates: %d, on %s)",
		r.day.Date, others, shorten(strings.Join(all, ", "), 60))
	switch r.options.OtherDates {
	case "":
		skip := choice("to leave them out", "skip")
		keep := choice("to plan them with this day", "keep")
		r.add(m.settledBy("other_dates", skip, keep))
		return false
	case "skip":
		m.Message += "; they are skipped"
		r.warn(m)
	}
	return true
}
