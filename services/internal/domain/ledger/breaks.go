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
// Plans no longer show those. It is never nil.
func (d *Day) Breaks() []BegunBreak {
	breaks := []BegunBreak{}
	couriers := d.replay().couriers
	for _, id := range slices.Sorted(maps.Keys(couriers)) {
		if at := couriers[id].rested; !at.IsZero() {
			breaks = append(breaks, BegunBreak{Driver: id, At: at})
		}
	}
	return breaks
}
