package table

import (
	"math"
	"slices"
	"strings"
)

// bindAxes looks for a pair of x and y columns in degrees. Publishers put the
// latitude in either, so it asks, unless only one of them can be a latitude.
func (r *reader) bindAxes(s sheet, h headerRow, titles []title) {
	const maxPairs = 8
	pairs := 0
	for x, t := range titles {
		axis := slices.Index(t.words, "x")
		if axis < 0 || pairs == maxPairs {
			continue
		}
		twin := slices.Clone(t.words)
		twin[axis] = "y"
		y := slices.IndexFunc(titles, func(t title) bool { return slices.Equal(t.words, twin) })
		if y < 0 {
			continue
		}
		pairs++
		p, ok := firstPoint(s, h, r.Columns[y].Number-1, r.Columns[x].Number-1)
		if ok && (p.onEarth() || p.swapped().onEarth()) {
			r.offerAxes(y, x, p)
			return
		}
	}
	if pairs > 0 || slices.ContainsFunc(titles, func(t title) bool { return strings.HasPrefix(t.key, "easting") }) {
		remark := r.remark(0, "lat",
			"the coordinates are not degrees; export latitude and longitude (WGS 84, EPSG:4326), or name their columns")
		r.add(remark.settledBy("map"))
	}
}

// offerAxes takes the columns that make p, and puts the likelier order first.
func (r *reader) offerAxes(lat, lon int, p point) {
	temperate := func(p point) bool { return math.Abs(p.lat) > 23 && math.Abs(p.lat) < 66 }
	zone := r.day.Timezone
	swapped := p.swapped()
	swappedIsLikelier := swapped.onEarth() && !swapped.looksSwapped(zone) && temperate(swapped) && !temperate(p)
	if !p.onEarth() || p.looksSwapped(zone) || swappedIsLikelier {
		lat, lon = lon, lat
		p = swapped
	}
	a := r.Columns[lat].Header
	b := r.Columns[lon].Header
	if !p.swapped().onEarth() {
		r.bindTo("lat", lat)
		r.bindTo("lon", lon)
		r.warnAt(0, "lat", "is taken for the latitude, since %s is beyond 90", quote(b))
		return
	}
	remark := r.remark(0, "lat", "either %s or %s could be the latitude", quote(a), quote(b))
	r.add(remark.settledBy("map",
		choice("if the first site is at "+p.String(), r.mapTo("lat", a), r.mapTo("lon", b)),
		choice("if it is at "+p.swapped().String(), r.mapTo("lat", b), r.mapTo("lon", a))))
}

func firstPoint(s sheet, h headerRow, lat, lon int) (p point, found bool) {
	_ = s.scan(func(number int, cells []string) bool { // the full scan reports the error
		if number > h.number && max(lat, lon) < len(cells) {
			var hasLat, hasLon bool
			p.lat, hasLat = parseNumber(fold(clean(cells[lat])))
			p.lon, hasLon = parseNumber(fold(clean(cells[lon])))
			found = hasLat && hasLon
		}
		return !found && number < h.number+maxHeaderRow
	})
	return p, found
}
