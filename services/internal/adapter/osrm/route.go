package osrm

import (
	"context"
	"errors"
)

// Leg is the road from one point to another.
type Leg struct {
	// Line is empty if there is no road.
	Line []Point
	// Snap is the metres to its road of the end that lies further from one.
	Snap float64
}

// Route returns the fastest road between two points.
func (c *Client) Route(ctx context.Context, from, to Point) (Leg, error) {
	var answer struct {
		Routes []struct {
			Geometry struct {
				Coordinates [][2]float64 `json:"coordinates"`
			} `json:"geometry"`
		} `json:"routes"`
		Waypoints []waypoint `json:"waypoints"`
	}
	err := c.get(ctx, c.address("route", []Point{from, to}, "overview=full&geometries=geojson"), &answer)
	switch code := codeOf(err); {
	case code == "NoRoute" || code == "NoSegment":
		return Leg{}, nil
	case err != nil:
		return Leg{}, err
	case len(answer.Routes) == 0 || len(answer.Routes[0].Geometry.Coordinates) == 0:
		return Leg{}, errors.New("OSRM's route has no line")
	}
	var leg Leg
	for _, degrees := range answer.Routes[0].Geometry.Coordinates {
		leg.Line = append(leg.Line, At(degrees[0], degrees[1]))
	}
	if ends := answer.Waypoints; len(ends) == 2 {
		leg.Snap = max(ends[0].metresFrom(from), ends[1].metresFrom(to))
	}
	return leg, nil
}
