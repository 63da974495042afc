// Package score measures a plan in minutes of turnaround and of driving, in the
// same way for every command that sets plans side by side.
package score

import (
	"slices"
	"strconv"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
)

// Turnaround describes some requests' minutes from ready to the lab.
type Turnaround struct {
	Mean         float64 `json:"mean_minutes"`
	WeightedMean float64 `json:"weighted_mean_minutes"`
	P90          float64 `json:"p90_minutes"`
	Worst        float64 `json:"worst_minutes"`
}

// Wait is one request's turnaround and weight.
type Wait struct{ Minutes, Weight float64 }

// Of describes waits. It returns nil if there are none.
func Of(waits []Wait) *Turnaround {
	if len(waits) == 0 {
		return nil
	}
	var sum, weighted, weight float64
	minutes := make([]float64, len(waits))
	for i, w := range waits {
		minutes[i] = w.Minutes
		sum += w.Minutes
		weighted += w.Weight * w.Minutes
		weight += w.Weight
	}
	slices.Sort(minutes)
	return &Turnaround{
		Mean:         round.TenThousandths(sum / float64(len(waits))),
		WeightedMean: round.TenThousandths(weighted / weight),
		P90:          round.TenThousandths(turnaround.Quantile(minutes, 0.9)),
		Worst:        round.TenThousandths(minutes[len(minutes)-1]),
	}
}

// Text writes minutes for people, to one decimal.
func Text(minutes float64) string { return strconv.FormatFloat(minutes, 'f', 1, 64) }

// Ride is when a driver reached a request's site, and then its lab.
type Ride struct {
	Driver             string
	Reached, Delivered float64
}

// Rides maps the id of each request that a plan serves to its ride.
func Rides(p *day.Plan) map[string]Ride {
	rides := map[string]Ride{}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				for _, id := range stop.Requests {
					rides[id] = Ride{Driver: tour.Driver, Reached: stop.ArriveMin, Delivered: trip.ArriveMin}
				}
			}
		}
	}
	return rides
}

// Driving sums the travel times of the legs of a valid plan of d, which has not
// begun. Waiting on the way is not driving.
func Driving(d *day.Day, p *day.Plan) (minutes float64) {
	travel, _ := d.TravelMinutes()
	sites := d.SiteIndex()
	labs := map[string]string{}
	starts := map[string]string{}
	for _, lab := range d.Labs {
		labs[lab.ID] = lab.Site
	}
	for _, driver := range d.Drivers {
		starts[driver.ID], _ = d.Ends(driver)
	}
	for _, tour := range p.Tours {
		at := starts[tour.Driver]
		goTo := func(site string) {
			minutes += travel[sites[at]][sites[site]]
			at = site
		}
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				goTo(stop.Site)
			}
			goTo(labs[trip.Lab])
			if trip.Then != nil {
				goTo(trip.Then.Site)
			}
		}
	}
	return round.TenThousandths(minutes)
}

// MissedBreaks lists the drivers whose break a plan gives up.
func MissedBreaks(p *day.Plan) (drivers []string) {
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			if slices.ContainsFunc(trip.Late, func(m day.Miss) bool { return m.Limit == "break" }) {
				drivers = append(drivers, tour.Driver)
			}
		}
	}
	return drivers
}
