package ledger

import "slices"

// BrokenDown lists, in order, the drivers whose vehicles have broken down and
// not resumed. It is never nil.
func (d *Day) BrokenDown() []string {
	drivers := []string{}
	for id, c := range d.replay().couriers {
		if c.brokenDown {
			drivers = append(drivers, id)
		}
	}
	slices.Sort(drivers)
	return drivers
}
