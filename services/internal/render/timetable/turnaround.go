package timetable

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
)

// WriteTurnaround writes a day's report, with a row for each site if bySite is
// set. d supplies the sites' names, and may be nil.
func WriteTurnaround(w io.Writer, d *day.Day, report *turnaround.DayReport, bySite bool) error {
	var out strings.Builder
	var statuses []string
	for _, status := range []ledger.Status{
		ledger.StatusDelivered, ledger.StatusPickedUp, ledger.StatusStranded, ledger.StatusPlanned,
		ledger.StatusReceived, ledger.StatusUnassigned, ledger.StatusCancelled,
	} {
		if n := report.Statuses[status]; n > 0 {
			statuses = append(statuses, fmt.Sprint(n, " ", strings.ReplaceAll(string(status), "_", " ")))
		}
	}
	if statuses == nil {
		_, err := fmt.Fprintf(w, "%s has no requests.\n", report.Date)
		return err
	}
	fmt.Fprintf(&out, "Requests of %s: %s\n\nMinutes from ready to the lab, as planned → as it happened\n",
		report.Date, strings.Join(statuses, ", "))

	rows := [][]string{{"", "Requests", "Mean", "Median", "90th percentile", "Late"}}
	rows = append(rows, groupRow("All", report.All))
	for _, g := range report.ByPriority {
		name := strings.Replace(Escape(g.Name), string(day.Stat), "STAT", 1)
		rows = append(rows, groupRow(name, g))
	}
	if bySite {
		l := newLegend(d, "", "")
		for _, g := range report.BySite {
			rows = append(rows, groupRow(l.site(g.Name), g))
		}
	}
	writeTable(&out, rows)
	_, err := io.WriteString(w, out.String())
	return err
}

func groupRow(name string, g turnaround.Group) []string {
	planned := spreadFigures(g.Planned)
	actual := spreadFigures(g.Actual)
	row := []string{name, strconv.Itoa(g.Requests)}
	for i := range planned {
		row = append(row, planned[i]+" → "+actual[i])
	}
	return append(row, strconv.Itoa(g.Late))
}

// spreadFigures writes the mean, the median and the 90th percentile, or dashes if
// s is nil.
func spreadFigures(s *turnaround.Spread) []string {
	if s == nil {
		return []string{"-", "-", "-"}
	}
	return []string{fmt.Sprintf("%.1f", s.Mean), fmt.Sprintf("%.1f", s.Median), fmt.Sprintf("%.1f", s.P90)}
}
