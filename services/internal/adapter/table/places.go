package table

import "math"

// places finds what has a given name at a given place, in constant time.
type places map[square][]place

// square is a name within a square of a thousandth of a degree each way.
type square struct {
	name     string
	lat, lon int
}

type place struct {
	point
	index int
}

func squareOf(name string, p point) square {
	return square{fold(name), int(math.Floor(p.lat * 1000)), int(math.Floor(p.lon * 1000))}
}

func (all places) add(name string, p point, index int) {
	s := squareOf(name, p)
	all[s] = append(all[s], place{p, index})
}

func (all places) find(name string, p point) (index int, ok bool) {
	s := squareOf(name, p)
	// A place that is near enough may be in any of the neighbouring squares.
	for lat := s.lat - 1; lat <= s.lat+1; lat++ {
		for lon := s.lon - 1; lon <= s.lon+1; lon++ {
			for _, q := range all[square{s.name, lat, lon}] {
				if p.km(q.point) <= samePlaceKM {
					return q.index, true
				}
			}
		}
	}
	return 0, false
}
