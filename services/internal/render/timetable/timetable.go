// Package timetable writes plans and tours as text for people. The layout may
// change in any release: programs should read the JSON.
package timetable

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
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

func (l *legend) writeTour(out *strings.Builder, tour day.Tour) {
	if len(tour.Trips) == 0 {
		fmt.Fprintf(out, "Driver %s: no trips\n", l.driver(tour.Driver))
		return
	}
	rows := [][]string{{"Trip", "Arrive", "Leave", "Site", "Requests", ""}}
	// A place takes as many rows as its requests or its status need.
	add := func(trip, arrive, leave, site string, requests, status []string) {
		for i := range max(1, len(requests), len(status)) {
			rows = append(rows, []string{trip, arrive, leave, site, lineAt(requests, i), lineAt(status, i)})
			trip = ""
			arrive = ""
			leave = ""
			site = ""
		}
		if len(status) > 0 {
			rows[0][5] = "Status"
		}
	}
	total := 0
	for i, trip := range tour.Trips {
		rest := func(after int) {
			if b := trip.Break; b != nil && BreakAfter(trip) == after {
				add(
					"",
					l.time(b.StartMin, b.StartAt),
					l.time(b.EndMin, b.EndAt),
					l.place(b.Site),
					[]string{"break, " + duration(b.EndMin-b.StartMin)},
					nil,
				)
			}
		}
		rest(0)
		add(
			strconv.Itoa(i+1),
			"",
			l.time(trip.DepartMin, trip.DepartAt),
			l.origin(trip),
			nil,
			statusLines(trip.State, nil),
		)
		aboard := 0
		for k, stop := range trip.Stops {
			site := l.site(stop.Site)
			if stop.Lockbox {
				site += " (lockbox)"
			}
			add("", l.time(stop.ArriveMin, stop.ArriveAt), l.time(stop.LeaveMin, stop.LeaveAt), site,
				l.requestLines(stop.Requests), statusLines(stop.State, stop.Late))
			aboard += len(stop.Requests)
			rest(k + 1)
		}
		var back day.State
		if trip.State == day.Done {
			back = day.Done
		}
		add(
			"",
			l.time(trip.ArriveMin, trip.ArriveAt),
			"",
			l.lab(trip.Lab),
			[]string{fmt.Sprintf("deliver %d", aboard)},
			statusLines(back, trip.Late),
		)
		rest(len(trip.Stops) + 1)
		if leg := trip.Then; leg != nil {
			add("", "", l.time(leg.DepartMin, leg.DepartAt), l.lab(trip.Lab), nil, nil)
			add("", l.time(leg.ArriveMin, leg.ArriveAt), "", l.place(leg.Site), []string{"end of tour"}, nil)
		}
		total += aboard
	}
	first := tour.Trips[0]
	last := tour.Trips[len(tour.Trips)-1]
	end := l.time(last.ArriveMin, last.ArriveAt)
	if leg := last.Then; leg != nil {
		end = l.time(leg.ArriveMin, leg.ArriveAt)
	}
	fmt.Fprintf(out, "Driver %s: %s to %s, %s, %s\n", l.driver(tour.Driver),
		l.time(first.DepartMin, first.DepartAt), end,
		count(len(tour.Trips), "trip"), count(total, "request"))
	writeTable(out, rows)
}

func lineAt(lines []string, i int) string {
	if i < len(lines) {
		return lines[i]
	}
	return ""
}

// statusLines gives a state, if there is one, and then a line for each miss.
func statusLines(state day.State, misses []day.Miss) (lines []string) {
	if state != "" {
		lines = append(lines, State(state))
	}
	for _, miss := range misses {
		line := "LATE: "
		if miss.Limit == BreakLimit {
			line = "NO BREAK: "
		} else if miss.Request != "" {
			line += Escape(miss.Request) + " "
		}
		lines = append(lines, line+Late(miss))
	}
	return lines
}

// requestLines lists a stop's requests on one line or more, the most pressing first.
func (l *legend) requestLines(ids []string) []string {
	const widest = 40
	rank := map[day.Priority]int{day.Stat: -2, day.Urgent: -1}
	ids = slices.SortedStableFunc(slices.Values(ids), func(a, b string) int {
		return rank[l.requests[a].Priority] - rank[l.requests[b].Priority]
	})
	var lines []string
	line := ""
	for _, id := range ids {
		switch request := l.request(id); {
		case line == "":
			line = request
		case columns(line+", "+request) <= widest:
			line += ", " + request
		default:
			lines = append(lines, line+",")
			line = request
		}
	}
	return append(lines, line)
}

func (l *legend) writeUnassigned(out *strings.Builder, entries []day.Unassigned) {
	if len(entries) == 0 {
		return
	}
	fmt.Fprintf(out, "Unassigned: %s\n", count(len(entries), "request"))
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
