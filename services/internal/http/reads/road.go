package reads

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

func (h *handlers) getRoad(c *api.Call) (any, error) {
	network, err := h.lookup.FindNetwork(c.Context(), c.Key.Network)
	if err != nil {
		return nil, err
	}
	points, err := sitePoints(network.Day, c.Query()["sites"])
	if err != nil {
		return nil, err
	}
	line := h.atlas.Line(c.Context(), points)
	answer := roadLine{Type: "LineString", Coordinates: line.Points, Source: "osrm"}
	switch {
	case h.atlas == nil:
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

// sitePoints returns the longitude and latitude of each site. A line needs two sites, so a lone id is
// read as a list with commas.
func sitePoints(network *day.Day, ids []string) ([][2]float64, error) {
	if len(ids) == 1 {
		ids = strings.Split(ids[0], ",")
	}
	if len(ids) < 2 || len(ids) > maxLineSites {
		return nil, api.Fault("sites", "name 2 to %d sites in order, as in ?sites=L&sites=A", maxLineSites)
	}
	var points [][2]float64
	var faults day.Faults
	index := network.SiteIndex()
	for position, id := range ids {
		place := fmt.Sprintf("sites[%d]", position)
		i, known := index[id]
		if !known {
			faults = append(faults, day.Fault{Place: place, Message: fmt.Sprintf("the network has no site %.60q", id)})
			continue
		}
		site := network.Sites[i]
		if site.Lon == nil || site.Lat == nil {
			faults = append(faults, day.Fault{Place: place, Message: fmt.Sprintf("site %q has no coordinates", id)})
			continue
		}
		points = append(points, [2]float64{*site.Lon, *site.Lat})
	}
	if faults != nil {
		return nil, faults
	}
	return points, nil
}
