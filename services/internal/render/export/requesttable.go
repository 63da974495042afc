package export

import (
	"strconv"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// requestColumns heads the table of requests. Programs rely on the names and
// their order, so a new column goes at the end.
var requestColumns = []string{
	"date", "request", "status", "priority", "specimen", "driver", "driver_name", "trip", "stop",
	"site", "site_name", "address", "notes", "lat", "lon",
	"ready", "due", "deadline", "depart_lab", "arrive_site", "leave_site", "arrive_lab", "turnaround_minutes",
	"trip_state", "stop_state", "late_minutes", "late", "reason", "detail", "now", "timezone",
	"from_site", "from_name", "lab", "lab_name", "lockbox", "needs", "size", "windows",
	"break_site", "break_start", "break_end", "break_given_up_minutes", "end_site", "depart_for_end", "arrive_end",
}

// requestRows has a row for each request. A cell is nil, a string, an int, a
// float64 or an [itinerary.Time].
func requestRows(p *itinerary.PlanView) (rows [][]any) {
	for _, v := range p.Visits() {
		cells := requestCells(p, v.Request)
		addVisit(cells, v)
		addTrip(cells, v.Trip)
		rows = append(rows, inColumnOrder(cells))
	}
	for _, q := range p.Unserved {
		cells := requestCells(p, q)
		cells["reason"] = q.Reason
		cells["detail"] = q.Detail
		rows = append(rows, inColumnOrder(cells))
	}
	return rows
}

func inColumnOrder(cells map[string]any) []any {
	row := make([]any, len(requestColumns))
	for i, name := range requestColumns {
		row[i] = cells[name]
	}
	return row
}

// requestCells returns, by column, the cells that a request has whether or not it
// is served.
func requestCells(p *itinerary.PlanView, q *itinerary.Request) map[string]any {
	cells := map[string]any{
		"date":     p.Noon().Format(time.DateOnly),
		"timezone": p.Noon().Location().String(),
		"now":      p.Now,
		"request":  q.ID,
		"status":   string(q.Status),
		"priority": string(q.Priority),
		"specimen": q.Specimen,
		"ready":    q.Ready,
		"due":      q.Due,
		"deadline": q.Deadline,
		"needs":    strings.Join(q.Needs, ", "),
		"windows":  q.Windows,
	}
	if q.Size > 0 {
		cells["size"] = q.Size
	}
	if s := q.Site; s != nil {
		cells["site"] = s.ID
		cells["site_name"] = s.Label
		cells["address"] = s.Address
		cells["notes"] = s.Notes
		if s.Point != nil {
			cells["lon"] = s.Point[0]
			cells["lat"] = s.Point[1]
		}
	}
	return cells
}

// addVisit says who collects a request, when, and how late.
func addVisit(cells map[string]any, v itinerary.Visit) {
	cells["driver"] = v.Tour.Driver
	cells["driver_name"] = v.Tour.Name
	cells["stop"] = v.Stop.Number
	cells["arrive_site"] = v.Stop.Arrive
	cells["leave_site"] = v.Stop.Leave
	cells["stop_state"] = string(v.Stop.State)
	if v.Stop.Lockbox {
		cells["lockbox"] = "yes"
	}
	if minutes, known := v.Turnaround(); known {
		cells["turnaround_minutes"] = round.Hundredths(minutes)
	}
	if worst, list := lateness(v.Request.Late, v.Trip.Late); list != "" {
		cells["late_minutes"] = worst
		cells["late"] = list
	}
}

// addTrip says where a trip starts and ends, and what break or last drive it holds.
func addTrip(cells map[string]any, trip *itinerary.TripView) {
	cells["trip"] = trip.Number
	cells["trip_state"] = string(trip.State)
	cells["depart_lab"] = trip.Depart
	cells["arrive_lab"] = trip.Arrive
	cells["from_site"] = trip.From.ID
	cells["from_name"] = trip.From.Label
	cells["lab"] = trip.LabID
	cells["lab_name"] = trip.Lab.Label
	if b := trip.Break; b != nil {
		cells["break_site"] = b.Site.ID
		cells["break_start"] = b.Start
		cells["break_end"] = b.End
	}
	if miss := trip.BreakGivenUp; miss != nil {
		cells["break_given_up_minutes"] = round.Hundredths(miss.Minutes)
	}
	if leg := trip.Then; leg != nil {
		cells["end_site"] = leg.Site.ID
		cells["depart_for_end"] = leg.Depart
		cells["arrive_end"] = leg.Arrive
	}
}

// lateness returns the largest miss, and all of them as "due:12.5 closes:3".
func lateness(groups ...[]day.Miss) (worst float64, list string) {
	var entries []string
	for _, misses := range groups {
		for _, miss := range misses {
			minutes := max(0.01, round.Hundredths(miss.Minutes))
			worst = max(worst, minutes)
			entries = append(entries, miss.Limit+":"+decimal(minutes))
		}
	}
	return worst, strings.Join(entries, " ")
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
