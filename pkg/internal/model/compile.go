package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
)

// Compile turns a valid day into a problem, with labs, requests and drivers in
// the day's order. It takes no account of the day's progress.
func Compile(d *day.Day, clock day.Clock, travel day.Matrix) *Problem {
	c := &compiler{
		Problem:   &Problem{DrivingPrice: d.DrivingPrice},
		day:       d,
		clock:     clock,
		sites:     d.SiteIndex(),
		tags:      map[string]DriverTag{},
		abilities: map[string]uint32{},
	}
	c.addLabs()
	c.addDrivers()
	c.addRequests()
	c.addAbilities()
	c.addTravel(travel)
	return c.Problem
}

type compiler struct {
	*Problem
	day   *day.Day
	clock day.Clock
	// These are by the id of a site, the id of a driver, and the name of an ability.
	sites     map[string]int
	tags      map[string]DriverTag
	abilities map[string]uint32
}

func (c *compiler) addLabs() {
	for _, lab := range c.day.Labs {
		c.Places = append(c.Places, Place{Site: c.sites[lab.Site], Service: lab.UnloadMinutes})
		c.Labs = append(c.Labs, Lab{
			Opens:  c.clock.Minutes(lab.Opens, 0),
			Closes: c.clock.Minutes(lab.Closes, math.Inf(1)),
		})
	}
}

// depot returns the place at which a tour starts or ends at a site.
func (c *compiler) depot(id string) int {
	site := c.sites[id]
	if at := slices.IndexFunc(c.Places, func(p Place) bool { return p.Site == site }); at >= 0 {
		return at
	}
	c.Places = append(c.Places, Place{Site: site})
	return len(c.Places) - 1
}

func (c *compiler) addDrivers() {
	for k, driver := range c.day.Drivers {
		start, end := c.day.Ends(driver)
		d := Driver{
			Start:     Parked(c.depot(start), c.clock.Minutes(driver.Available[0], 0)),
			End:       c.depot(end),
			Until:     c.clock.Minutes(driver.Available[1], math.Inf(1)),
			MaxShift:  limitOf(driver.MaxShiftMinutes),
			Capacity:  limitOf(driver.Capacity),
			Fixed:     driver.FixedCostMinutes,
			IdleSince: math.Inf(-1),
		}
		rest := BreakOf(driver, c.clock)
		if rest.Minutes > 0 && !rest.Fits(d.IdleSince, d.Start.Free, 0) && !rest.Fits(d.Until, math.Inf(1), 0) {
			d.Break = rest // it does not simply fall outside the driver's hours
		}
		c.tags[driver.ID] = TagOf(k)
		c.Drivers = append(c.Drivers, d)
	}
}

func limitOf(limit *float64) float64 {
	if limit == nil {
		return math.Inf(1)
	}
	return *limit
}

// BreakOf returns a driver's break in minutes.
func BreakOf(driver day.Driver, clock day.Clock) timing.Break {
	from, until := driver.BreakWindow(clock)
	return timing.Break{Minutes: driver.Break.Minutes, From: from, Until: until}
}

func (c *compiler) addRequests() {
	places := map[int]int{} // by site
	for _, q := range c.day.Requests {
		site := c.sites[q.Site]
		if _, known := places[site]; !known {
			places[site] = len(c.Places)
			c.Places = append(c.Places, Place{Site: site, Service: c.day.Sites[site].ServiceMinutes})
		}
		r := Request{
			Place:     places[site],
			Weight:    float64(c.day.Weight(q.Priority)),
			Rate:      c.day.WaitingRate(q.Priority),
			Ready:     c.clock.Minutes(q.Ready, 0),
			Due:       q.LatestPickup(c.clock),
			DeliverBy: c.day.Deadline(c.clock, q),
			Closed:    c.day.Sites[site].Closed(c.clock, q),
			Size:      cmp.Or(q.Size, 1),
			Labs:      LabsOf(c.day, q),
			Pin:       c.tags[q.Driver],
		}
		if r.Pin != NoDriver {
			c.Drivers[r.Pin.Driver()].Tag = r.Pin
		}
		c.Requests = append(c.Requests, r)
	}
}

// LabsOf returns the labs that take a request.
func LabsOf(d *day.Day, q day.Request) (labs LabSet) {
	named := q.Labs.Items()
	for k, lab := range d.Labs {
		if named == nil || slices.Contains(named, lab.ID) {
			labs |= 1 << k
		}
	}
	return labs
}

// addAbilities gives a bit to each ability that some request needs.
func (c *compiler) addAbilities() {
	for j, q := range c.day.Requests {
		for _, name := range q.Needs.Items() {
			if c.abilities[name] == 0 {
				c.abilities[name] = 1 << len(c.abilities)
			}
			c.Requests[j].Needs |= c.abilities[name]
		}
	}
	for k, driver := range c.day.Drivers {
		for _, name := range driver.Abilities.Items() {
			c.Drivers[k].Abilities |= c.abilities[name]
		}
	}
}

func (c *compiler) addTravel(travel day.Matrix) {
	minutes := make([]float64, 0, len(c.Places)*len(c.Places))
	for _, from := range c.Places {
		row := travel[from.Site]
		for _, to := range c.Places {
			minutes = append(minutes, row[to.Site])
		}
	}
	c.Travel = timing.Travel{Places: len(c.Places), Minutes: minutes}
	c.Billed = minutes
}
