package table

import "math"

// places finds what has a given name at a given place, in constant time.
type places map[square][]place

// square is a name in a thousandth of a degree each way.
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
	for i := range 9 {
		for _, q := range all[square{s.name, s.lat + i/3 - 1, s.lon + i%3 - 1}] {
			if p.km(q.point) <= samePlaceKM {
				return q.index, true
			}
		}
	}
	return 0, false
}
