package ingest

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
)

const (
	geoJSONType = "application/geo+json"
	// maxLineSites bounds the calls to OSRM that one line can cause.
	maxLineSites = 500
)

// roadLine is a GeoJSON LineString, with members of its own that label it.
type roadLine struct {
	Type        string       `json:"type" enum:"LineString"`
	Coordinates [][2]float64 `json:"coordinates" doc:"Longitude, then latitude."`
	Source      string       `json:"source" enum:"osrm,osrm+straight,straight"`
	Detail      string       `json:"detail,omitempty" doc:"Why legs are straight."`
}

func (s *Service) getRoad(c *api.Call) (any, error) {
	network, err := api.FindNetwork(c.Context(), s.store, c.Key.Network)
	if err != nil {
		return nil, err
	}
	points, err := sitePoints(network.Day, c.Query()["sites"])
	if err != nil {
		return nil, err
	}
	line := s.roads.atlas.Line(c.Context(), points)
	answer := roadLine{Type: "LineString", Coordinates: line.Points, Source: "osrm"}
	switch {
	case s.roads.atlas == nil:
		answer.Source = "straight"
		answer.Detail = "straight lines, not roads: no OSRM is configured"
	case line.Straight > 0:
		answer.Source = "osrm+straight"
		if line.Roads == 0 {
			answer.Source = "straight"
		}
		why := "they have no road, or end at a site that is off the road"
		if line.Err != nil {
			why = line.Err.Error()
		}
		answer.Detail = fmt.Sprintf("%d of %d legs are straight lines: %s",
			line.Straight, line.Straight+line.Roads, why)
	}
	data, err := json.Marshal(answer)
	return api.File{ContentType: geoJSONType, Data: append(data, '\n')}, err
}

// sitePoints returns the longitude and latitude of each site. One value alone
// can be no line, so it is read as a list with commas.
func sitePoints(network *day.Day, ids []string) (points [][2]float64, err error) {
	if len(ids) == 1 {
		ids = strings.Split(ids[0], ",")
	}
	if len(ids) < 2 || len(ids) > maxLineSites {
		return nil, day.Faults{
			{Place: "sites", Message: fmt.Sprintf("name 2 to %d sites in order, as in ?sites=L&sites=A", maxLineSites)},
		}
	}
	var faults day.Faults
	index := network.SiteIndex()
	for k, id := range ids {
		place := fmt.Sprintf("sites[%d]", k)
		if i, ok := index[id]; !ok {
			faults = append(faults, day.Fault{Place: place, Message: fmt.Sprintf("the network has no site %.60q", id)})
		} else if site := network.Sites[i]; site.Lon == nil || site.Lat == nil {
			faults = append(faults, day.Fault{Place: place, Message: fmt.Sprintf("site %q has no coordinates", id)})
		} else {
			points = append(points, [2]float64{*site.Lon, *site.Lat})
		}
	}
	if faults != nil {
		return nil, faults
	}
	return points, nil
}
