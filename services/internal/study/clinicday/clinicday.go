// Package clinicday makes up days like those of a pathology service: few vans,
// a morning and an afternoon round, wide windows, and a few STAT requests.
package clinicday

import (
	"fmt"

	"github.com/labroute/labroute/pkg/day"
)

// Kind says which rules a day has.
type Kind string

// The kinds.
const (
	// Plain gives every driver the same hours.
	Plain Kind = "plain"
	// Shifts has staggered hours and an 8-hour limit.
	Shifts Kind = "shifts"
	// Full is Shifts with a break, lunch closing at a third of the practices, and a
	// second lab.
	Full Kind = "full"
	// Rounds is Shifts with every practice ready at the same two times and a price
	// on driving, so that trips are long.
	Rounds Kind = "rounds"
)

// Options describes a day. The same options give the same day.
type Options struct {
	Date               string
	Kind               Kind
	Practices, Drivers int
	Seed               uint64
	// Places holds where practices may be: they are drawn from those nearest the
	// main lab. Nil makes places up.
	Places []Place
	// Matrix gives the day asymmetric, road-like times. Without it, times are
	// estimated from the coordinates.
	Matrix bool
}

// Make returns a valid day with about 1.8 requests for each practice. It has fewer
// practices than were asked for only if Places holds too few.
func Make(o Options) *day.Day {
	m := &maker{Options: o, random: newPythonRandom(o.Seed), day: &day.Day{Date: o.Date, Timezone: "Europe/London"}}
	m.addLabs()
	for i, place := range m.practicePlaces() {
		m.addRequests(m.addPractice(i, place))
	}
	m.addDrivers()
	m.addTravel()
	if o.Kind == Rounds {
		m.day.DrivingPrice = 5
	}
	return m.day
}

type maker struct {
	Options
	random pythonRandom
	day    *day.Day
}

const (
	hour           = 60
	practiceCloses = 18*hour + 30
)

// wallClock returns minutes as a wall-clock time, which holds on any date.
func wallClock(minutes int) day.Time {
	t, _ := day.ParseTime(fmt.Sprintf("%02d:%02d", minutes/hour, minutes%hour)) // it is a time
	return t
}

func between(from, until int) [2]day.Time { return [2]day.Time{wallClock(from), wallClock(until)} }

func (m *maker) addLabs() {
	names := []string{"Central lab", "West lab"}
	if m.Kind != Full {
		names = names[:1]
	}
	for i, name := range names {
		id := fmt.Sprint("lab", i)
		place := labPlaces[i]
		m.day.Sites = append(m.day.Sites, day.Site{ID: id, Name: name, Lat: &place.Lat, Lon: &place.Lon})
		m.day.Labs = append(m.day.Labs, day.Lab{ID: id, Site: id, Closes: wallClock(20 * hour), UnloadMinutes: 5})
	}
}

func (m *maker) practicePlaces() []Place {
	if m.Places == nil {
		return madeUpPlaces(m.Practices, m.random)
	}
	near := nearest(m.Places, m.Practices*3/2)
	return m.random.sample(near, min(m.Practices, len(near)))
}

// addPractice returns the id of the new site.
func (m *maker) addPractice(i int, place Place) string {
	site := day.Site{ID: fmt.Sprint("gp", i), Lat: &place.Lat, Lon: &place.Lon}
	site.Name, site.Address = nameAndAddress(i)
	site.ServiceMinutes = float64(3 + m.random.below(3))
	closesForLunch := m.random.float() < 1.0/3
	if closesForLunch && m.Kind == Full {
		site.Hours = day.ListOf(between(8*hour, 13*hour), between(14*hour, practiceCloses))
	}
	m.day.Sites = append(m.day.Sites, site)
	return site.ID
}

// collectionRounds are the morning and the afternoon round. In each, a share of the
// practices have a request, which is ready on one of six half hours that begin at first.
var collectionRounds = []struct {
	name  string
	first int
	share float64
}{
	{"am", 10 * hour, 1},
	{"pm", 14*hour + 30, 0.7},
}

func (m *maker) addRequests(site string) {
	const statShare = 0.06
	for _, round := range collectionRounds {
		if m.random.float() >= round.share {
			continue
		}
		ready := round.first + 30*m.random.below(6)
		if m.Kind == Rounds {
			ready = round.first + 30
		}
		m.day.Requests = append(m.day.Requests, day.Request{
			ID:        site + "-" + round.name,
			Site:      site,
			Ready:     wallClock(ready),
			Due:       wallClock(min(ready+210, practiceCloses)),
			DeliverBy: wallClock(ready + 270),
		})
	}
	if m.random.float() < statShare {
		ready := 9*hour + m.random.below(460)
		m.day.Requests = append(m.day.Requests, day.Request{
			ID:        site + "-stat",
			Site:      site,
			Ready:     wallClock(ready),
			DeliverBy: wallClock(ready + 150),
			Priority:  day.Stat,
		})
	}
}

func (m *maker) addDrivers() {
	m.day.Drivers = make([]day.Driver, m.Drivers)
	for k := range m.day.Drivers {
		driver := &m.day.Drivers[k]
		driver.ID = fmt.Sprint("van-", k+1)
		driver.Name = fmt.Sprint("Van ", k+1)
		driver.Available = between(9*hour, 20*hour)
		if m.Kind != Plain {
			stagger := 30 * (k % 3)
			driver.Available = between(9*hour+stagger, 19*hour+stagger)
			driver.MaxShiftMinutes = new(8.0 * hour)
		}
		if m.Kind == Full {
			driver.Lab = m.day.Labs[k%2].ID
			driver.Break = day.Break{Minutes: 30, Window: between(12*hour+30, 15*hour)}
		}
	}
}

func (m *maker) addTravel() {
	const townSpeedKMH = 26
	if !m.Matrix {
		m.day.Travel = &day.Travel{SpeedKMH: townSpeedKMH}
		return
	}
	sites := m.day.Sites
	minutes := make(day.Matrix, len(sites))
	for i, from := range sites {
		minutes[i] = make([]float64, len(sites))
		for j, to := range sites {
			km := kilometres(Place{*from.Lat, *from.Lon}, Place{*to.Lat, *to.Lon})
			if km > 0 {
				minutes[i][j] = round((1.5+2.4*km)*(0.92+0.2*m.random.float()), 1)
			}
		}
	}
	m.day.Travel = &day.Travel{Minutes: minutes}
}
