package score

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/labroute/labroute/pkg/day"
)

// Cells writes the mean, weighted mean, 90th percentile and worst, or dashes if
// t is nil.
func (t *Turnaround) Cells() []string {
	if t == nil {
		return []string{"-", "-", "-", "-"}
	}
	return []string{Text(t.Mean), Text(t.WeightedMean), Text(t.P90), Text(t.Worst)}
}

// WriteTable writes rows, which must be safe for a terminal, in aligned columns.
func WriteTable(w io.Writer, rows [][]string) {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(out, "  "+strings.Join(row, "\t"))
	}
	_ = out.Flush() // callers write to memory
}

// TravelNote is a line of text if travel times are estimates, and else empty.
func TravelNote(source day.TravelSource) string {
	switch source {
	case day.TravelEstimate:
		return "Travel times are estimates from straight-line distance, not road times.\n"
	case day.TravelMixed:
		return "Some travel times are estimates from straight-line distance, not road times.\n"
	default:
		return ""
	}
}
