package export

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

const (
	summaryName    = "Summary"
	unassignedName = "Unassigned"
	requestsName   = "Requests"
)

func writeXLSX(w io.Writer, p *itinerary.PlanView, h Heading) error {
	names := newSheetNames(summaryName, unassignedName, requestsName)
	var drivers, sheets []*sheet
	for _, tour := range p.Tours {
		drivers = append(drivers, driverSheet(names.claim(tour.Driver), p, tour, h))
	}
	if !p.OneDriver {
		sheets = append(sheets, summarySheet(p, h, drivers))
		if len(p.Unserved) > 0 {
			sheets = append(sheets, unassignedSheet(p))
		}
		sheets = append(sheets, requestsSheet(p))
	}

	return writeWorkbook(w, append(sheets, drivers...), p.Noon().Format(time.DateOnly))
}

// addHeading says which plan a sheet is from.
func addHeading(s *sheet, title string, p *itinerary.PlanView, h Heading) {
	s.add(titleStyle, title)
	when := fmt.Sprintf("%s (%s).", p.Noon().Format("Monday 2 January 2006"), p.Noon().Location())
	if h.Caption != "" {
		when += " " + h.Caption + "."
	}
	if p.Now.IsSet() {
		when += " Under way, as of " + p.Now.Text + "."
	}
	s.add(lineStyle, when)
	if h.Warning != "" {
		s.add(lineStyle, h.Warning)
	}
}

func summarySheet(p *itinerary.PlanView, h Heading, drivers []*sheet) *sheet {
	s := &sheet{name: summaryName, widths: []float64{30, 14, 16, 18, 12, 32}}
	addHeading(s, "Courier plan", p, h)
	served := len(p.Visits())
	s.add(lineStyle, fmt.Sprintf("Served %d of %s.", served, timetable.Count(served+len(p.Unserved), "request")))
	s.add(lineStyle, fmt.Sprintf("Objective: %.1f weighted minutes. %s", p.Source.Objective, timetable.Proof(p.Source)))
	remarks := []string{timetable.Costs(p.Source)}
	remarks = append(remarks, p.Cautions(Heading{})...)
	remarks = append(remarks, p.BreaksGivenUp()...)
	remarks = append(remarks, p.TravelNote())
	for _, line := range remarks {
		if line != "" {
			s.add(lineStyle, line)
		}
	}
	if turnarounds := p.Turnarounds(); turnarounds != nil {
		s.add(lineStyle)
		s.add(headerStyle, "From ready to the lab", "Requests", "Mean minutes", "Longest minutes")
		for _, t := range turnarounds {
			name := cmp.Or(itinerary.PriorityName(t.Priority), "All")
			s.add(bodyStyle, name, t.Requests, math.Round(t.Mean), math.Round(t.Longest))
		}
	}
	s.add(lineStyle)
	s.add(headerStyle, "Driver", "Start", "End", "Trips", "Requests", "Sheet")
	for i, tour := range p.Tours {
		s.add(bodyStyle, tour.Label, tour.Start(), tour.End(), len(tour.Trips), tour.Load(), drivers[i].name)
	}
	for _, tour := range p.Idle {
		s.add(bodyStyle, tour.Label, nil, nil, 0, 0)
	}
	return s
}

func unassignedSheet(p *itinerary.PlanView) *sheet {
	s := &sheet{name: unassignedName, widths: []float64{18, 10, 32, 10, 10, 10, 22, 70}, frozenRows: 1}
	s.add(headerStyle, "Request", "Priority", "Site", "Ready", "Due", "Deadline", "Reason", "Detail")
	for _, q := range p.Unserved {
		site := cmp.Or(q.Site, &itinerary.Site{})
		priority := itinerary.PriorityName(q.Priority)
		reason := cmp.Or(q.Reason, string(q.Status))
		s.add(bodyStyle, q.ID, priority, site.Label, q.Ready, q.Due, q.Deadline, reason, q.Detail)
	}
	return s
}

func requestsSheet(p *itinerary.PlanView) *sheet {
	s := &sheet{name: requestsName, frozenRows: 1, filterable: true}
	var head []any
	for _, name := range requestColumns {
		head = append(head, name)
		s.widths = append(s.widths, max(17, float64(len(name)+5)))
	}
	s.add(headerStyle, head...)
	for _, cells := range requestRows(p) {
		s.add(lineStyle, cells...)
	}
	return s
}
