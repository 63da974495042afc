package ledger

import (
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// Network is one revision of a network, under which days stand. It is shared, so it
// must not be changed.
type Network struct {
	// Revision is the position in the log at which it was stored.
	Revision uint64
	StoredAt time.Time
	// Given is the network as its user stated it.
	Given *day.Day
	// Roads is nil if no road times were fetched for this revision.
	Roads *Roads
	// Day is what is planned: Given, with its road times if it has any. It has no
	// date and no requests.
	Day *day.Day
}

// On returns the day that these requests make on this network. It shares the
// network's sites, drivers and matrix.
func (n *Network) On(date string, requests []day.Request) *day.Day {
	d := *n.Day
	d.Date = date
	d.Requests = requests
	return &d
}

// Clock returns the clock of a valid date in the network's zone.
func (n *Network) Clock(date string) day.Clock {
	clock, _ := day.NewClock(date, n.Day.Timezone) // the zone was valid when it was stored
	return clock
}

// HasDriver reports whether the network has a driver with this id.
func (n *Network) HasDriver(id string) bool {
	return slices.ContainsFunc(n.Day.Drivers, func(d day.Driver) bool { return d.ID == id })
}

// Roads holds the travel times that were fetched for one revision of a network.
type Roads struct {
	// Minutes is nil if every time is the estimate.
	Minutes day.Matrix       `json:"-"`
	Source  day.TravelSource `json:"source"`
	// Missing counts the pairs of sites that are still to be fetched.
	Missing int       `json:"missing,omitempty"`
	OffRoad []OffRoad `json:"off_road,omitempty"`
	// Basis is a digest of the sites that gave these times.
	Basis string `json:"basis"`
	// Settings is a digest of the settings that gave these times.
	Settings string `json:"settings"`
	// Since is when the process with those settings started.
	Since time.Time `json:"since"`
}

// OffRoad is a site that is too far from any road for OSRM's times to apply to it.
type OffRoad struct {
	Site   string  `json:"site"`
	Metres float64 `json:"metres,omitempty" doc:"To the nearest road. Absent if OSRM found none."`
	Detail string  `json:"detail"`
}
