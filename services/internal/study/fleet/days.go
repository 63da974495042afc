package fleet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// MaxDrivers is the most drivers that a day may have.
const MaxDrivers = 10_000

// fleetDays makes the day of each size. Each size holds the drivers of the one
// before it, so a plan of one size is a plan of every larger one.
type fleetDays struct {
	// day has no pins and no costs, and the drivers who are on duty.
	day *day.Day
	// copied is the driver who is repeated beyond those.
	copied day.Driver
	// notes says what was taken out of the day.
	notes []string
}

func newFleetDays(d *day.Day, copyID string) (*fleetDays, error) {
	f := &fleetDays{notes: []string{}}
	f.scheduleWithoutPins(d)
	f.dropCosts()

	at := len(f.day.Drivers) - 1
	if copyID != "" {
		at = slices.IndexFunc(f.day.Drivers, func(d day.Driver) bool { return d.ID == copyID })
	}
	switch {
	case len(f.day.Requests) == 0:
		return nil, inputFault("requests", "there are none on %s, so no driver is needed", d.Date)
	case len(f.day.Drivers) == 0:
		return nil, inputFault("drivers", "none is on duty on %s; give at least one, to be copied", d.Date)
	case at < 0:
		return nil, inputFault("--copy", "no driver on duty has the id %q", copyID)
	}
	f.copied = f.day.Drivers[at]
	return f, nil
}

// scheduleWithoutPins sets f.day to a copy of d with its schedule applied. The pins
// go first, since a pin would keep a driver who is off duty in the day.
func (f *fleetDays) scheduleWithoutPins(d *day.Day) {
	pinned := map[string]bool{}
	unpin := func(q *day.Request) {
		if q.Driver != "" {
			pinned[q.ID] = true
			q.Driver = ""
		}
	}
	unpinned := *d
	unpinned.Requests = slices.Clone(d.Requests)
	for i := range unpinned.Requests {
		unpin(&unpinned.Requests[i])
	}
	if d.Schedule != nil {
		unpinned.Schedule = new(*d.Schedule)
		unpinned.Schedule.StandingOrders = slices.Clone(d.Schedule.StandingOrders)
		for i := range unpinned.Schedule.StandingOrders {
			unpin(&unpinned.Schedule.StandingOrders[i].Request)
		}
	}
	f.day = unpinned.Scheduled()
	if slices.ContainsFunc(f.day.Requests, func(q day.Request) bool { return pinned[q.ID] }) {
		f.notes = append(f.notes, "Pins are ignored: any driver who is able to may collect a pinned request.")
	}
}

// dropCosts leaves weighted turnaround, in minutes, as the whole objective.
func (f *fleetDays) dropCosts() {
	hadCosts := f.day.DrivingPrice > 0
	f.day.DrivingPrice = 0
	f.day.Drivers = slices.Clone(f.day.Drivers)
	for i := range f.day.Drivers {
		hadCosts = hadCosts || f.day.Drivers[i].FixedCostMinutes > 0
		f.day.Drivers[i].FixedCostMinutes = 0
	}
	if hadCosts {
		f.notes = append(f.notes, "Fixed costs and the price of driving are ignored, "+
			"so that plans and bounds are about turnaround alone. For what a price does, give --prices auto.")
	}

	if f.day.WaitingPrice != nil && *f.day.WaitingPrice != 1 {
		f.notes = append(f.notes, "The price of waiting counts as 1, so that bounds are in minutes.")
	}
	f.day.WaitingPrice = nil
}

// withDrivers returns the day with k drivers.
func (f *fleetDays) withDrivers(k int) *day.Day {
	const longestStem = 180 // leaves room in an id for the number
	d := *f.day
	d.Drivers = slices.Clone(d.Drivers[:min(k, len(d.Drivers))])
	taken := map[string]bool{}
	for _, driver := range d.Drivers {
		taken[driver.ID] = true
	}
	stem := strings.ToValidUTF8(f.copied.ID[:min(len(f.copied.ID), longestStem)], "")
	for n := 1; len(d.Drivers) < k; n++ {
		extra := f.copied
		extra.ID = fmt.Sprintf("%s+%d", stem, n)
		extra.Name = ""
		if !taken[extra.ID] {
			d.Drivers = append(d.Drivers, extra)
		}
	}
	return &d
}

// unlimited is a size at which no plan lacks a driver, since a tour serves at
// least one request. It may be above MaxDrivers.
func (f *fleetDays) unlimited() int { return len(f.day.Drivers) + len(f.day.Requests) }
