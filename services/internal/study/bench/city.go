package bench

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/labroute/labroute/pkg/day"
)

// city makes up a working day, the same for the same arguments. It has road-like
// times that are asymmetric and not metric, service and unloading, priorities,
// lab deadlines, and three shifts with a limit.
func city(requests, sites, drivers int) *day.Day {
	rng := rand.New(rand.NewPCG(uint64(requests), uint64(sites)))
	d := &day.Day{
		Date: "2026-01-05", Travel: &day.Travel{Minutes: make(day.Matrix, sites)},
		Labs: []day.Lab{{ID: "lab", Site: "s0", Closes: day.Minutes(21 * 60), UnloadMinutes: 5}},
	}
	x := make([]float64, sites)
	y := make([]float64, sites)
	for i := range sites {
		d.Sites = append(d.Sites, day.Site{ID: fmt.Sprintf("s%d", i), ServiceMinutes: float64(3 + rng.IntN(4))})
		if i > 0 {
			x[i] = 14 * rng.NormFloat64()
			y[i] = 14 * rng.NormFloat64()
		}
	}
	for i := range sites {
		d.Travel.Minutes[i] = make([]float64, sites)
		for j := range sites {
			d.Travel.Minutes[i][j] = math.Round(100*math.Hypot(x[i]-x[j], y[i]-y[j])*(1+0.1*rng.Float64())) / 100
		}
	}
	for k := range drivers {
		from := float64(7*60 + k%3*120)
		d.Drivers = append(d.Drivers, day.Driver{
			ID:              fmt.Sprintf("d%d", k),
			Available:       [2]day.Time{day.Minutes(from), day.Minutes(from + 600)},
			MaxShiftMinutes: new(480.0),
		})
	}
	for j := range requests {
		ready := float64(8*60 + 5*rng.IntN(9*12))
		r := day.Request{
			ID:    fmt.Sprintf("r%d", j),
			Site:  d.Sites[1+j%(sites-1)].ID,
			Ready: day.Minutes(ready),
			Due:   day.Minutes(ready + 120),
		}
		switch draw := rng.IntN(20); {
		case draw == 0:
			r.Priority = day.Stat
			r.DeliverBy = day.Minutes(ready + 120)
		case draw < 4:
			r.Priority = day.Urgent
		}
		d.Requests = append(d.Requests, r)
	}
	return d
}
