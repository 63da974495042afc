package check

import "fmt"

// place locates a tour, a trip or a stop. It becomes text only for a violation, so
// a valid plan costs no formatting.
type place struct {
	level            level
	tour, trip, stop int
}

// level says which of a place's indexes are in use.
type level int

const (
	tourLevel level = iota
	tripLevel
	stopLevel
)

func (p place) withTrip(i int) place { return place{level: tripLevel, tour: p.tour, trip: i} }

func (p place) withStop(i int) place {
	return place{level: stopLevel, tour: p.tour, trip: p.trip, stop: i}
}

// key returns the path in the plan's JSON of a key at this place.
func (p place) key(key string) string {
	path := fmt.Sprintf("tours[%d]", p.tour)
	if p.level >= tripLevel {
		path += fmt.Sprintf(".trips[%d]", p.trip)
	}
	if p.level >= stopLevel {
		path += fmt.Sprintf(".stops[%d]", p.stop)
	}
	return path + "." + key
}
