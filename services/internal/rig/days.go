package rig

import (
	"fmt"

	"github.com/labroute/labroute/pkg/day"
)

// Network returns a lab at site "L", clinics "s0", "s1"… scattered within a few
// kilometres of it, and drivers "d0", "d1"… who may work all day.
func Network(clinics, drivers int) *day.Day {
	d := &day.Day{
		Timezone: "Europe/London",
		Sites:    []day.Site{{ID: "L", Name: "Lab", Lat: new(53.46), Lon: new(-2.23)}},
		Labs:     []day.Lab{{ID: "main", Site: "L"}},
	}
	for i := range clinics {
		d.Sites = append(d.Sites, day.Site{
			ID:             fmt.Sprint("s", i),
			ServiceMinutes: 2,
			Lat:            new(53.42 + float64(i*37%83)/1000),
			Lon:            new(-2.29 + float64(i*53%127)/1000),
		})
	}
	for i := range drivers {
		d.Drivers = append(d.Drivers, day.Driver{ID: fmt.Sprint("d", i)})
	}
	return d
}

// Requests returns n requests, PREFIX0, PREFIX1…, dealt round the first clinics
// of a [Network], ready between 09:00 and 15:00 and with no deadlines.
func Requests(prefix string, n, clinics int) []day.Request {
	requests := make([]day.Request, n)
	for i := range requests {
		requests[i] = day.Request{
			ID:    fmt.Sprint(prefix, i),
			Site:  fmt.Sprint("s", i%clinics),
			Ready: day.Minutes(float64(540 + i*47%360)),
		}
	}
	return requests
}

// Served lists the ids of the requests that tours collect.
func Served(tours ...day.Tour) (ids []string) {
	for _, tour := range tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				ids = append(ids, stop.Requests...)
			}
		}
	}
	return ids
}
