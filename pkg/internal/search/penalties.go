package search

import "github.com/labroute/labroute/pkg/internal/model"

// penalties are the prices of passing two limits. A chain's current solution may
// be invalid while they are finite.
//
// A shift limit ties a driver's evening to their morning, since a later end
// means a later start. Full vehicles leave no room to move a request. Few changes
// get past either, so a cooling first lets both limits give way.
type penalties struct {
	// overtime is the energy of a minute beyond a shift limit.
	overtime float64
	// overload is the energy of each unit that a trip carries beyond capacity.
	overload float64
}

// strict lets no limit be passed.
var strict = penalties{overtime: inf, overload: inf}

// charge returns the price of an excess. An excess of 0 or less costs nothing.
func charge(price, excess float64) float64 {
	if excess <= model.Slack {
		return 0
	}
	return price * excess
}

// overloadCost returns the penalty for a trip of t's driver with some load.
func (c *chain) overloadCost(t *tour, load float64) float64 {
	return charge(c.penalties.overload, load-t.driver.Capacity)
}

// step is [model.Problem.Step] under the chain's penalties. That for an overload
// is added to the state's cost on delivery.
func (c *chain) step(t *tour, s *model.State, v model.Visit) bool {
	if v.IsDelivery() {
		s.Cost += c.overloadCost(t, s.Load)
	}
	return c.Step(t.stepDriver, s, v)
}

// stepDriverOf returns driver k, with no capacity if an overload has a price.
func (c *chain) stepDriverOf(k int) *model.Driver {
	if c.penalties == strict {
		return &c.Drivers[k]
	}
	return &c.uncapacitated[k]
}

// relaxed returns a tour's driver as the chain limits them. While overtime has a
// price they keep the present start. The result is good until the next call.
func (c *chain) relaxed(t *tour) *model.Driver {
	if c.penalties == strict || t.empty() {
		return t.stepDriver
	}
	c.relaxedDriver = *t.stepDriver
	c.relaxedDriver.Start.Free = t.nodes[0].Free
	c.relaxedDriver.MaxShift = inf
	return &c.relaxedDriver
}

// energyOf returns the energy of some visits that t's relaxed driver makes with
// the given timing.
func (c *chain) energyOf(t *tour, visits model.Tour, timing model.Timing) float64 {
	total := energy(timing.Rank) + charge(c.penalties.overtime, timing.End-timing.Start-t.driver.MaxShift)
	load := t.driver.Start.Load
	for _, v := range visits {
		if v.IsPickup() {
			load += c.Requests[v.Request()].Size
		} else if v.IsDelivery() {
			total += c.overloadCost(t, load)
			load = 0
		}
	}
	return total
}

// withinLimits reports whether no tour pays a penalty.
func (c *chain) withinLimits() bool {
	for k := range c.tours {
		if t := &c.tours[k]; t.overtime > 0 || t.overloaded {
			return false
		}
	}
	return true
}

// setPenalties changes the penalties, and times the tours again. Under strict
// ones they lose the pickups that do not fit.
func (c *chain) setPenalties(p penalties) {
	if p == c.penalties {
		return
	}
	c.penalties = p
	for k, driver := range c.drivers {
		t := c.touch(k)
		t.stepDriver = c.stepDriverOf(driver)
		t.cleanHead = 1
		t.cleanTail = 0
		c.retimeAndRepair(k)
	}
	c.leaveOutPending()
	c.accept()
}
