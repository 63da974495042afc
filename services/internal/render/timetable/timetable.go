// Package timetable writes plans and tours as text for people. The layout may
// change in any release: programs should read the JSON.
package timetable

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// WritePlan writes each tour, then the unassigned requests, then a summary.
//
// d supplies names, priorities and ready times. It may be nil, a network, or
// newer than p: what it lacks is shown by id or left out.
func WritePlan(w io.Writer, d *day.Day, p *day.Plan) error {
	l := newLegend(d, p.Date, p.Timezone)
	var out strings.Builder
	if l.clock != nil {
		noon := l.clock.At(12 * 60)
		fmt.Fprintf(&out, "Plan for %s (%s)\n\n", noon.Format("Monday 2 January 2006"), noon.Location())
	}
	if p.NowMin != nil {
		fmt.Fprintf(&out, "The day is under way. This is how it stands at %s.\n\n", l.time(*p.NowMin, p.NowAt))
	}
	for _, tour := range p.Tours {
		l.writeTour(&out, tour)
		out.WriteString("\n")
	}
	l.writeUnassigned(&out, p.Unassigned)
	l.writeSummary(&out, p)
	_, err := io.WriteString(w, out.String())
	return err
}

// WriteTour writes one driver's tour, which may be empty. d is as for [WritePlan].
func WriteTour(w io.Writer, d *day.Day, tour day.Tour) error {
	var out strings.Builder
	newLegend(d, "", "").writeTour(&out, tour)
	_, err := io.WriteString(w, out.String())
	return err
}

func (l *legend) writeUnassigned(out *strings.Builder, entries []day.Unassigned) {
	if len(entries) == 0 {
		return
	}
	fmt.Fprintf(out, "Unassigned: %s\n", Count(len(entries), "request"))
	for _, entry := range entries {
		out.WriteString("  " + l.request(entry.Request))
		if q, known := l.requests[entry.Request]; known {
			out.WriteString(" at " + l.site(q.Site))
			if l.clock != nil {
				out.WriteString(", ready " + l.time(l.clock.Minutes(q.Ready, 0), time.Time{}))
			}
		}
		fmt.Fprintf(out, " [%s]\n    %s\n",
			Escape(string(entry.Reason)), Escape(cmp.Or(entry.Detail, "No detail was given.")))
	}
	out.WriteString("\n")
}
