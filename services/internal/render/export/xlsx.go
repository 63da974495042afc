package export

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

const (
	summaryName    = "Summary"
	unassignedName = "Unassigned"
	requestsName   = "Requests"
)

func writeXLSX(w io.Writer, p *itinerary.Plan, h Heading) error {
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
func addHeading(s *sheet, title string, p *itinerary.Plan, h Heading) {
	s.add(titleLook, title)
	when := fmt.Sprintf("%s (%s).", p.Noon().Format("Monday 2 January 2006"), p.Noon().Location())
	if h.Caption != "" {
		when += " " + h.Caption + "."
	}
	if p.Now.IsSet() {
		when += " Under way, as of " + p.Now.Text + "."
	}
	s.add(lineLook, when)
	if h.Warning != "" {
		s.add(lineLook, h.Warning)
	}
}

func summarySheet(p *itinerary.Plan, h Heading, drivers []*sheet) *sheet {
	s := &sheet{name: summaryName, widths: []float64{30, 14, 16, 18, 12, 32}}
	addHeading(s, "Courier plan", p, h)
	served := len(p.Visits())
	s.add(lineLook, fmt.Sprintf("Served %d of %s.", served, timetable.Count(served+len(p.Unserved), "request")))
	s.add(lineLook, fmt.Sprintf("Objective: %.1f weighted minutes. %s", p.Source.Objective, timetable.Proof(p.Source)))
	for _, line := range slices.Concat([]string{timetable.Costs(p.Source)}, p.Cautions(Heading{}), p.BreaksGivenUp(), []string{p.TravelNote()}) {
		if line != "" {
			s.add(lineLook, line)
		}
	}
	if turnarounds := p.Turnarounds(); turnarounds != nil {
		s.add(lineLook)
		s.add(headLook, "From ready to the lab", "Requests", "Mean minutes", "Longest minutes")
		for _, t := range turnarounds {
			s.add(
				bodyLook,
				cmp.Or(itinerary.PriorityName(t.Priority), "All"),
				t.Requests,
				math.Round(t.Mean),
				math.Round(t.Longest),
			)
		}
	}
	s.add(lineLook)
	s.add(headLook, "Driver", "Start", "End", "Trips", "Requests", "Sheet")
	for i, tour := range p.Tours {
		s.add(bodyLook, tour.Label, tour.Start(), tour.End(), len(tour.Trips), tour.Load(), drivers[i].name)
	}
	for _, tour := range p.Idle {
		s.add(bodyLook, tour.Label, nil, nil, 0, 0)
	}
	return s
}

func unassignedSheet(p *itinerary.Plan) *sheet {
	s := &sheet{name: unassignedName, widths: []float64{18, 10, 32, 10, 10, 10, 22, 70}, frozen: 1}
	s.add(headLook, "Request", "Priority", "Site", "Ready", "Due", "Deadline", "Reason", "Detail")
	for _, q := range p.Unserved {
		site := cmp.Or(q.Site, &itinerary.Site{})
		s.add(
			bodyLook,
			q.ID,
			itinerary.PriorityName(q.Priority),
			site.Label,
			q.Ready,
			q.Due,
			q.Deadline,
			cmp.Or(q.Reason, string(q.Status)),
			q.Detail,
		)
	}
	return s
}

func requestsSheet(p *itinerary.Plan) *sheet {
	s := &sheet{name: requestsName, frozen: 1, data: true}
	var head []any
	for _, name := range requestColumns {
		head = append(head, name)
		s.widths = append(s.widths, max(17, float64(len(name)+5)))
	}
	s.add(headLook, head...)
	for _, cells := range requestRows(p) {
		s.add(lineLook, cells...)
	}
	return s
}

func driverSheet(name string, p *itinerary.Plan, tour *itinerary.Tour, h Heading) *sheet {
	s := &sheet{name: name, widths: []float64{5, 10, 10, 28, 24, 14, 10, 10, 10, 10, 22, 20}}
	addHeading(s, tour.Label+": "+tour.Summary(), p, h)
	s.add(
		headLook, "Trip", "Arrive", "Leave", "Site", "Address", "Request", "Priority", "Ready", "Due", "Deadline",
		"Notes", "Status",
	)
	s.frozen = len(s.rows)
	for _, trip := range tour.Trips {
		// aside is a row with no request.
		aside := func(look look, arrive, leave any, site *itinerary.Site, what, status string) {
			s.add(look, trip.Number, arrive, leave, site.Label, site.Address, what, nil, nil, nil, nil, nil, status)
		}
		rest := func(b *itinerary.Break) {
			if b != nil {
				aside(labLook, b.Start, b.End, b.Site, "Break "+timetable.Duration(b.Minutes()), "")
			}
		}
		rest(trip.BreakAfter(0))
		s.add(
			labLook, trip.Number, nil, trip.Depart, trip.From.Label, trip.From.Address, nil, nil, nil, nil, nil,
			nil, status(trip.State, nil),
		)
		for _, stop := range trip.Stops {
			for _, q := range stop.Requests {
				s.add(
					alertIf(q.Late, bodyLook),
					trip.Number,
					stop.Arrive,
					stop.Leave,
					stop.Site.Label,
					stop.Site.Address,
					q.ID,
					itinerary.PriorityName(q.Priority),
					q.Ready,
					q.Due,
					q.Deadline,
					notes(stop, q),
					status(stop.State, q.Late),
				)
			}
			rest(trip.BreakAfter(stop.Number))
		}
		var back day.State
		if trip.State == day.Done {
			back = day.Done
		}
		s.add(alertIf(trip.Late, labLook), trip.Number, trip.Arrive, nil, trip.Lab.Label, nil,
			fmt.Sprint("Deliver ", trip.Load()), nil, nil, nil, nil, nil, status(back, trip.Late))
		rest(trip.BreakAtLab())
		if leg := trip.Then; leg != nil {
			aside(labLook, nil, leg.Depart, trip.Lab, "", "")
			aside(labLook, leg.Arrive, nil, leg.Site, "End of tour", "")
		}
		if miss := trip.BreakGivenUp; miss != nil {
			aside(alertLook, nil, nil, &itinerary.Site{}, "No break", timetable.Late(*miss))
		}
	}
	return s
}

// notes is what a driver must know of a pickup.
func notes(stop *itinerary.Stop, q *itinerary.Request) string {
	var parts []string
	if stop.Lockbox {
		parts = append(parts, "Lockbox.")
	}
	if q.Needs != nil {
		parts = append(parts, "Needs "+strings.Join(q.Needs, ", ")+".")
	}
	if q.Windows != "" {
		parts = append(parts, "Only "+q.Windows+".")
	}
	if stop.Site.Notes != "" {
		parts = append(parts, stop.Site.Notes)
	}
	return strings.Join(parts, " ")
}

func alertIf(late []day.Miss, otherwise look) look {
	if len(late) > 0 {
		return alertLook
	}
	return otherwise
}

func status(state day.State, late []day.Miss) string {
	var parts []string
	if state != "" {
		parts = append(parts, timetable.State(state))
	}
	for _, miss := range late {
		parts = append(parts, timetable.Late(miss))
	}
	return strings.Join(parts, ", ")
}
