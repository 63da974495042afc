package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/labroute/labroute/pkg/day"
)

// Scattered makes up a working day in a town some 20 km across, the same for the
// same arguments. It has a site for every three requests, and two shifts. Unlike
// those of [Town], its requests are ready at any time, so trips are short and a
// plan is soon proven. That suits putting the services under load.
func Scattered(date string, requests, drivers int, seed uint64) *day.Day {
	rng := rand.New(rand.NewPCG(seed, 2))
	wallClock := func(minutes int) day.Time {
		t, _ := day.ParseTime(fmt.Sprintf("%02d:%02d", minutes/60, minutes%60))
		return t
	}
	d := &day.Day{
		Date: date, Timezone: "Europe/London", Drivers: []day.Driver{},
		Sites:         []day.Site{{ID: "lab", Name: "Central lab", Lat: new(53.462), Lon: new(-2.228)}},
		Labs:          []day.Lab{{ID: "main", Site: "lab", Closes: wallClock(21 * 60), UnloadMinutes: 4}},
		SpecimenTypes: []day.SpecimenType{{ID: "blood", StabilityMinutes: 240}},
	}
	streetNames := []string{
		"Mill", "Canal", "Station", "Park", "Church", "Moor", "Bridge", "Oak", "Market", "Meadow", "Quarry",
		"Orchard",
	}
	streetKinds := []string{"Lane", "Street", "Road", "View", "Green", "Hill", "Gate"}
	for i := range max(1, requests/3) {
		street := streetNames[i%len(streetNames)] + " " + streetKinds[i%len(streetKinds)]
		name := street + []string{" surgery", " clinic", " health centre"}[rng.IntN(3)]
		if round := i / (len(streetNames) * len(streetKinds)); round > 0 {
			name += fmt.Sprint(" ", round+1)
		}
		spread := func(degrees float64) float64 {
			return math.Round(degrees*max(-2.5, min(2.5, rng.NormFloat64()))*1e5) / 1e5
		}
		d.Sites = append(d.Sites, day.Site{
			ID:             fmt.Sprintf("c%02d", i+1),
			Name:           name,
			Address:        fmt.Sprint(1+rng.IntN(120), " ", street),
			Lat:            new(53.462 + spread(0.035)),
			Lon:            new(-2.228 + spread(0.06)),
			ServiceMinutes: float64(2 + rng.IntN(3)),
		})
	}
	for k := range drivers {
		from := 7*60 + 30 + k%2*120
		d.Drivers = append(d.Drivers, day.Driver{
			ID:        fmt.Sprint("van-", k+1),
			Name:      fmt.Sprint("Van ", k+1),
			Available: [2]day.Time{wallClock(from), wallClock(from + 600)},
		})
	}
	for j := range requests {
		ready := 8*60 + 30 + rng.IntN(8*60)
		q := day.Request{
			ID:    fmt.Sprintf("r%03d", j+1),
			Site:  d.Sites[1+rng.IntN(len(d.Sites)-1)].ID,
			Ready: wallClock(ready),
			Due:   wallClock(ready + 120),
		}
		switch draw := rng.IntN(20); {
		case draw < 2:
			q.Priority = day.Stat
			q.Due = day.Time{}
			q.DeliverBy = wallClock(ready + 75)
		case draw < 5:
			q.Priority = day.Urgent
		case draw < 12:
			q.Specimen = "blood"
			q.CollectedAt = wallClock(ready - 15 - rng.IntN(60))
		}
		d.Requests = append(d.Requests, q)
	}
	return d
}

// Region is [Scattered] with three labs and costs, in which some requests need a
// certain lab or vehicle. With hours, some sites close for lunch, and drivers
// take a break.
func Region(date string, requests, drivers int, seed uint64, hours bool) *day.Day {
	d := Scattered(date, requests, drivers, seed)
	rng := rand.New(rand.NewPCG(seed, 3))
	between := func(from, until float64) [2]day.Time {
		return [2]day.Time{day.Minutes(60 * from), day.Minutes(60 * until)}
	}
	for i := 1; hours && i < len(d.Sites); i += 3 {
		d.Sites[i].Hours = day.ListOf(between(8, 12.5), between(13.25, 17.5))
		d.Sites[i].Lockbox = i%2 == 0
	}
	d.DrivingPrice = 0.25
	d.Sites = append(d.Sites,
		day.Site{ID: "north", Name: "North lab", Lat: new(53.51), Lon: new(-2.29)},
		day.Site{ID: "east", Name: "East lab", Lat: new(53.44), Lon: new(-2.14)})
	d.Labs = append(d.Labs,
		day.Lab{ID: "north", Site: "north", Opens: day.Minutes(9 * 60), Closes: day.Minutes(17 * 60), UnloadMinutes: 6},
		day.Lab{ID: "east", Site: "east", Closes: day.Minutes(19 * 60), UnloadMinutes: 2})
	for k := range d.Drivers {
		driver := &d.Drivers[k]
		driver.Lab = d.Labs[k%3].ID
		driver.FixedCostMinutes = 30
		driver.Capacity = new(6.0)
		if k%4 < 2 {
			driver.Abilities = day.ListOf("frozen")
		}
		if hours {
			driver.Break = day.Break{Minutes: 30, Window: between(11.5, 14.5)}
		}
	}
	for j := range d.Requests {
		q := &d.Requests[j]
		switch rng.IntN(10) {
		case 0:
			q.Needs = day.ListOf("frozen")
		case 1:
			q.Labs = day.ListOf("main")
		case 2:
			q.Labs = day.ListOf("main", "east")
			q.Size = 2
		}
	}
	return d
}
