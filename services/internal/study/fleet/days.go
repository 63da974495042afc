package fleet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// MaxDrivers is the most drivers that a day may have.
const MaxDrivers = 10_000

// fleet makes the day of each size. Each size holds the drivers of the one
// before it, so a plan of one size is a plan of every larger one.
type fleet struct {
	// day has no pins and no costs, and the drivers who are on duty.
	day *day.Day
	// copied is the driver who is repeated beyond those.
	copied day.Driver
	// notes says what was taken out of the day.
	notes []string
}

func newFleet(d *day.Day, copyID string) (*fleet, error) {
	f := &fleet{notes: []string{}}
	bare := *d
	bare.Requests = slices.Clone(d.Requests)
	pinned := map[string]bool{}
	unpin := func(q *day.Request) {
		pinned[q.ID] = pinned[q.ID] || q.Driver != ""
		q.Driver = ""
	}
	for i := range bare.Requests {
		unpin(&bare.Requests[i])
	}
	if d.Schedule != nil { // a pin would keep a driver who is off duty in the day
		bare.Schedule = new(*d.Schedule)
		bare.Schedule.StandingOrders = slices.Clone(d.Schedule.StandingOrders)
		for i := range bare.Schedule.StandingOrders {
			unpin(&bare.Schedule.StandingOrders[i].Request)
		}
	}
	f.day = bare.Scheduled()
	if slices.ContainsFunc(f.day.Requests, func(q day.Request) bool { return pinned[q.ID] }) {
		f.notes = append(f.notes, "Pins are ignored: any driver who is able to may collect a pinned request.")
	}

	costly := f.day.DrivingPrice > 0
	f.day.DrivingPrice, f.day.Drivers = 0, slices.Clone(f.day.Drivers)
	for i := range f.day.Drivers {
		costly = costly || f.day.Drivers[i].FixedCostMinutes > 0
		f.day.Drivers[i].FixedCostMinutes = 0
	}
	if costly {
		f.notes = append(f.notes, "Fixed costs and the price of driving are ignored, "+
			"so that plans and bounds are about turnaround alone. For what a price does, give --prices auto.")
	}

	if f.day.WaitingPrice != nil && *f.day.WaitingPrice != 1 {
		f.notes = append(f.notes, "The price of waiting counts as 1, so that bounds are in minutes.")
	}
	f.day.WaitingPrice = nil

	at := len(f.day.Drivers) - 1
	if copyID != "" {
		at = slices.IndexFunc(f.day.Drivers, func(d day.Driver) bool { return d.ID == copyID })
	}
	switch {
	case len(f.day.Requests) == 0:
		return nil, day.Faults{{Place: "requests", Message: "there are none on " + d.Date + ", so no driver is needed"}}
	case len(f.day.Drivers) == 0:
		return nil, day.Faults{
			{Place: "drivers", Message: "none is on duty on " + d.Date + "; give at least one, to be copied"},
		}
	case at < 0:
		return nil, day.Faults{{Place: "--copy", Message: fmt.Sprintf("no driver on duty has the id %q", copyID)}}
	}
	f.copied = f.day.Drivers[at]
	return f, nil
}

// of returns the day with k drivers.
func (f *fleet) of(k int) *day.Day {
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
func (f *fleet) unlimited() int { return len(f.day.Drivers) + len(f.day.Requests) }
