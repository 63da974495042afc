package clinicday

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Place is a point, in degrees.
type Place struct{ Lat, Lon float64 }

// labPlaces are the main lab and the second.
var labPlaces = []Place{{53.462, -2.228}, {53.488, -2.323}}

// The length of a degree near the labs.
const (
	kmPerLat = 111.2
	kmPerLon = 66.2
)

func kilometres(a, b Place) float64 {
	return math.Hypot((a.Lat-b.Lat)*kmPerLat, (a.Lon-b.Lon)*kmPerLon)
}

// nearest returns up to n different places, the nearest to the main lab first.
func nearest(places []Place, n int) []Place {
	sorted := slices.SortedFunc(slices.Values(places), func(a, b Place) int {
		return cmp.Or(
			cmp.Compare(kilometres(a, labPlaces[0]), kilometres(b, labPlaces[0])),
			cmp.Compare(a.Lat, b.Lat),
			cmp.Compare(a.Lon, b.Lon),
		)
	})
	sorted = slices.Compact(sorted)
	return sorted[:min(n, len(sorted))]
}

// madeUpPlaces scatters places round the main lab, more thinly further out. The
// town grows with their number, up to what a van can reach within a deadline.
func madeUpPlaces(n int, random pythonRandom) []Place {
	const widestKM = 16
	radius := min(widestKM, math.Sqrt(float64(n)))
	places := make([]Place, n)
	for i := range places {
		distance := radius * math.Pow(random.float(), 0.7)
		north, east := math.Sincos(2 * math.Pi * random.float())
		places[i].Lat = round(labPlaces[0].Lat+distance*north/kmPerLat, 5)
		places[i].Lon = round(labPlaces[0].Lon+distance*east/kmPerLon, 5)
	}
	return places
}

var (
	streetNames = []string{
		"Mill", "Canal", "Station", "Park", "Church", "Moor", "Bridge", "Oak", "Market", "Meadow", "Quarry", "Orchard",
	}
	streetKinds   = []string{"Lane", "Street", "Road", "View", "Green", "Hill", "Gate"}
	practiceKinds = []string{"surgery", "clinic", "health centre", "surgery", "practice"}
)

// nameAndAddress makes up the i-th practice of a town. No two have the same name.
func nameAndAddress(i int) (name, address string) {
	street := streetNames[i%len(streetNames)] + " " + streetKinds[i%len(streetKinds)]
	name = street + " " + practiceKinds[i%len(practiceKinds)]
	if repeat := i / (len(streetNames) * len(streetKinds)); repeat > 0 {
		name += fmt.Sprint(" ", repeat+1)
	}
	return name, fmt.Sprint(1+i*37%120, " ", street)
}
