package compare

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/score"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

var (
	groupNames = map[day.Priority]string{
		allPriorities: "All",
		day.Stat:      "STAT",
		day.Urgent:    "urgent",
		day.Routine:   "routine",
	}
	breachWords = map[string]string{
		"available":         "works %s outside their hours",
		"max_shift_minutes": "works %s over the shift limit",
		"break":             "has no time for the break of %s",
		"timetable":         "runs up to %s behind the route's times",
	}
)

func requests(n int) string { return timetable.Count(n, "request") }

// Text writes the report for a terminal.
func (r *Report) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Fixed routes against the plan for %s, %s\n\n", r.Date, requests(len(r.Requests)))
	score.WriteTable(&out, [][]string{
		{"", "Drivers", "On time", "Late", "Missed", "Driving"},
		r.Fixed.cells("Fixed routes"),
		r.Planned.cells("Plan"),
	})
	if len(r.Both) > 0 {
		r.writeTurnarounds(&out)
	}
	r.writeFailings(&out, "On the fixed routes", r.Fixed, func(q Request) Outcome { return q.Fixed })
	r.writeFailings(&out, "In the plan", r.Planned, func(q Request) Outcome { return q.Planned })

	out.WriteString("\n")
	for _, note := range r.Notes {
		fmt.Fprintln(&out, note)
	}
	fmt.Fprintf(&out, "%sThe plan: %s\n\n%s", score.TravelNote(r.TravelSource), timetable.Proof(r.Plan), r.verdict())
	return out.String()
}

func (s *Side) cells(name string) []string {
	return []string{
		name,
		strconv.Itoa(s.Drivers),
		strconv.Itoa(s.OnTime),
		strconv.Itoa(s.Late),
		strconv.Itoa(s.Missed),
		score.Text(s.Driving) + " min",
	}
}

func (r *Report) writeTurnarounds(out *strings.Builder) {
	fmt.Fprintf(out, "\nMinutes from ready to the lab, fixed routes → plan, for the %s that both deliver\n",
		requests(r.Both[0].Requests))
	rows := [][]string{{"", "Requests", "Mean", "Weighted", "90th", "Worst"}}
	for _, g := range r.Both {
		cells := []string{groupNames[g.Priority], strconv.Itoa(g.Requests)}
		planned := g.Planned.Cells()
		for i, fixed := range g.Fixed.Cells() {
			cells = append(cells, fixed+" → "+planned[i])
		}
		rows = append(rows, cells)
	}
	score.WriteTable(out, rows)
}

// writeFailings lists one side's breaches, and the requests that it misses or delivers late.
func (r *Report) writeFailings(out *strings.Builder, title string, s Side, side func(Request) Outcome) {
	const most = 20
	var lines []string
	for _, b := range s.Breaches {
		lines = append(lines,
			"Driver "+b.Driver+" "+fmt.Sprintf(breachWords[b.Limit], timetable.Duration(math.Ceil(b.Minutes)))+".")
	}
	for _, q := range r.Requests {
		o := side(q)
		name := fmt.Sprintf("%s (%s) at %s", q.ID, groupNames[q.Priority], q.Site)
		var late []string
		for _, m := range o.Late {
			late = append(late, timetable.Late(m))
		}
		if o.Turnaround == nil {
			lines = append(lines, name+" is missed. "+o.Detail)
		} else if late != nil {
			lines = append(lines, name+" is "+strings.Join(late, ", and ")+".")
		}
	}
	if len(lines) > most {
		lines = append(lines[:most], fmt.Sprintf("and %d more, which --output json lists", len(lines)-most))
	}
	if lines != nil {
		fmt.Fprintf(out, "\n%s:\n", title)
	}
	for _, line := range lines {
		fmt.Fprintln(out, " ", timetable.Escape(line))
	}
}

// verdict states the difference, and then what each side leaves undone.
func (r *Report) verdict() string {
	change := func(from, to float64, less, more string) string {
		if math.Abs(to-from) < 0.05 {
			return "the same"
		}
		if to > from {
			return score.Text(to-from) + " min " + more
		}
		return score.Text(from-to) + " min " + less
	}
	if len(r.Both) == 0 {
		return "No request is delivered by both, so turnaround cannot be compared.\n"
	}
	all := r.Both[0]
	text := fmt.Sprintf(
		"With the plan, mean turnaround is %s (weighted: %s), and driving is %s.\n",
		change(all.Fixed.Mean, all.Planned.Mean, "shorter", "longer"),
		change(all.Fixed.WeightedMean, all.Planned.WeightedMean, "shorter", "longer"),
		change(r.Fixed.Driving, r.Planned.Driving, "less", "more"),
	)
	if r.OnlyPlan > 0 {
		text += fmt.Sprintf("The plan also delivers %s that the fixed routes miss. That work is in its driving.\n",
			requests(r.OnlyPlan))
	}
	if r.OnlyFixed > 0 {
		text += fmt.Sprintf(
			"The plan leaves out %s that the fixed routes deliver, so these figures flatter the plan.\n",
			requests(r.OnlyFixed))
	}
	return text
}
