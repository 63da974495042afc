package export

import (
	"encoding/json"
	"io"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/export/report"
)

// properties holds the properties of a feature or of the plan. Those that are
// empty or unknown are not written.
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

func newFeature(g *geometry, values properties) feature {
	return feature{Type: "Feature", Geometry: g, Properties: values.tidy()}
}

func writeGeoJSON(w io.Writer, p *itinerary.PlanView, h Heading) error {
	features := []feature{}
	for _, site := range p.Sites {
		features = append(features, siteFeature(site))
	}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				features = append(features, stopFeature(tour, trip, stop))
			}
			features = append(features, tripFeature(tour, trip))
			if trip.Break != nil {
				features = append(features, breakFeature(tour, trip))
			}
			if trip.Then != nil {
				features = append(features, lastLegFeature(tour, trip))
			}
		}
	}
	for _, q := range p.Unserved {
		features = append(features, unservedFeature(q))
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string     `json:"type"`
		Plan     properties `json:"plan"`
		Features []feature  `json:"features"`
	}{"FeatureCollection", planProperties(p, h), features})
}

func siteFeature(s *itinerary.Site) feature {
	kind := "site"
	if s.Labs != nil {
		kind = "lab"
	}
	return newFeature(pointOf(s), properties{
		"kind":    kind,
		"site":    s.ID,
		"name":    s.Label,
		"address": s.Address,
		"notes":   s.Notes,
		"labs":    s.Labs,
		"hours":   s.Hours,
	})
}

func stopFeature(tour *itinerary.TourView, trip *itinerary.TripView, stop *itinerary.StopView) feature {
	values := properties{
		"kind":      "stop",
		"driver":    tour.Driver,
		"trip":      trip.Number,
		"stop":      stop.Number,
		"site":      stop.Site.ID,
		"name":      stop.Site.Label,
		"arrive_at": stop.Arrive,
		"leave_at":  stop.Leave,
		"requests":  requestIDs(stop),
	}
	if stop.Lockbox {
		values["lockbox"] = true
	}
	return newFeature(pointOf(stop.Site), values.withProgress(stop.State, stop.Late))
}

func requestIDs(stop *itinerary.StopView) (ids []string) {
	for _, q := range stop.Requests {
		ids = append(ids, q.ID)
	}
	return ids
}

func tripFeature(tour *itinerary.TourView, trip *itinerary.TripView) feature {
	var sites, requests []string
	for _, stop := range trip.Stops {
		sites = append(sites, stop.Site.ID)
		requests = append(requests, requestIDs(stop)...)
	}
	values := properties{
		"kind":        "trip",
		"driver":      tour.Driver,
		"driver_name": tour.Name,
		"trip":        trip.Number,
		"from":        trip.From.ID,
		"lab":         trip.LabID,
		"depart_at":   trip.Depart,
		"arrive_at":   trip.Arrive,
		"sites":       sites,
		"requests":    requests,
		"on_roads":    trip.OnRoads,
		"stroke":      report.Colour(tour),
	}
	if miss := trip.BreakGivenUp; miss != nil {
		values["break_given_up_minutes"] = miss.Minutes
	}
	return newFeature(lineOf(trip.Way), values.withProgress(trip.State, trip.Late))
}

func breakFeature(tour *itinerary.TourView, trip *itinerary.TripView) feature {
	b := trip.Break
	return newFeature(pointOf(b.Site), properties{
		"kind":     "break",
		"driver":   tour.Driver,
		"trip":     trip.Number,
		"site":     b.Site.ID,
		"name":     b.Site.Label,
		"start_at": b.Start,
		"end_at":   b.End,
	})
}

// lastLegFeature is the drive from the last trip's lab to the tour's end.
func lastLegFeature(tour *itinerary.TourView, trip *itinerary.TripView) feature {
	leg := trip.Then
	return newFeature(lineOf(leg.Way), properties{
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

func unservedFeature(q *itinerary.Request) feature {
	values := properties{
		"kind":     string(q.Status),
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
	return newFeature(pointOf(q.Site), values)
}

func planProperties(p *itinerary.PlanView, h Heading) properties {
	source := p.Source
	values := properties{
		"date":          p.Noon().Format(time.DateOnly),
		"timezone":      p.Noon().Location().String(),
		"travel_source": string(source.TravelSource),
		"now_at":        p.Now,
		"warning":       h.Warning,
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
