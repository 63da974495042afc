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
	row := func(name string, g turnaround.Group) {
		pair := func(figure func(*turnaround.Spread) float64) string {
			cells := []string{"-", "-"}
			for i, spread := range []*turnaround.Spread{g.Planned, g.Actual} {
				if spread != nil {
					cells[i] = strconv.FormatFloat(figure(spread), 'f', 1, 64)
				}
			}
			return strings.Join(cells, " → ")
		}
		rows = append(rows, []string{
			name,
			strconv.Itoa(g.Requests),
			pair(func(s *turnaround.Spread) float64 { return s.Mean }),
			pair(
				func(s *turnaround.Spread) float64 { return s.Median },
			),
			pair(func(s *turnaround.Spread) float64 { return s.P90 }),
			strconv.Itoa(g.Late),
		})
	}
	row("All", report.All)
	for _, g := range report.ByPriority {
		row(strings.Replace(Escape(g.Name), string(day.Stat), "STAT", 1), g)
	}
	if l := newLegend(d, "", ""); bySite {
		for _, g := range report.BySite {
			row(l.site(g.Name), g)
		}
	}
	writeTable(&out, rows)
	_, err := io.WriteString(w, out.String())
	return err
}
