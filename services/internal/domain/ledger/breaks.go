package ledger

import (
	"maps"
	"slices"
	"time"
)

// BegunBreak is a break whose start was reported.
type BegunBreak struct {
	Driver string    `json:"driver"`
	At     time.Time `json:"at"`
}

// Breaks lists the breaks that have begun, in the order of their drivers' ids.
// Plans no longer show those. The list is never nil.
func (d *Day) Breaks() []BegunBreak {
	breaks := []BegunBreak{}
	drivers := d.reported().drivers
	for _, id := range slices.Sorted(maps.Keys(drivers)) {
		if at := drivers[id].breakBegan; !at.IsZero() {
			breaks = append(breaks, BegunBreak{Driver: id, At: at})
		}
	}
	return breaks
}

// BrokenDown lists, in order, the drivers whose vehicles have broken down and
// not resumed. The list is never nil.
func (d *Day) BrokenDown() []string {
	ids := []string{}
	for id, driver := range d.reported().drivers {
		if driver.brokenDown {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}
