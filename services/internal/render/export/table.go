package export

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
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
func requestRows(p *itinerary.Plan) (rows [][]any) {
	date := p.Noon().Format(time.DateOnly)
	zone := p.Noon().Location().String()
	add := func(q *itinerary.Request, cells map[string]any) {
		cells["date"] = date
		cells["timezone"] = zone
		cells["now"] = p.Now
		cells["request"], cells["status"], cells["priority"], cells["specimen"] = q.ID, string(
			q.Status,
		), string(
			q.Priority,
		), q.Specimen
		cells["ready"] = q.Ready
		cells["due"] = q.Due
		cells["deadline"] = q.Deadline
		cells["needs"] = strings.Join(q.Needs, ", ")
		cells["windows"] = q.Windows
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
		row := make([]any, len(requestColumns))
		for i, name := range requestColumns {
			row[i] = cells[name]
		}
		rows = append(rows, row)
	}
	for _, v := range p.Visits() {
		cells := map[string]any{
			"driver":      v.Tour.Driver,
			"driver_name": v.Tour.Name,
			"trip":        v.Trip.Number,
			"stop":        v.Stop.Number,
			"depart_lab":  v.Trip.Depart,
			"arrive_site": v.Stop.Arrive,
			"leave_site":  v.Stop.Leave,
			"arrive_lab":  v.Trip.Arrive,
			"trip_state":  string(v.Trip.State),
			"stop_state":  string(v.Stop.State),
		}
		if minutes, known := v.Turnaround(); known {
			cells["turnaround_minutes"] = hundredths(minutes)
		}
		if worst, list := lateness(v.Request.Late, v.Trip.Late); list != "" {
			cells["late_minutes"] = worst
			cells["late"] = list
		}
		addCourse(cells, v)
		add(v.Request, cells)
	}
	for _, q := range p.Unserved {
		add(q, map[string]any{"reason": q.Reason, "detail": q.Detail})
	}
	return rows
}

// addCourse says where a visit's trip starts and ends, and what else it holds.
func addCourse(cells map[string]any, v itinerary.Visit) {
	trip := v.Trip
	cells["from_site"] = trip.From.ID
	cells["from_name"] = trip.From.Label
	cells["lab"] = trip.LabID
	cells["lab_name"] = trip.Lab.Label
	if v.Stop.Lockbox {
		cells["lockbox"] = "yes"
	}
	if b := trip.Break; b != nil {
		cells["break_site"] = b.Site.ID
		cells["break_start"] = b.Start
		cells["break_end"] = b.End
	}
	if miss := trip.BreakGivenUp; miss != nil {
		cells["break_given_up_minutes"] = hundredths(miss.Minutes)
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
			minutes := max(0.01, hundredths(miss.Minutes))
			worst = max(worst, minutes)
			entries = append(entries, miss.Limit+":"+decimal(minutes))
		}
	}
	return worst, strings.Join(entries, " ")
}

func hundredths(x float64) float64 { return math.Round(x*100) / 100 }

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
