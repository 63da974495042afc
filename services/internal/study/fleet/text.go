package fleet

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/score"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

var (
	verdictWords = map[Verdict]string{
		Met:        "met",
		MetByFewer: "met by fewer",
		TooSmall:   "proven too small",
		NotFound:   "not found",
	}
	endingWords = map[Ending]string{
		AtBest:      "It is proven that more drivers cannot do better.",
		NoGain:      "The last driver gained nothing, so no more were tried. It is not proven that more cannot help.",
		TargetMet:   "For larger fleets too, give --max-drivers.",
		AtMax:       "Larger fleets were not tried.",
		Interrupted: "Interrupted: the last plan may have been cut short, and larger fleets were not tried.",
	}
)

func drivers(n int) string { return timetable.Count(n, "driver") }

// Text writes the report for a terminal.
func (r *Report) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Fleet sizes for %s, %s. Times are minutes.\n\n", r.Date, timetable.Count(r.Requests, "request"))
	rows := [][]string{{"Drivers", "Adds", "Unserved", "Mean", "Weighted", "90th", "Worst", "Driving", "Bound", "Gap"}}
	if r.Answer != nil {
		rows[0] = append(rows[0], "Target")
	}
	for _, s := range r.Sizes {
		rows = append(rows, s.cells(strconv.Itoa(s.Drivers)))
	}
	if r.Unlimited != nil {
		rows = append(rows, r.Unlimited.cells("no limit"))
	}
	score.WriteTable(&out, rows)

	out.WriteString("\nTurnaround is from ready to the lab, over the requests served. ")
	out.WriteString("Bound and gap are on the weighted mean.\n")
	fmt.Fprintf(&out, "The day has %s. Any more are copies of %s.\n", drivers(r.OwnDrivers), timetable.Escape(r.Copied))
	for _, note := range r.Notes {
		fmt.Fprintln(&out, note)
	}
	out.WriteString(score.TravelNote(r.TravelSource))
	for _, s := range r.Sizes {
		if s.MissedBreaks > 0 {
			fmt.Fprintf(&out, "The plan for %s gives up %s.\n",
				drivers(s.Drivers), timetable.Count(s.MissedBreaks, "break"))
		}
	}
	r.writeUnservable(&out)
	fmt.Fprintln(&out, endingWords[r.Ending])
	if r.Answer != nil {
		fmt.Fprintf(&out, "\nTarget: %s, with %s served.\n%s\n", &r.Answer.Target, r.servable(), r.Answer.sentence())
	}
	return out.String()
}

func (r *Report) servable() string {
	if n := len(r.Unservable); n > 0 {
		return fmt.Sprintf("all but the unservable %s", timetable.Count(n, "request"))
	}
	return "every request"
}

func (r *Report) writeUnservable(out *strings.Builder) {
	const most = 10
	if len(r.Unservable) > 0 {
		fmt.Fprintf(out, "No number of these drivers can serve %s:\n", timetable.Count(len(r.Unservable), "request"))
	}
	for _, u := range r.Unservable[:min(most, len(r.Unservable))] {
		fmt.Fprintf(out, "  %s: %s\n", timetable.Escape(u.Request), timetable.Escape(u.Detail))
	}
	if more := len(r.Unservable) - most; more > 0 {
		fmt.Fprintf(out, "  and %d more, which --output json lists\n", more)
	}
}

func (s *Size) cells(name string) []string {
	bound := "-"
	if s.MeanBound != nil {
		bound = score.Text(*s.MeanBound)
	}
	gap := s.gapText()
	cells := slices.Concat(
		[]string{name, timetable.Escape(s.Added), strconv.Itoa(s.Unserved)},
		s.Turnaround.Cells(),
		[]string{score.Text(s.Driving), bound, gap},
	)
	if s.Verdict != "" {
		cells = append(cells, verdictWords[s.Verdict])
	}
	return cells
}

func (f *Figures) gapText() string {
	switch {
	case f.Status == day.Optimal:
		return "optimal"
	case f.Gap == nil:
		return "no proof"
	}
	return fmt.Sprintf("%.2f%%", math.Ceil(*f.Gap*1e4)/100) // up, so that an open gap does not read as none
}

// Summary describes a size in one line.
func (s *Size) Summary() string { return drivers(s.Drivers) + ": " + s.summary() }

func (f *Figures) summary() string {
	line := fmt.Sprintf("%d unserved", f.Unserved)
	if f.Turnaround != nil {
		line += fmt.Sprintf(", weighted mean %s min", score.Text(f.Turnaround.WeightedMean))
	}
	return line
}

func (a *Answer) sentence() string {
	proof := "No size is proven too small."
	if a.TooSmall > 0 {
		proof = fmt.Sprintf("A fleet of %d or fewer is proven too small.", a.TooSmall)
	}
	switch {
	case a.Smallest == nil && a.Proven:
		return "It is proven that no number of these drivers meets the target."
	case a.Smallest == nil:
		return "No fleet that meets the target was found. " + proof
	case *a.Smallest == 1:
		return "1 driver meets the target."
	case a.Proven:
		return fmt.Sprintf("%s meet the target, and it is proven that fewer cannot.", drivers(*a.Smallest))
	default:
		return fmt.Sprintf("%s meet the target; no smaller fleet was found that does. %s", drivers(*a.Smallest), proof)
	}
}
