package timetable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// tourEntry is one place in a tour's table. It takes as many rows as its requests
// or its status need.
type tourEntry struct {
	trip, arrive, leave, site string
	requests, status          []string
}

func (l *legend) writeTour(out *strings.Builder, tour day.Tour) {
	if len(tour.Trips) == 0 {
		fmt.Fprintf(out, "Driver %s: no trips\n", l.driver(tour.Driver))
		return
	}
	var entries []tourEntry
	requests := 0
	for i, trip := range tour.Trips {
		entries = append(entries, l.tripEntries(i+1, trip)...)
		requests += requestsAboard(trip)
	}
	first := tour.Trips[0]
	last := tour.Trips[len(tour.Trips)-1]
	start := l.time(first.DepartMin, first.DepartAt)
	end := l.time(last.ArriveMin, last.ArriveAt)
	if leg := last.Then; leg != nil {
		end = l.time(leg.ArriveMin, leg.ArriveAt)
	}
	fmt.Fprintf(out, "Driver %s: %s to %s, %s, %s\n",
		l.driver(tour.Driver), start, end, Count(len(tour.Trips), "trip"), Count(requests, "request"))
	writeTable(out, tourRows(entries))
}

func requestsAboard(trip day.Trip) (n int) {
	for _, stop := range trip.Stops {
		n += len(stop.Requests)
	}
	return n
}

func (l *legend) tripEntries(number int, trip day.Trip) []tourEntry {
	entries := l.breakEntries(trip, 0)
	entries = append(entries, tourEntry{
		trip:   strconv.Itoa(number),
		leave:  l.time(trip.DepartMin, trip.DepartAt),
		site:   l.origin(trip),
		status: statusLines(trip.State, nil),
	})
	for i, stop := range trip.Stops {
		entries = append(entries, l.stopEntry(stop))
		entries = append(entries, l.breakEntries(trip, i+1)...)
	}
	entries = append(entries, l.deliveryEntry(trip))
	entries = append(entries, l.breakEntries(trip, len(trip.Stops)+1)...)
	if leg := trip.Then; leg != nil {
		leaving := tourEntry{leave: l.time(leg.DepartMin, leg.DepartAt), site: l.lab(trip.Lab)}
		arriving := tourEntry{
			arrive:   l.time(leg.ArriveMin, leg.ArriveAt),
			site:     l.place(leg.Site),
			requests: []string{"end of tour"},
		}
		entries = append(entries, leaving, arriving)
	}
	return entries
}

func (l *legend) stopEntry(stop day.Stop) tourEntry {
	site := l.site(stop.Site)
	if stop.Lockbox {
		site += " (lockbox)"
	}
	return tourEntry{
		arrive:   l.time(stop.ArriveMin, stop.ArriveAt),
		leave:    l.time(stop.LeaveMin, stop.LeaveAt),
		site:     site,
		requests: l.requestLines(stop.Requests),
		status:   statusLines(stop.State, stop.Late),
	}
}

func (l *legend) deliveryEntry(trip day.Trip) tourEntry {
	var state day.State
	if trip.State == day.Done {
		state = day.Done
	}
	return tourEntry{
		arrive:   l.time(trip.ArriveMin, trip.ArriveAt),
		site:     l.lab(trip.Lab),
		requests: []string{fmt.Sprintf("deliver %d", requestsAboard(trip))},
		status:   statusLines(state, trip.Late),
	}
}

// breakEntries returns the trip's break if that many stops come before it, and
// otherwise nothing.
func (l *legend) breakEntries(trip day.Trip, stopsBefore int) []tourEntry {
	b := trip.Break
	if b == nil || BreakAfter(trip) != stopsBefore {
		return nil
	}
	return []tourEntry{{
		arrive:   l.time(b.StartMin, b.StartAt),
		leave:    l.time(b.EndMin, b.EndAt),
		site:     l.place(b.Site),
		requests: []string{"break, " + Duration(b.EndMin-b.StartMin)},
	}}
}

// tourRows lays entries out under a header. The status column is headed only if
// it is used.
func tourRows(entries []tourEntry) [][]string {
	statusHeader := ""
	if slices.ContainsFunc(entries, func(e tourEntry) bool { return len(e.status) > 0 }) {
		statusHeader = "Status"
	}
	rows := [][]string{{"Trip", "Arrive", "Leave", "Site", "Requests", statusHeader}}
	for _, e := range entries {
		rows = append(rows, []string{e.trip, e.arrive, e.leave, e.site, lineAt(e.requests, 0), lineAt(e.status, 0)})
		for i := 1; i < max(len(e.requests), len(e.status)); i++ {
			rows = append(rows, []string{"", "", "", "", lineAt(e.requests, i), lineAt(e.status, i)})
		}
	}
	return rows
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
