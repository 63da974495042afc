package osrm

import (
	"math"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

// Point is a place in millionths of a degree, which is OSRM's own precision.
type Point struct{ Lon, Lat int32 }

// At returns the point nearest to these degrees.
func At(lon, lat float64) Point {
	return Point{Lon: int32(math.Round(lon * 1e6)), Lat: int32(math.Round(lat * 1e6))}
}

// Degrees returns the longitude and then the latitude.
func (p Point) Degrees() [2]float64 { return [2]float64{float64(p.Lon) / 1e6, float64(p.Lat) / 1e6} }

// String is the point as a call states it.
func (p Point) String() string {
	degrees := p.Degrees()
	return strconv.FormatFloat(degrees[0], 'f', -1, 64) + "," + strconv.FormatFloat(degrees[1], 'f', -1, 64)
}

// waypoint is where the server put a point on a road.
type waypoint struct {
	Distance *float64   `json:"distance"`
	Location *orb.Point `json:"location"`
}

// metresFrom returns how far p was moved. Older servers state only where to.
func (w waypoint) metresFrom(p Point) float64 {
	switch {
	case w.Distance != nil:
		return *w.Distance
	case w.Location != nil:
		return geo.DistanceHaversine(p.Degrees(), *w.Location)
	}
	return 0
}
