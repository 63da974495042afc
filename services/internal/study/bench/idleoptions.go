package bench

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// idleOption is a rule that changes no good plan of a day that ends by midnight.
type idleOption struct {
	name string
	add  func(*day.Day)
}

var idleOptions = []idleOption{
	{"capacity", addIdleCapacity},
	{"hours", addIdleHours},
	{"second-lab", addFarLab},
	{"break", addIdleBreak},
	{"abilities", addIdleAbilities},
	{"shift-limit", addIdleShiftLimit},
}

// withOptions returns a copy of a day with some options added. It has a matrix, so
// that a site can be added with no place.
func withOptions(d *day.Day, options ...idleOption) *day.Day {
	with := *d
	with.Sites = slices.Clone(d.Sites)
	with.Labs = slices.Clone(d.Labs)
	with.Drivers = slices.Clone(d.Drivers)
	with.Requests = slices.Clone(d.Requests)
	minutes, _ := d.TravelMinutes()
	with.Travel = &day.Travel{Minutes: slices.Clone(minutes)}
	for _, option := range options {
		option.add(&with)
	}
	return &with
}

// twoDays outlasts every tour.
const twoDays = 2 * 24 * 60

func addIdleCapacity(d *day.Day) {
	for i := range d.Drivers {
		d.Drivers[i].Capacity = new(float64(len(d.Requests)))
	}
}

func addIdleHours(d *day.Day) {
	for i := range d.Sites {
		d.Sites[i].Hours = day.ListOf([2]day.Time{day.Minutes(0), day.Minutes(twoDays)})
	}
}

// addFarLab adds a lab that is four hours further from everywhere than the first.
func addFarLab(d *day.Day) {
	const further = 240
	first := d.SiteIndex()[d.Labs[0].Site]
	minutes := d.Travel.Minutes
	var fromFar []float64
	for i, row := range minutes {
		fromFar = append(fromFar, minutes[first][i]+further)
		minutes[i] = append(slices.Clip(row), row[first]+further)
	}
	d.Travel.Minutes = append(d.Travel.Minutes, append(fromFar, 0))
	d.Sites = append(d.Sites, day.Site{ID: "far-lab"})
	d.Labs = append(d.Labs, day.Lab{ID: "far-lab", Site: "far-lab", Closes: d.Labs[0].Closes})
}

// addIdleBreak adds a break that may fall anywhere in a tour, or after it.
func addIdleBreak(d *day.Day) {
	for i := range d.Drivers {
		d.Drivers[i].Break = day.Break{Minutes: 30, Window: [2]day.Time{day.Minutes(12 * 60), day.Minutes(twoDays)}}
	}
}

func addIdleAbilities(d *day.Day) {
	for i := range d.Drivers {
		d.Drivers[i].Abilities = day.ListOf("frozen")
	}
	for i := 0; i < len(d.Requests); i += 2 {
		d.Requests[i].Needs = day.ListOf("frozen")
	}
}

func addIdleShiftLimit(d *day.Day) {
	for i := range d.Drivers {
		if d.Drivers[i].MaxShiftMinutes == nil {
			d.Drivers[i].MaxShiftMinutes = new(float64(twoDays))
		}
	}
}
