package table

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

type point struct{ lat, lon float64 }

func pointOf(s day.Site) point { return point{*s.Lat, *s.Lon} }

func (p point) swapped() point { return point{p.lon, p.lat} }
func (p point) onEarth() bool  { return math.Abs(p.lat) <= 90 && math.Abs(p.lon) <= 180 }

func (p point) String() string {
	side := func(x float64, sides string) string {
		if x < 0 {
			sides = sides[1:]
		}
		return fmt.Sprintf("%.2f°%c", math.Abs(x), sides[0])
	}
	return side(p.lat, "NS") + " " + side(p.lon, "EW")
}

// km is the great-circle distance.
func (p point) km(q point) float64 {
	const (
		radian     = math.Pi / 180
		diameterKM = 12742
	)
	a := math.Sin((q.lat - p.lat) * radian / 2)
	b := math.Sin((q.lon - p.lon) * radian / 2)
	return diameterKM * math.Asin(min(1, math.Sqrt(a*a+math.Cos(p.lat*radian)*math.Cos(q.lat*radian)*b*b)))
}

// looksSwapped reports whether p is an unlikely place for a clinic in the zone,
// while its mirror is not.
func (p point) looksSwapped(timezone string) bool {
	return !p.likely(timezone) && p.swapped().likely(timezone)
}

func (p point) likely(timezone string) bool {
	// Swapped, the Americas land in Antarctica, and northern Europe in the open
	// sea between Somalia and the Maldives.
	if !p.onEarth() || p.lat < -56 || p.lat > -3.5 && p.lat < 11 && p.lon > 51.5 && p.lon < 71.5 {
		return false
	}
	zone, err := time.LoadLocation(timezone)
	if err != nil || zone == time.UTC {
		return true
	}
	_, january := time.Date(2026, 1, 15, 0, 0, 0, 0, zone).Zone()
	_, july := time.Date(2026, 7, 15, 0, 0, 0, 0, zone).Zone()
	// Zones reach far west of their meridian, as in China, but not far east.
	east := math.Remainder(p.lon-float64(min(january, july))/240, 360)
	return east > -50 && east < 22
}

// checkSpread finds the sites that lie far from the rest, and a table that is
// swapped as a whole.
func (r *reader) checkSpread(points []point, rows []row) {
	const (
		nearKM   = 60  // nothing nearer to the centre is far
		spreads  = 10  // nor is anything within so many median distances
		surelyKM = 500 // nearer, a mirror image among the others may be chance
	)
	if len(points) == 0 {
		return
	}
	centre := centreOf(points)
	distances := make([]float64, len(points))
	for i, p := range points {
		distances[i] = centre.km(p)
	}
	median := slices.Sorted(slices.Values(distances))[(len(points)-1)/2]
	limit := max(nearKM, spreads*median)
	among := func(p point) bool { return p.onEarth() && centre.km(p) <= limit }
	for i, p := range points {
		switch km := distances[i]; {
		case km <= limit:
		case among(p.swapped()) && km > surelyKM:
			r.fault(rows[i], "lat",
				"latitude and longitude are swapped: %s is %.0f km from the other sites, and %s is among them",
				p, km, p.swapped())
		case among(point{p.lat, -p.lon}), among(point{-p.lat, p.lon}):
			r.warnAt(rows[i].number, "", "%s is far from the other sites, %.0f km; is a minus sign wrong?", p, km)
		default:
			r.warnAt(rows[i].number, "", "%s is far from the other sites, %.0f km; check its coordinates", p, km)
		}
	}
	if centre.looksSwapped(r.day.Timezone) {
		remark := r.remark(0, "", "latitude and longitude may be swapped: the sites are near %s, where %s is likelier",
			centre, centre.swapped())
		r.warn(remark.settledBy("map", r.swapChoice()))
	}
}

func (r *reader) swapChoice() Choice {
	latHeader := r.Columns[r.bound["lat"]].Header
	lonHeader := r.Columns[r.bound["lon"]].Header
	return choice("to swap the columns", r.mapTo("lat", lonHeader), r.mapTo("lon", latHeader))
}

// centreOf returns the point, among a sample, that is nearest to the others.
func centreOf(points []point) point {
	const sample = 64
	centre := points[0]
	least := math.Inf(1)
	step := len(points)/sample + 1
	for i := 0; i < len(points); i += step {
		sum := 0.0
		for j := 0; j < len(points); j += step {
			sum += points[i].km(points[j])
		}
		if sum < least {
			centre = points[i]
			least = sum
		}
	}
	return centre
}
