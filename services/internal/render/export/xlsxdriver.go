package export

import (
	"fmt"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// driverSheet is one driver's run sheet.
func driverSheet(name string, p *itinerary.PlanView, tour *itinerary.TourView, h Heading) *sheet {
	s := &sheet{name: name, widths: []float64{5, 10, 10, 28, 24, 14, 10, 10, 10, 10, 22, 20}}
	addHeading(s, tour.Label+": "+tour.Summary(), p, h)
	s.add(headerStyle, "Trip", "Arrive", "Leave", "Site", "Address",
		"Request", "Priority", "Ready", "Due", "Deadline", "Notes", "Status")
	s.frozenRows = len(s.rows)
	for _, trip := range tour.Trips {
		for _, r := range tripRows(trip) {
			s.add(r.style, trip.Number, r.arrive, r.leave, r.site, r.address,
				r.what, r.priority, r.ready, r.due, r.deadline, r.notes, r.status)
		}
	}
	return s
}

// driverRow is a row of a run sheet. What is left zero is an empty cell.
type driverRow struct {
	style         rowStyle
	arrive, leave itinerary.Time
	site, address string
	// what is a request's id, or else what the driver does there.
	what                 string
	priority             string
	ready, due, deadline itinerary.Time
	notes, status        string
}

func tripRows(trip *itinerary.TripView) []driverRow {
	rows := breakRows(trip.BreakAfter(0))
	rows = append(rows, driverRow{
		style:   labStyle,
		leave:   trip.Depart,
		site:    trip.From.Label,
		address: trip.From.Address,
		status:  status(trip.State, nil),
	})
	for _, stop := range trip.Stops {
		for _, q := range stop.Requests {
			rows = append(rows, pickupRow(stop, q))
		}
		rows = append(rows, breakRows(trip.BreakAfter(stop.Number))...)
	}
	rows = append(rows, deliveryRow(trip))
	rows = append(rows, breakRows(trip.BreakAtLab())...)
	if leg := trip.Then; leg != nil {
		leaving := driverRow{style: labStyle, leave: leg.Depart, site: trip.Lab.Label, address: trip.Lab.Address}
		arriving := driverRow{
			style:   labStyle,
			arrive:  leg.Arrive,
			site:    leg.Site.Label,
			address: leg.Site.Address,
			what:    "End of tour",
		}
		rows = append(rows, leaving, arriving)
	}
	if miss := trip.BreakGivenUp; miss != nil {
		rows = append(rows, driverRow{style: alertStyle, what: "No break", status: timetable.Late(*miss)})
	}
	return rows
}

func pickupRow(stop *itinerary.StopView, q *itinerary.Request) driverRow {
	return driverRow{
		style:    alertIf(q.Late, bodyStyle),
		arrive:   stop.Arrive,
		leave:    stop.Leave,
		site:     stop.Site.Label,
		address:  stop.Site.Address,
		what:     q.ID,
		priority: itinerary.PriorityName(q.Priority),
		ready:    q.Ready,
		due:      q.Due,
		deadline: q.Deadline,
		notes:    notes(stop, q),
		status:   status(stop.State, q.Late),
	}
}

func deliveryRow(trip *itinerary.TripView) driverRow {
	var state day.State
	if trip.State == day.Done {
		state = day.Done
	}
	return driverRow{
		style:  alertIf(trip.Late, labStyle),
		arrive: trip.Arrive,
		site:   trip.Lab.Label,
		what:   fmt.Sprint("Deliver ", trip.Load()),
		status: status(state, trip.Late),
	}
}

// breakRows returns a break's row, or none if b is nil.
func breakRows(b *itinerary.Break) []driverRow {
	if b == nil {
		return nil
	}
	return []driverRow{{
		style:   labStyle,
		arrive:  b.Start,
		leave:   b.End,
		site:    b.Site.Label,
		address: b.Site.Address,
		what:    "Break " + timetable.Duration(b.Minutes()),
	}}
}

// notes is what a driver must know of a pickup.
func notes(stop *itinerary.StopView, q *itinerary.Request) string {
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

func alertIf(late []day.Miss, otherwise rowStyle) rowStyle {
	if len(late) > 0 {
		return alertStyle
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
