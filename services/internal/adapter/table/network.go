package table

import (
	"fmt"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// These functions change d itself, and nothing that it shares with a copy.

// ReplaceSites gives d other sites, and its matrix, if it has one, their order.
// It is an error if the matrix lacks one of them.
func ReplaceSites(d *day.Day, sites []day.Site) error {
	index := d.SiteIndex()
	d.Sites = sites
	if d.Travel == nil || d.Travel.Minutes == nil {
		return nil
	}
	order := make([]int, len(sites))
	for i, s := range sites {
		at, ok := index[s.ID]
		if !ok {
			return fmt.Errorf(
				"the network has its own travel.minutes, with no times for the site %s; "+
					"store the whole network, with a new matrix or none",
				quote(s.ID))
		}
		order[i] = at
	}
	travel := *d.Travel
	travel.Minutes = make(day.Matrix, len(sites))
	for i, from := range order {
		travel.Minutes[i] = make([]float64, len(sites))
		for j, to := range order {
			travel.Minutes[i][j] = d.Travel.Minutes[from][to]
		}
	}
	d.Travel = &travel
	return nil
}

// ReplaceDrivers gives d other drivers. Those who stay keep their duties.
func ReplaceDrivers(d *day.Day, drivers []day.Driver) {
	d.Drivers = drivers
	if d.Schedule == nil {
		return
	}
	stays := map[string]bool{}
	for _, driver := range drivers {
		stays[driver.ID] = true
	}
	s := ownSchedule(d)
	s.Roster = slices.DeleteFunc(slices.Clone(s.Roster), func(duty day.Duty) bool { return !stays[duty.Driver] })
}

// ownSchedule gives d a schedule that it shares with no copy.
func ownSchedule(d *day.Day) *day.Schedule {
	s := &day.Schedule{}
	if d.Schedule != nil {
		*s = *d.Schedule
	}
	d.Schedule = s
	return s
}
