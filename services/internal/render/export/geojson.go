package export

import (
	"encoding/json"
	"io"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/export/report"
)

// properties leaves out what is empty or unknown.
type properties map[string]any

type feature struct {
	Type string `json:"type"`
	// Geometry is null for a place without coordinates, as RFC 7946 allows.
	Geometry   *geometry  `json:"geometry"`
	Properties properties `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

func writeGeoJSON(w io.Writer, p *itinerary.Plan, h Heading) error {
	features := []feature{}
	add := func(g *geometry, values properties) {
		features = append(features, feature{"Feature", g, values.tidy()})
	}
	for _, s := range p.Sites {
		kind := "site"
		if s.Labs != nil {
			kind = "lab"
		}
		add(
			pointOf(s),
			properties{
				"kind":    kind,
				"site":    s.ID,
				"name":    s.Label,
				"address": s.Address,
				"notes":   s.Notes,
				"labs":    s.Labs,
				"hours":   s.Hours,
			},
		)
	}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			var sites, aboard []string
			for _, stop := range trip.Stops {
				var ids []string
				for _, q := range stop.Requests {
					ids = append(ids, q.ID)
				}
				sites = append(sites, stop.Site.ID)
				aboard = append(aboard, ids...)
				values := properties{
					"kind":      "stop",
					"driver":    tour.Driver,
					"trip":      trip.Number,
					"stop":      stop.Number,
					"site":      stop.Site.ID,
					"name":      stop.Site.Label,
					"arrive_at": stop.Arrive,
					"leave_at":  stop.Leave,
					"requests":  ids,
				}.withProgress(stop.State, stop.Late)
				if stop.Lockbox {
					values["lockbox"] = true
				}
				add(pointOf(stop.Site), values)
			}
			values := properties{
				"kind": "trip", "driver": tour.Driver, "driver_name": tour.Name, "trip": trip.Number,
				"depart_at": trip.Depart, "arrive_at": trip.Arrive, "sites": sites, "requests": aboard,
				"on_roads": trip.OnRoads, "stroke": report.Colour(tour), "from": trip.From.ID, "lab": trip.LabID,
			}.withProgress(trip.State, trip.Late)
			if miss := trip.BreakGivenUp; miss != nil {
				values["break_given_up_minutes"] = miss.Minutes
			}
			add(lineOf(trip.Way), values)
			if b := trip.Break; b != nil {
				add(pointOf(b.Site), properties{
					"kind":     "break",
					"driver":   tour.Driver,
					"trip":     trip.Number,
					"site":     b.Site.ID,
					"name":     b.Site.Label,
					"start_at": b.Start,
					"end_at":   b.End,
				})
			}
			if leg := trip.Then; leg != nil {
				add(lineOf(leg.Way), properties{
					"kind":        "then",
					"driver":      tour.Driver,
					"driver_name": tour.Name,
					"trip":        trip.Number,
					"from":        trip.Lab.ID,
					"site":        leg.Site.ID,
					"name":        leg.Site.Label,
					"depart_at":   leg.Depart,
					"arrive_at":   leg.Arrive,
					"on_roads":    leg.OnRoads,
					"stroke":      report.Colour(tour),
				})
			}
		}
	}
	for _, q := range p.Unserved {
		values := properties{
			"kind": string(
				q.Status,
			),
			"request":  q.ID,
			"priority": string(q.Priority),
			"ready_at": q.Ready,
			"reason":   q.Reason,
			"detail":   q.Detail,
		}
		if q.Site != nil {
			values["site"] = q.Site.ID
			values["name"] = q.Site.Label
		}
		add(pointOf(q.Site), values)
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string     `json:"type"`
		Plan     properties `json:"plan"`
		Features []feature  `json:"features"`
	}{"FeatureCollection", planProperties(p, h), features})
}

func planProperties(p *itinerary.Plan, h Heading) properties {
	source := p.Source
	values := properties{
		"date": p.Noon().Format(time.DateOnly), "timezone": p.Noon().Location().String(),
		"travel_source": string(source.TravelSource), "now_at": p.Now, "warning": h.Warning,
	}
	if p.Now.IsSet() {
		values["now_min"] = p.Now.Min
	}
	if !p.OneDriver {
		values["status"] = string(source.Status)
		values["objective"] = source.Objective
		values["bound"] = source.Bound
		values["gap"] = source.Gap
		if source.Costs != (day.Costs{}) {
			values["costs"] = source.Costs
		}
	}
	return values.tidy()
}

func pointOf(s *itinerary.Site) *geometry {
	if s == nil || s.Point == nil {
		return nil
	}
	return &geometry{"Point", s.Point}
}

func lineOf(way itinerary.Way) *geometry {
	if way.Line == nil {
		return nil
	}
	return &geometry{"LineString", way.Line}
}

func (values properties) withProgress(state day.State, late []day.Miss) properties {
	values["state"] = string(state)
	if len(late) > 0 {
		values["late_minutes"], _ = lateness(late)
		values["late"] = late
	}
	return values
}

// tidy drops empty values, and writes times as instants.
func (values properties) tidy() properties {
	for name, value := range values {
		t, isTime := value.(itinerary.Time)
		list, isList := value.([]string)
		switch {
		case t.IsSet():
			values[name] = t.At
		case isTime || value == "" || isList && len(list) == 0:
			delete(values, name)
		}
	}
	return values
}
