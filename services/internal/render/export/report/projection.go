package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// The map's size, in its own units.
const (
	mapWidth     = 900.0
	minMapHeight = 360.0
	maxMapHeight = 620.0
	mapMargin    = 52.0
)

// projection is Mercator's, fitted to the map.
type projection struct {
	// meridian is a longitude among the points, so that a day may straddle 180°.
	meridian         float64
	centreX, centreY float64
	scale, height    float64
}

// fit returns the projection that shows all the points. There must be at least
// one.
func fit(points []itinerary.Point) projection {
	const minSpan = 0.005 // degrees, so that one spot has a scale
	p := projection{meridian: points[0][0]}
	left := math.Inf(1)
	right := math.Inf(-1)
	top := math.Inf(1)
	bottom := math.Inf(-1)
	for _, point := range points {
		x, y := p.flatten(point)
		left = min(left, x)
		right = max(right, x)
		top = min(top, y)
		bottom = max(bottom, y)
	}
	p.centreX = (left + right) / 2
	p.centreY = (top + bottom) / 2
	p.scale = min(
		(mapWidth-2*mapMargin)/max(right-left, minSpan),
		(maxMapHeight-2*mapMargin)/max(bottom-top, minSpan),
	)
	p.height = max(minMapHeight, math.Round((bottom-top)*p.scale+2*mapMargin))
	return p
}

// flatten returns a point's Mercator coordinates in degrees, with x to the east
// and y to the south.
func (p projection) flatten(point itinerary.Point) (x, y float64) {
	lat := max(-85, min(85, point[1])) * math.Pi / 180
	return math.Remainder(point[0]-p.meridian, 360), -math.Asinh(math.Tan(lat)) * 180 / math.Pi
}

func (p projection) place(point itinerary.Point) (x, y float64) {
	x, y = p.flatten(point)
	return round(mapWidth/2+(x-p.centreX)*p.scale, 10), round(p.height/2+(y-p.centreY)*p.scale, 10)
}

// path leaves out the points of a line that are too near to be seen.
func (p projection) path(line []itinerary.Point) string {
	var path strings.Builder
	var lastX, lastY float64
	for i, point := range line {
		x, y := p.place(point)
		switch {
		case i == 0:
			fmt.Fprintf(&path, "M%g %g", x, y)
		case i == len(line)-1 || math.Hypot(x-lastX, y-lastY) >= 1.5:
			fmt.Fprintf(&path, "L%g %g", x, y)
		default:
			continue
		}
		lastX, lastY = x, y
	}
	return path.String()
}

// scaleBar returns a round distance, and its length at the middle of the map.
func (p projection) scaleBar() (label string, length float64) {
	const (
		metresPerDegree = 111195
		shortest        = 60 // in the map's units
	)
	metresPerUnit := metresPerDegree / math.Cosh(p.centreY*math.Pi/180) / p.scale
	metres := roundStep(shortest * metresPerUnit)
	label = fmt.Sprintf("%g m", metres)
	if metres >= 1000 {
		label = fmt.Sprintf("%g km", metres/1000)
	}
	return label, round(metres/metresPerUnit, 10)
}
